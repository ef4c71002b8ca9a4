#include "core/review/placement.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/geometry.hpp"
#include "core/bench/bench_settings.hpp"
#include "core/holograms/panel_presets.hpp"
#include "core/measurement/objects.hpp"

namespace ghostphase {
namespace {

Complex as_complex(PicturePoint point) {
    return {point.column, point.row};
}

/// `first`, and then `second`.
PixelMap chained(const PixelMap& first, const PixelMap& second) {
    const auto turned = [&](Complex step) {
        return step.real() * second.per_column + step.imag() * second.per_row;
    };
    return {second.origin + turned(first.origin), turned(first.per_column), turned(first.per_row)};
}

PixelMap inverted(const PixelMap& map) {
    const double determinant = (std::conj(map.per_column) * map.per_row).imag();
    PixelMap inverse{0, Complex(map.per_row.imag(), -map.per_column.imag()) / determinant,
                     Complex(-map.per_row.real(), map.per_column.real()) / determinant};
    inverse.origin = -as_complex(inverse(map.origin.real(), map.origin.imag()));
    return inverse;
}

PixelMap pixels_to_field(const Placement& place) {
    const Complex per_column(place.region.side / place.width, 0);
    const Complex per_row(0, place.region.side / place.height);
    return {Complex(place.region.left, place.region.top) + (per_column + per_row) / 2.0, per_column,
            per_row};
}

/// The same map, made exact if it differs from none only by rounding.
PixelMap tidied(const PixelMap& map) {
    const PixelMap same;
    const double distance = std::abs(map.origin) + std::abs(map.per_column - same.per_column) +
                            std::abs(map.per_row - same.per_row);
    return distance < 1e-9 ? same : map;
}

bool overlaps(const PixelMap& map, const Placement& picture, const Placement& other) {
    const double pixels = 1.0 * picture.width * picture.height;
    return covered_share(map, picture, other) * pixels > std::min(4.0, pixels) - 0.5;
}

/// The parabola through the three pixels nearest to `place`: their first one, and their weights.
/// A beam is curved, and straight lines between its pixels would fall short of it.
std::pair<int, std::array<double, 3>> parabola_at(double place, int length) {
    if (length < 3) {
        const double share = length == 2 ? place : 0;
        return {0, {1 - share, share, 0}};
    }
    const int middle = std::clamp(static_cast<int>(std::lround(place)), 1, length - 2);
    const double off = place - middle;
    return {middle - 1, {off * (off - 1) / 2, 1 - off * off, off * (off + 1) / 2}};
}

Complex interpolated(const ComplexImage& image, PicturePoint point) {
    const auto [left, across] = parabola_at(point.column, image.width());
    const auto [top, down] = parabola_at(point.row, image.height());
    Complex value;
    for (int row = 0; row < std::min(3, image.height()); ++row) {
        for (int column = 0; column < std::min(3, image.width()); ++column) {
            value += down.at(row) * across.at(column) * image(top + row, left + column);
        }
    }
    return value;
}

}  // namespace

Placement read_placement(const Settings& settings) {
    const int size = settings.integer("scan.size");
    Placement place{size, size, read_region(settings)};
    const std::string slm = "bench.slm_b.";
    if (settings.schema().find(slm + "centre_px") == nullptr ||
        !settings.has_value(slm + "centre_px")) {
        return place;
    }
    const auto [x, y] = settings.integer_pair(slm + "centre_px");
    const double side_px = settings.number(slm + "field_px");
    const Complex turn = std::polar(side_px, -settings.number(slm + "rotation_deg") * pi / 180);
    const Complex across = turn * Complex(settings.flag(slm + "flip_x") ? -1 : 1, 0);
    const Complex down = turn * Complex(0, settings.flag(slm + "flip_y") ? -1 : 1);
    place.field_on_panel = {Complex(x, y) - (across + down) / 2.0, across, down};
    place.sample_follows_field =
        is_simulated(settings) && settings.text("bench.simulator.mode") == "ideal";
    return place;
}

std::optional<double> pixel_size_um(const Settings& settings) {
    if (settings.schema().find("bench.slm_a.pitch_um") == nullptr) {
        return {};
    }
    auto pitch_um = settings.optional_number("bench.slm_a.pitch_um");
    if (!pitch_um) {
        pitch_um = find_panel_preset(settings.text("bench.slm_a.panel")).pitch_um;
    }
    if (!pitch_um && is_simulated(settings)) {
        constexpr double simulated_pitch_um = 8;
        pitch_um = simulated_pitch_um;
    }
    if (!pitch_um) {
        return {};
    }
    return *pitch_um * settings.number("bench.slm_a.field_px") * read_region(settings).side /
           settings.number("scan.size") / settings.number("bench.magnification");
}

std::optional<PixelMap> map_between(const Placement& picture, const Placement& other) {
    const auto through = [&](const PixelMap& field_to_field) {
        return tidied(chained(chained(pixels_to_field(picture), field_to_field),
                              inverted(pixels_to_field(other))));
    };
    PixelMap map = through({});
    if (picture.field_on_panel && other.field_on_panel) {
        const PixelMap on_panel =
            through(chained(*picture.field_on_panel, inverted(*other.field_on_panel)));
        if (!overlaps(on_panel, picture, other)) {
            return {};
        }
        map = picture.sample_follows_field && other.sample_follows_field ? map : on_panel;
    }
    return overlaps(map, picture, other) ? std::optional(map) : std::nullopt;
}

bool is_covered(const PixelMap& map, int row, int column, int other_width, int other_height) {
    const PicturePoint point = map(column, row);
    return point.column >= -0.5 && point.row >= -0.5 && point.column < other_width - 0.5 &&
           point.row < other_height - 0.5;
}

double covered_share(const PixelMap& map, const Placement& picture, const Placement& other) {
    double covered = 0;
    for (int row = 0; row < picture.height; ++row) {
        for (int column = 0; column < picture.width; ++column) {
            covered += is_covered(map, row, column, other.width, other.height) ? 1 : 0;
        }
    }
    return covered / (1.0 * picture.width * picture.height);
}

ComplexImage regridded(const ComplexImage& other, const PixelMap& map, int width, int height,
                       Enlarging enlarging) {
    if (map == PixelMap{} && other.width() == width && other.height() == height) {
        return other;
    }
    const int samples = std::max(static_cast<int>(std::ceil(map.scale() - 1e-6)), 1);
    const auto value_at = [&](PicturePoint point) {
        point.column = std::clamp(point.column, -0.5, other.width() - 0.500001);
        point.row = std::clamp(point.row, -0.5, other.height() - 0.500001);
        return enlarging == Enlarging::smoothly
                   ? interpolated(other, point)
                   : other(static_cast<int>(std::floor(point.row + 0.5)),
                           static_cast<int>(std::floor(point.column + 0.5)));
    };
    const double weight = std::pow(map.scale() / samples, 2);
    ComplexImage field(width, height);
    for (int row = 0; row < height; ++row) {
        for (int column = 0; column < width; ++column) {
            if (!is_covered(map, row, column, other.width(), other.height())) {
                continue;
            }
            for (int down = 0; down < samples; ++down) {
                for (int right = 0; right < samples; ++right) {
                    field(row, column) +=
                        weight * value_at(map(column - 0.5 + (right + 0.5) / samples,
                                              row - 0.5 + (down + 0.5) / samples));
                }
            }
        }
    }
    return field;
}

}  // namespace ghostphase
