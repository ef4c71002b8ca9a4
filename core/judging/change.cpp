#include "core/judging/change.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "core/judging/gate_physics.hpp"

namespace ghostphase {
namespace {

/// A rate, or a ratio of two, and its variance.
struct Figure {
    double value = 0;
    double variance = 0;
};

/// Its variance is as if the ratio were at least a half, so that a dark side does not pass for
/// exact.
Figure ratio_of(const Figure& after, const Figure& before) {
    const double ratio = after.value / before.value;
    return {ratio, (after.variance + squared(std::max(ratio, 0.5)) * before.variance) /
                           squared(before.value) +
                       1e-12};
}

std::optional<Figure> weighted_mean(const std::vector<Figure>& figures) {
    double weights = 0;
    double sum = 0;
    for (const Figure& figure : figures) {
        weights += 1 / figure.variance;
        sum += figure.value / figure.variance;
    }
    return weights > 0 ? std::optional(Figure{sum / weights, 1 / weights}) : std::nullopt;
}

/// The usual rate of some masks, with the strong coefficients among them clipped.
Figure level_of_rows(const std::vector<const Counts*>& rows) {
    std::vector<double> rates_hz;
    double shot_variance = 0;
    for (const Counts* counts : rows) {
        rates_hz.push_back(net_pairs(*counts) / counts->dwell_s);
        shot_variance += (counts->coincidences + 1) / squared(counts->dwell_s);
    }
    const auto count = static_cast<double>(rows.size());
    shot_variance /= count;
    const double middle_hz = middle_of(rates_hz);
    std::vector<double> distances_hz(rates_hz.size());
    std::ranges::transform(rates_hz, distances_hz.begin(),
                           [&](double rate_hz) { return std::abs(rate_hz - middle_hz); });
    const double limit_hz = std::max(3 * middle_of(distances_hz), 2.5 * std::sqrt(shot_variance));
    double sum = 0;
    double squares = 0;
    for (const double rate_hz : rates_hz) {
        const double distance_hz = std::clamp(rate_hz - middle_hz, -limit_hz, limit_hz);
        sum += distance_hz;
        squares += squared(distance_hz);
    }
    return {middle_hz + sum / count, std::max(squares / (count - 1), shot_variance) / count};
}

/// One ratio for each step that has enough ordinary masks among the nearest `reach` on each side.
std::vector<Figure> level_ratios(const Divide& divide, int reach) {
    std::map<std::pair<int, Step>, std::array<std::vector<const Counts*>, 2>> series;
    const auto take = [&](std::size_t place, int side) {
        const Record& record = divide.records[place];
        const Measurement& gate = record.measurement;
        if (gate.mask == 0 || gate.purpose == Purpose::check || !divide.is_usable(place)) {
            return 0;
        }
        series[{gate.reference, gate.step}][side].push_back(&record.counts);
        return 1;
    };
    int taken = 0;
    for (std::size_t place = divide.row; place > divide.begin && taken < reach;) {
        taken += take(--place, 0);
    }
    taken = 0;
    for (std::size_t place = divide.row; place < divide.end && taken < reach; ++place) {
        taken += take(place, 1);
    }
    std::vector<Figure> ratios;
    constexpr std::size_t fewest_masks = 4;
    for (const auto& [key, sides] : series) {
        if (sides[0].size() >= fewest_masks && sides[1].size() >= fewest_masks) {
            const Figure before = level_of_rows(sides[0]);
            if (before.value > 2 * std::sqrt(before.variance)) {
                ratios.push_back(ratio_of(level_of_rows(sides[1]), before));
            }
        }
    }
    return ratios;
}

struct Exposure {
    double pairs = 0;
    double counts = 0;
    double dwell_s = 0;

