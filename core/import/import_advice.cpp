#include "core/import/import_advice.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/masks/orders.hpp"
#include "core/masks/walsh_transform.hpp"
#include "core/model/mask_operator.hpp"
#include "core/reconstruction/statistics.hpp"

namespace ghostphase {
namespace {

/// Fewer readings fit anything.
constexpr std::size_t fewest_masks = 48;
/// In masks.
constexpr int longest_lag = 3;

/// Each reading less the median of its step nearby, which takes out the constant and any drift.
std::vector<double> ripple_of(const Readings& readings) {
    const std::size_t count = readings.values.size();
    const std::size_t blocks = std::max<std::size_t>(1, readings.mask_count() / 128);
    std::vector<double> ripple(count);
    for (std::size_t part = 0; part < blocks * readings.steps; ++part) {
        const auto edge = [&](std::size_t block) {
            return readings.mask_count() * block / blocks * readings.steps;
        };
        const std::size_t first = edge(part / readings.steps) + part % readings.steps;
        const std::size_t end = std::min(edge(part / readings.steps + 1), count);
        std::vector<double> known;
        for (std::size_t i = first; i < end; i += readings.steps) {
            if (!std::isnan(readings.values[i])) {
                known.push_back(readings.values[i]);
            }
        }
        const double usual = median(std::move(known));
        for (std::size_t i = first; i < end; i += readings.steps) {
            ripple[i] = std::isnan(readings.values[i]) ? 0 : readings.values[i] - usual;
        }
    }
    return ripple;
}

double total_variation(const ComplexImage& image) {
    double sum = 0;
    for (int row = 1; row < image.height(); ++row) {
        for (int column = 1; column < image.width(); ++column) {
            // Pixel (0, 0), which collects what all readings share, is not among these.
            const Complex here = image(row, column);
            sum += std::sqrt(std::norm(here - image(row - 1, column)) +
                             std::norm(here - image(row, column - 1)));
        }
    }
    return sum;
}

/// The signs by which readings that were given to the wrong masks show.
class Clues {
public:
    Clues(std::span<const PlacedReadings> files, const Protocol& protocol, const ScanData& masks)
        : files_(files), protocol_(&protocol), masks_(&masks) {
        for (const PlacedReadings& file : files) {
            ripples_.push_back(ripple_of(file.readings));
        }
        if (masks.explicit_masks) {
            std::vector<int> all(masks.explicit_masks->signs.height());
            std::iota(all.begin(), all.end(), 0);
            own_masks_.emplace(masks, all);
        }
    }

    /// Of the correlation image. Real objects have few edges, and scrambled pictures have many.
    double roughness(const std::vector<int>& order, int lag) const {
        ComplexImage image(masks_->width(), masks_->height());
        const std::span pixels(image.data(), image.size());
        std::vector<Complex> own(own_masks_ ? own_masks_->masks().size() : 0);
        const std::span coefficients = own_masks_ ? std::span(own) : pixels;
        for (std::size_t file = 0; file < files_.size(); ++file) {
            const auto& [readings, places] = files_[file];
            for (int step = 0; step < readings.steps; ++step) {
                const Complex turn =
                    std::polar(1.0, -protocol_->steps[readings.first_step + step].phi_rad);
                for (std::size_t mask = 0; mask < places.size(); ++mask) {
                    coefficients[order[places[mask]]] += turn * ripple(file, mask, step, lag);
                }
            }
        }
        if (!own_masks_) {
            walsh_transform(pixels);
            return total_variation(image);
        }
        // Masks that are not orthogonal leave the same grain at any lag; the right one adds a
        // picture.
        own_masks_->adjoint(own, pixels);
        double power = 0;
        for (const Complex pixel : pixels) {
            power += std::norm(pixel);
        }
        return total_variation(image) / std::sqrt(power);
    }

    /// How far the readings of the mask taken `mask`-th stand above the others. The open mask
    /// passes the most light.
    double brightness(std::size_t mask, int lag) const {
        double sum = 0;
        for (std::size_t file = 0; file < files_.size(); ++file) {
            for (int step = 0; step < files_[file].readings.steps; ++step) {
                sum += std::pow(std::max(ripple(file, mask, step, lag), 0.0), 2);
            }
        }
        return sum;
    }

