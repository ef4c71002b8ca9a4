#include "core/measurement/objects.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/base/error.hpp"
#include "core/base/geometry.hpp"
#include "core/base/text.hpp"
#include "core/formats/matrix_file.hpp"

namespace ghostphase {
namespace {

bool on_slits(FieldPoint p) {
    return std::abs(std::abs(p.x) - 0.25) < 0.1 && std::abs(p.y) < 0.5;
}

bool on_ring(FieldPoint p) {
    return p.radius() > 0.35 && p.radius() < 0.6;
}

Complex spiral_flower(FieldPoint p) {
    const bool inside = p.radius() < 0.5 + 0.2 * std::cos(6 * p.angle_rad());
    return std::polar(1.0, inside ? p.angle_rad() + 4 * pi * p.radius() : 0);
}

struct BuiltInObject {
    std::string_view name;
    Complex (*transmission)(FieldPoint);
};

constexpr std::array<BuiltInObject, 7> built_in_objects = {{
    {"spiral-flower", spiral_flower},
    {"pi-slit", [](FieldPoint p) { return Complex(on_slits(p) ? -1 : 1); }},
    {"azimuthal-ring",
     [](FieldPoint p) { return std::polar(1.0, on_ring(p) ? p.angle_rad() : 0); }},
    {"double-slit", [](FieldPoint p) { return Complex(on_slits(p) ? 1 : 0); }},
    {"ring", [](FieldPoint p) { return Complex(on_ring(p) ? 1 : 0); }},
    {"vortex", [](FieldPoint p) { return std::polar(1.0, p.angle_rad()); }},
    {"blank", [](FieldPoint /*anywhere*/) { return Complex(1); }},
}};

/// The middle square of a picture, taking the nearest pixel: an average would invent phases
/// wherever the picture wraps.
RealImage fit_to_size(const RealImage& picture, int size) {
    const int side = std::min(picture.width(), picture.height());
    const auto source = [&](int index, int length) {
        return (length - side) / 2 + static_cast<int>((index + 0.5) * side / size);
    };
    RealImage fitted(size, size);
    for (int row = 0; row < size; ++row) {
        for (int column = 0; column < size; ++column) {
            fitted(row, column) =
                picture(source(row, picture.height()), source(column, picture.width()));
        }
    }
    return fitted;
}

/// A table's numbers as they are; a picture's with white as `white_value`.
RealImage read_scaled(const Settings& settings, std::string_view key, double white_value,
                      const FileCodecs& codecs) {
    const Path file = *settings.file(key);
    const std::vector<std::string>& names = settings.schema().at(key).choices;
    if (std::error_code error; !names.empty() && !file.has_extension() && !exists(file, error)) {
        const std::string name = to_utf8(file.filename());
        throw InputError(
            fmt::format("{}: \"{}\" is neither a file nor a built-in name. Did you mean \"{}\"? "
                        "The names are {}.",
                        key, excerpt(name), nearest_word(name, names), join(names)));
    }
    MatrixFile matrix = read_matrix_file(file, codecs);
    if (matrix.full_scale) {
        for (double& value : matrix.values) {
            value = value / *matrix.full_scale * white_value;
        }
    }
    return std::move(matrix.values);
}

RealImage read_amplitude(const Settings& settings, std::string_view key, const FileCodecs& codecs) {
    RealImage amplitude = read_scaled(settings, key, 1, codecs);
    for (std::size_t i = 0; i < amplitude.size(); ++i) {
        if (amplitude[i] < 0 || amplitude[i] > 1 + 1e-9) {
            throw InputError(fmt::format(
                "{}: row {}, column {} holds {}, but an amplitude lies from 0 to 1. Scale the "
                "values to that range.",
                settings.text(key), i / amplitude.width() + 1, i % amplitude.width() + 1,
                amplitude[i]));
        }
    }
    return amplitude;
}

constexpr int finest_object_px = 2048;

int own_size(const RealImage& picture, int most) {
    return std::min({picture.width(), picture.height(), most});
}

ComplexImage as_transmission(const RealImage& amplitude) {
    return map_pixels(amplitude, [](double value) { return Complex(value); });
}

/// A formula has no resolution of its own. It takes that of the region's cells if those tile the
/// field, and else that of the panel.
int built_in_size(const Region& region, int size, int field_px) {
    const double cells = size / region.side;
    const auto is_on_grid = [&](double share) {
        return std::abs(share * cells - std::round(share * cells)) < 1e-6;
    };
    const bool tiles = is_on_grid(1) && is_on_grid(region.left) && is_on_grid(region.top);
    return tiles && cells <= field_px ? static_cast<int>(std::lround(cells)) : field_px;
}

struct CellShare {
    int cell;
    int source;
    double share;
};

/// Along one axis: the share of each cell that each pixel of the source covers.
std::vector<CellShare> cell_shares(int sources, double start, double side, int cells) {
    std::vector<CellShare> shares;
    const double width = side * sources / cells;
    for (int cell = 0; cell < cells; ++cell) {
        const double low = start * sources + cell * width;
        for (int source = std::max(static_cast<int>(low), 0);
             source < std::min<double>(low + width, sources); ++source) {
            const double share =
                (std::min(low + width, source + 1.0) - std::max(low, 1.0 * source)) / width;
            if (share > 1e-9) {
                shares.push_back({cell, source, share});
            }
        }
    }
    return shares;
}

}  // namespace

void declare_object_settings(Schema& schema) {
    std::vector<std::string> names = built_in_object_names();
    names.emplace_back(unknown_object);
    schema.add({
        {.key = "scan.object",
         .label = "Object",
         .type = SettingType::path,
         .default_value = "spiral-flower",
         .choices = names,
         .help =
             "What SLM A shows: a built-in object, a table in radians, or a picture with black "
             "as 0 and white as 2π. Its middle square is scaled to the scan's size. With a real "
             "sample in arm A, choose `sample`: SLM A then shows a plain grating."},
        {.key = "scan.object_amplitude",
         .label = "Amplitude",
         .type = SettingType::path,
         .help = "A picture or table of the object's amplitude, from 0 to 1.",
         .advanced = true},
        {.key = "scan.region",
         .label = "Region",
         .type = SettingType::number_list,
         .default_value = std::vector<double>{0, 0, 1},
         .minimum = 0,
         .maximum = 1,
         .help = "Left, top and side of the square that the picture covers, as shares of the "
                 "field. The object keeps its place and its own resolution."},
        {.key = "bench.magnification",
         .label = "Magnification",
         .unit = "×",
         .default_value = 1.0,
         .minimum = 1e-6,
         .maximum = 1e6,
         .help = "A length on SLM A over the same length on the sample. Axes and scale bars "
                 "are lengths on the sample.",
         .advanced = true},
        {.key = "bench.wavelength_nm",
         .label = "Wavelength",
         .unit = "nm",
         .default_value = 810.0,
         .minimum = 1,
         .maximum = 1e7,
         .help = "Of the photons that pass the sample. It turns phase into optical path.",
         .advanced = true},
    });
}

Region read_region(const Settings& settings) {
    const std::vector<double> numbers = settings.number_list("scan.region");
    constexpr double edge = 1 + 1e-9;
    if (numbers.size() != 3 || numbers[2] < 1e-4 || numbers[0] + numbers[2] > edge ||
        numbers[1] + numbers[2] > edge) {
        throw InputError(fmt::format(
            "scan.region is {}, but must be [left, top, side]: a square within the field, in "
            "shares of it. The middle quarter is [0.25, 0.25, 0.5].",
            excerpt(describe_value(numbers))));
    }
    return {numbers[0], numbers[1], numbers[2]};
}

std::vector<std::string> built_in_object_names() {
    std::vector<std::string> names(built_in_objects.size());
    std::ranges::transform(built_in_objects, names.begin(), &BuiltInObject::name);
    return names;
}

ComplexImage built_in_object(std::string_view name, int size) {
    for (const BuiltInObject& object : built_in_objects) {
        if (object.name == name) {
            return sample_field(size, object.transmission);
        }
    }
    throw InputError(fmt::format("\"{}\" is not a built-in object. Choose one of: {}.",
                                 excerpt(name), join(built_in_object_names())));
}

RealImage load_phase_picture(const Settings& settings, std::string_view key,
                             const FileCodecs& codecs) {
    return fit_to_size(read_scaled(settings, key, two_pi, codecs), settings.integer("scan.size"));
}

ComplexImage load_object(const Settings& settings, const FileCodecs& codecs) {
    const Region region = read_region(settings);
    const int size = settings.integer("scan.size");
    constexpr std::string_view field_key = "bench.slm_a.field_px";
    const int field_px =
        std::min(settings.schema().find(field_key) != nullptr ? settings.integer(field_key) : 1024,
                 finest_object_px);
    const auto fitted = [&](const RealImage& picture) {
        return fit_to_size(picture, region.is_whole() ? size : own_size(picture, field_px));
    };
    const std::string name = settings.text("scan.object");
    ComplexImage object =
        settings.file("scan.object")
            ? phasors_of(fitted(read_scaled(settings, "scan.object", two_pi, codecs)))
            : built_in_object(name == unknown_object ? "blank" : name,
                              region.is_whole() ? size : built_in_size(region, size, field_px));
    if (settings.file("scan.object_amplitude")) {
        return overlaid(
            object,
            as_transmission(fitted(read_amplitude(settings, "scan.object_amplitude", codecs))));
    }
    return object;
}

ComplexImage load_transmission(const Settings& settings, std::string_view phase_key,
                               std::string_view amplitude_key, const FileCodecs& codecs) {
    const auto squared = [](const RealImage& picture) {
        return fit_to_size(picture, own_size(picture, finest_object_px));
    };
    ComplexImage transmission;
    if (settings.file(phase_key)) {
        transmission = phasors_of(squared(read_scaled(settings, phase_key, two_pi, codecs)));
    }
    if (settings.file(amplitude_key)) {
        return overlaid(transmission,
                        as_transmission(squared(read_amplitude(settings, amplitude_key, codecs))));
    }
    return transmission;
}

ComplexImage overlaid(const ComplexImage& first, const ComplexImage& second) {
    const bool first_is_finer = first.width() >= second.width();
    ComplexImage product = first_is_finer ? first : second;
    if (const ComplexImage& coarse = first_is_finer ? second : first; !coarse.empty()) {
        std::ranges::transform(product, cell_means(coarse, {}, product.width()), product.begin(),
                               std::multiplies());
    }
    return product;
}

ComplexImage cell_means(const ComplexImage& whole, const Region& region, int size) {
    if (region.is_whole() && whole.width() == size) {
        return whole;
    }
    const auto columns = cell_shares(whole.width(), region.left, region.side, size);
    ComplexImage means(size, size);
    for (const CellShare& row : cell_shares(whole.height(), region.top, region.side, size)) {
        for (const CellShare& column : columns) {
            means(row.cell, column.cell) +=
                row.share * column.share * whole(row.source, column.source);
        }
    }
    return means;
}

RealImage standard_envelope(int size, const Region& region) {
    if (region.is_whole()) {
        return standard_envelope(size);
    }
    const auto profile = [](double share) { return std::exp(-std::pow((2 * share - 1) / 0.9, 2)); };
    const double cell = region.side / size;
    const auto across = static_cast<int>(std::lround(1 / cell));
    double mean = 0;
    for (int i = 0; i < across; ++i) {
        mean += profile((i + 0.5) / across) / across;
    }
    RealImage envelope(size, size);
    for (int row = 0; row < size; ++row) {
        for (int column = 0; column < size; ++column) {
            envelope(row, column) = profile(region.top + (row + 0.5) * cell) *
                                    profile(region.left + (column + 0.5) * cell) *
                                    std::pow(cell / mean, 2);
        }
    }
    return envelope;
}

RealImage standard_envelope(int size) {
    const RealImage beam = sample_field(
        size, [](FieldPoint p) { return std::exp(-(p.x * p.x + p.y * p.y) / (0.9 * 0.9)); });
    double sum = 0;
    for (const double value : beam) {
        sum += value;
    }
    return map_pixels(beam, [sum](double value) { return value / sum; });
}

double phase_error_rad(const ComplexImage& field, const ComplexImage& truth) {
    const RealImage radius = sample_field(truth.width(), [](FieldPoint p) { return p.radius(); });
    std::vector<double> differences_rad;
    Complex direction = 0;
    for (std::size_t i = 0; i < truth.size(); ++i) {
        if (radius[i] < 0.8 && truth[i] != 0.0) {
            differences_rad.push_back(std::arg(field[i]) - std::arg(truth[i]));
            direction += std::polar(1.0, differences_rad.back());
        }
    }
    const double mean_rad = std::arg(direction);
    double squares = 0;
    for (const double difference_rad : differences_rad) {
        squares += std::pow(wrap_phase(difference_rad - mean_rad), 2);
    }
    return differences_rad.empty() ? 0 : std::sqrt(squares / differences_rad.size());
}

}  // namespace ghostphase