    void add(const Counts& gate) {
        pairs += net_pairs(gate);
        counts += gate.coincidences;
        dwell_s += gate.dwell_s;
    }
    Figure rate() const { return {pairs / dwell_s, (counts + 1) / squared(dwell_s)}; }
};

/// A frame that was shown on both sides.
struct Repeat {
    Exposure after;
    std::optional<std::size_t> earliest;
    std::size_t latest = 0;
};

std::map<GateKey, Repeat> repeats_across(const Divide& divide) {
    constexpr std::size_t reach = 256;
    std::map<GateKey, Repeat> repeats;
    for (std::size_t place = divide.row; place < std::min(divide.end, divide.row + reach);
         ++place) {
        const Record& record = divide.records[place];
        if (divide.is_usable(place) && (record.measurement.mask == 0 || !is_planned(record))) {
            repeats[key_of(record.measurement)].after.add(record.counts);
        }
    }
    for (std::size_t place = divide.begin; place < divide.row && !repeats.empty(); ++place) {
        const auto found = repeats.find(key_of(divide.records[place].measurement));
        if (found != repeats.end() && divide.is_usable(place)) {
            found->second.earliest = found->second.earliest.value_or(place);
            found->second.latest = place;
        }
    }
    std::erase_if(repeats, [](const auto& entry) { return !entry.second.earliest; });
    return repeats;
}

Figure rate_in(const Record& record) {
    Exposure exposure;
    exposure.add(record.counts);
    return exposure.rate();
}

}  // namespace

std::optional<double> sudden_factor(const Divide& divide) {
    constexpr int reach = 32;
    const std::vector<Figure> ratios = level_ratios(divide, reach);
    const std::optional<Figure> mean = weighted_mean(ratios);
    // Less than this is left to the drift correction.
    constexpr double least_change = 0.07;
    if (!mean || std::abs(mean->value - 1) < least_change + 4 * std::sqrt(mean->variance)) {
        return std::nullopt;
    }
    // A coupling that wanders has made such steps before.
    double wander = 0;
    constexpr std::size_t earlier_steps = 4;
    for (std::size_t back = reach;
         back <= earlier_steps * reach && divide.row > divide.begin + back; back += reach) {
        const auto step = weighted_mean(level_ratios(
            {divide.records, divide.marks, divide.begin, divide.row - back, divide.row}, reach));
        wander +=
            step ? std::max(squared(step->value - 1) - 4 * step->variance, 0.0) / earlier_steps : 0;
    }
    if (squared(mean->value - 1) < std::min(16 * wander, squared(0.25))) {
        return std::nullopt;
    }
    // The picture's own trends differ from step to step.

    const auto agrees = [&](const Figure& ratio) {
        return std::abs(ratio.value - mean->value) <
               3 * std::sqrt(ratio.variance) + 0.3 * std::abs(mean->value - 1);
    };
    return std::ranges::all_of(ratios, agrees) ? std::optional(mean->value) : std::nullopt;
}

std::optional<double> pair_factor(const Divide& divide) {
    constexpr int reach = 64;
    std::vector<Figure> ratios = level_ratios(divide, reach);
    for (Figure& ratio : ratios) {
        ratio.variance *= 2;  // neighbouring masks are not independent
    }
    for (const auto& [key, repeat] : repeats_across(divide)) {
        const Figure before = rate_in(divide.records[repeat.latest]);
        if (before.value > 3 * std::sqrt(before.variance)) {
            // The longer ago it was measured, the more drift is in it.
            const auto rows_ago = static_cast<double>(divide.row - repeat.latest);
            Figure ratio = ratio_of(repeat.after.rate(), before);
            ratio.variance += squared(0.003 * ratio.value) * rows_ago;
            ratios.push_back(ratio);
        }
    }
    const std::optional<Figure> mean = weighted_mean(ratios);
    return mean ? std::optional(mean->value) : std::nullopt;
}

bool one_factor_explains(const Divide& divide) {
    std::map<GateKey, Repeat> repeats = repeats_across(divide);
    // The coupling wanders, so only masks that were measured together can be held against each
    // other.
    constexpr std::size_t together_rows = 32;
    std::size_t first_row = divide.row;
    for (const auto& [key, repeat] : repeats) {
        first_row = std::min(first_row, *repeat.earliest);
    }
    std::erase_if(repeats, [&](const auto& entry) {
        return *entry.second.earliest > first_row + together_rows;
    });
    const auto root = [](const Figure& rate) { return std::sqrt(std::max(rate.value, 0.0)); };
    double products = 0;
    double squares = 1e-300;
    double brightest = 0;
    for (const auto& [key, repeat] : repeats) {
        const double before = root(rate_in(divide.records[*repeat.earliest]));
        products += before * root(repeat.after.rate());
        squares += squared(before);
        brightest = std::max(brightest, before);
    }
    const double root_factor = std::max(products / squares, 0.1);
    return std::ranges::all_of(repeats, [&](const auto& entry) {
        const Repeat& repeat = entry.second;
        const Record& earliest = divide.records[*repeat.earliest];
        const double before = root(rate_in(earliest));
        const double noise = 0.6 * std::sqrt(1 / earliest.counts.dwell_s +
                                             1 / (repeat.after.dwell_s * squared(root_factor)));
        const double slack = 0.05 * brightest + 0.07 * before;
        return std::abs(root(repeat.after.rate()) / root_factor - before) < 5 * noise + slack;
    });
}

std::vector<std::size_t> telling_rows(const Divide& divide) {
    constexpr std::size_t coarse_rows = 4;
    constexpr std::size_t strong_rows = 2;
    std::vector<std::pair<double, std::size_t>> ranked;
    std::optional<int> reference;
    for (std::size_t place = divide.row; place-- > divide.begin;) {
        const Record& record = divide.records[place];
        const Measurement& gate = record.measurement;
        if (gate.mask != 0 && gate.step.alpha > 0.2 && is_planned(record) &&
            divide.is_usable(place) && gate.reference == reference.value_or(gate.reference)) {
            reference = gate.reference;
            ranked.emplace_back(std::sqrt(std::max(rate_in(record).value, 0.0)) / gate.step.alpha,
                                place);
        }
    }
    std::vector<double> amplitudes(ranked.size());
    std::ranges::transform(ranked, amplitudes.begin(),
                           [](const auto& entry) { return entry.first; });
    const double usual = middle_of(std::move(amplitudes));
    for (auto& [strength, place] : ranked) {
        strength = std::abs(strength - usual) * divide.records[place].measurement.step.alpha;
    }
    // A beam that has turned or moved shows most in the coarsest masks, which come first.
    std::vector<std::size_t> rows;
    for (; !ranked.empty() && rows.size() < coarse_rows; ranked.pop_back()) {
        rows.push_back(ranked.back().second);
    }
    std::ranges::sort(ranked, std::greater());
    for (std::size_t i = 0; i < std::min(ranked.size(), strong_rows); ++i) {
        rows.push_back(ranked[i].second);
    }
    return rows;
}

}  // namespace ghostphase