    /// Where the steps go round the circle, those of one mask cancel, and those of two do not.
    double imbalance(int lag) const {
        double sum = 0;
        for (std::size_t mask = 0; mask < files_[0].places.size(); ++mask) {
            double total = 0;
            for (int step = 0; step < files_[0].readings.steps; ++step) {
                total += ripple(0, mask, step, lag);
            }
            sum += std::sqrt(std::abs(total));
        }
        return sum * sum;
    }

private:
    double ripple(std::size_t file, std::size_t mask, int step, int lag) const {
        const auto at =
            static_cast<std::ptrdiff_t>(mask) * files_[file].readings.steps + step + lag;
        return at >= 0 && at < std::ssize(ripples_[file]) ? ripples_[file][at] : 0;
    }

    std::span<const PlacedReadings> files_;
    const Protocol* protocol_;
    const ScanData* masks_;
    std::vector<std::vector<double>> ripples_;
    std::optional<MaskOperator> own_masks_;
};

/// The share of the roughness below which a picture is better beyond chance.
double far_better(std::size_t mask_count) {
    return 0.95 - 2 / std::sqrt(static_cast<double>(mask_count));
}

std::optional<int> better_lag(const Clues& clues, const PlacedReadings& file, bool starts_open,
                              bool steps_cancel, const std::vector<int>& order, int lag) {
    const int steps = file.readings.steps;
    double brightest = 0;
    for (std::size_t mask = 0; mask < file.places.size(); ++mask) {
        brightest = std::max(brightest, clues.brightness(mask, lag));
    }
    const double roughness = clues.roughness(order, lag);
    const double imbalance = clues.imbalance(lag);
    const double margin = far_better(file.places.size());
    std::optional<int> best;
    double best_score = 0;
    for (int other = -steps; other <= longest_lag * steps; ++other) {
        const double brightness = clues.brightness(0, other) / brightest;
        // Too long a lag also smooths the picture, by dropping the strong first readings.
        if (other == lag || (starts_open && other > lag && !(brightness > 0.6))) {
            continue;
        }
        const double smoothing = clues.roughness(order, other) / roughness;
        const double balancing = steps_cancel ? clues.imbalance(other) / imbalance : 1;
        const bool opens_brighter = starts_open && brightness > 0.99 &&
                                    clues.brightness(0, other) > 1.25 * clues.brightness(0, lag);
        // Readings come late far more often than early.
        const double score =
            (starts_open ? 1 + brightness : 1) / (smoothing * balancing) * (other < 0 ? 0.7 : 1);
        if ((smoothing < margin || (opens_brighter && smoothing < 1) ||
             balancing < margin * margin) &&
            balancing < 1 / margin && score > best_score) {
            best = other;
            best_score = score;
        }
    }
    return best;
}

}  // namespace

ImportAdvice advise(std::span<const PlacedReadings> files, const Protocol& protocol,
                    const ScanData& masks, const std::vector<int>& order, int lag,
                    bool may_reorder) {
    const PlacedReadings& first = files.front();
    if (first.places.size() < fewest_masks) {
        return {};
    }
    const Clues clues(files, protocol, masks);
    Complex turns = 0;
    for (const Step& step : protocol.steps) {
        turns += std::polar(1.0, step.phi_rad);
    }
    const bool steps_cancel = files.size() == 1 && std::abs(turns) < 1e-6;
    ImportAdvice advice{.lag = better_lag(clues, first, masks.is_open(order[first.places[0]]),
                                          steps_cancel, order, lag)};
    if (may_reorder) {
        const int best_lag = advice.lag.value_or(lag);
        double to_beat = far_better(first.places.size()) * clues.roughness(order, best_lag);
        for (const std::string& name : mask_order_names()) {
            const double roughness = clues.roughness(mask_order(name, masks.width()), best_lag);
            if (roughness < to_beat) {
                advice.order = name;
                to_beat = roughness;
            }
        }
    }
    if (advice.order && advice.lag) {  // the lag was judged under the wrong order
        advice.lag = better_lag(clues, first, first.places[0] == 0, steps_cancel,
                                mask_order(*advice.order, masks.width()), lag);
    }
    return advice;
}

}  // namespace ghostphase
