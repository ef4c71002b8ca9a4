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

RealImage load_amplitude(const Settings& settings, const FileCodecs& codecs) {
    constexpr std::string_view key = "scan.object_amplitude";
    const RealImage amplitude = read_scaled(settings, key, 1, codecs);
    for (std::size_t i = 0; i < amplitude.size(); ++i) {
        if (amplitude[i] < 0 || amplitude[i] > 1 + 1e-9) {
            throw InputError(fmt::format(
                "{}: row {}, column {} holds {}, but an amplitude lies from 0 to 1. Scale the "
                "values to that range.",
                settings.text(key), i / amplitude.width() + 1, i % amplitude.width() + 1,
                amplitude[i]));
        }
    }
    return fit_to_size(amplitude, settings.integer("scan.size"));
}

}  // namespace

void declare_object_settings(Schema& schema) {
    schema.add({
        {.key = "scan.object",
         .label = "Object",
         .type = SettingType::path,
         .default_value = "spiral-flower",
         .choices = built_in_object_names(),
         .help =
             "What SLM A shows: a built-in object, a table in radians, or a picture with black "
             "as 0 and white as 2π. Its middle square is scaled to the scan's size. With a real "
             "sample in arm A, choose blank."},
        {.key = "scan.object_amplitude",
         .label = "Amplitude",
         .type = SettingType::path,
         .help = "A picture or table of the object's amplitude, from 0 to 1.",
         .advanced = true},
    });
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
    ComplexImage object =
        settings.file("scan.object")
            ? phasors_of(load_phase_picture(settings, "scan.object", codecs))
            : built_in_object(settings.text("scan.object"), settings.integer("scan.size"));
    if (settings.file("scan.object_amplitude")) {
        const RealImage amplitude = load_amplitude(settings, codecs);
        for (std::size_t i = 0; i < object.size(); ++i) {
            object[i] *= amplitude[i];
        }
    }
    return object;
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
