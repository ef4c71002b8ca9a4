#include "core/measurement/response.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "core/base/geometry.hpp"
#include "core/holograms/predistortion.hpp"

namespace ghostphase {
namespace {

constexpr double tail_widths = 2.5;
constexpr auto response_marker = "bench.response.blur_px";

/// The overlap of two cells that lie `away` apart, one of them blurred by a Gaussian.
double blurred_overlap(double away, double width) {
    const auto ramp = [&](double x) {
        if (std::abs(x) >= 8 * width) {
            return std::max(x, 0.0);
        }
        const double z = x / width;
        return x * std::erfc(-z / std::numbers::sqrt2) / 2 +
               width * std::exp(-z * z / 2) / std::sqrt(two_pi);
    };
    return ramp(away + 1) - 2 * ramp(away) + ramp(away - 1);
}

/// One setting, and the numbers of a response that it holds.
struct ResponseEntry {
    std::string name;
    std::vector<double*> numbers;
    std::string unit;
    double minimum;
    double maximum;
    std::string help;

    std::string key() const { return "bench.response." + name; }
};

std::vector<ResponseEntry> entries_of(Response& response) {
    auto& [x, y] = response.blur_px;
    std::vector<ResponseEntry> entries{
        {"blur_px",
         {&x.width, &y.width},
         "px",
         0,
         1000,
         "The blur between the arms in x and y, as that of a Gaussian on SLM B. Unset, the bench "
         "is taken to be perfect, and the rest of this section is not used."},
        {"blur_tail",
         {&x.tail, &y.tail},
         "",
         -0.3,
         1,
         "The share of the blur that is 2.5 times as wide, in x and y."},
        {"blur_uncertainty_px",
         {&response.blur_uncertainty_px},
         "px",
         0,
         1000,
         "One standard deviation of the blur and the shift."},
        {"shift_px",
         {&x.shift, &y.shift},
         "px",
         -1000,
         1000,
         "How far A's picture still lies right of and below B's."},
        {"scatter",
         {&response.scatter},
         "",
         0,
         1,
         "The RMS share by which the pair rate differs from gate to gate, beyond shot noise."},
        {"background_hz",
         {&response.background_hz},
         "Hz",
         0,
         1e15,
         "Coincidences without pairs that do not follow the singles."},
        {"accidentals_window_ps",
         {&response.accidentals_window_ps},
         "ps",
         0,
         1e15,
         "Those that do, over singles A × singles B. Both serve if the counter gives no "
         "accidentals."},
        {"unexplained_rad",
         {&response.unexplained_rad},
         "rad",
         0,
         10,
         "What the response leaves uncertain or unexplained in a pixel's phase. It is part of "
         "every "
         "error bar."}};
    for (const auto& [section, panel] :
         {std::pair{"slm_a.", &response.panel_a}, {"slm_b.", &response.panel_b}}) {
        for (const PanelTermGroup& group : panel_term_groups()) {
            const double perfect = PanelResponse().terms[group.first];
            ResponseEntry& entry =
                entries.emplace_back(section + std::string(group.name), std::vector<double*>(),
                                     group.name.ends_with("_rad") ? "rad" : "", perfect - 1,
                                     perfect + 1, std::string(group.help));
            for (int term = group.first; term < group.first + group.count; ++term) {
                entry.numbers.push_back(&panel->terms[term]);
            }
        }
    }
    return entries;
}

}  // namespace

double AxisBlur::share(int away) const {
    const double narrow = width / std::lerp(1, tail_widths, tail);
    return (1 - tail) * blurred_overlap(away + shift, narrow) +
           tail * blurred_overlap(away + shift, tail_widths * narrow);
}

int AxisBlur::reach() const {
    return static_cast<int>(std::ceil(
        std::abs(shift) + 2.5 * tail_widths * width / std::lerp(1, tail_widths, tail) + 1e-9));
}

double AxisBlur::finest_transfer() const {
    double sum = 0;
    for (int away = -reach(); away <= reach(); ++away) {
        sum += away % 2 == 0 ? share(away) : -share(away);
    }
    return sum;
}

void declare_response_settings(Schema& schema) {
    Response perfect;
    for (const ResponseEntry& entry : entries_of(perfect)) {
        std::string label = "Response: " + entry.name;
        std::ranges::replace_if(
            label, [](char letter) { return letter == '_' || letter == '.'; }, ' ');
        schema.add(
            {.key = entry.key(),
             .label = label,
             .type = entry.numbers.size() > 1 ? SettingType::number_list : SettingType::number,
             .unit = entry.unit,
             .minimum = entry.minimum,
             .maximum = entry.maximum,
             .help = entry.help,
             .advanced = true});
    }
}

std::optional<Response> read_response(const Settings& settings) {
    if (settings.schema().find(response_marker) == nullptr ||
        !settings.has_value(response_marker)) {
        return std::nullopt;
    }
    Response response;
    for (const ResponseEntry& entry : entries_of(response)) {
        if (!settings.has_value(entry.key())) {
            continue;
        }
        const std::vector<double> given = entry.numbers.size() > 1
                                              ? settings.number_list(entry.key())
                                              : std::vector{settings.number(entry.key())};
        if (given.size() != entry.numbers.size()) {
            throw InputError(fmt::format(
                "{} takes {} numbers, not {}. Run `ghostphase calibrate response` to set it.",
                entry.key(), entry.numbers.size(), given.size()));
        }
        for (std::size_t i = 0; i < given.size(); ++i) {
            *entry.numbers[i] = given[i];
        }
    }
    return response;
}

std::vector<std::pair<std::string, SettingValue>> response_settings(const Response& response) {
    Response copy = response;
    std::vector<std::pair<std::string, SettingValue>> values;
    for (const ResponseEntry& entry : entries_of(copy)) {
        std::vector<double> numbers;
        numbers.reserve(entry.numbers.size());
        for (const double* number : entry.numbers) {
            numbers.push_back(
                std::clamp(std::round(*number * 1e5) / 1e5 + 0.0, entry.minimum, entry.maximum));
        }
        values.emplace_back(entry.key(),
                            numbers.size() > 1 ? SettingValue(numbers) : SettingValue(numbers[0]));
    }
    return values;
}

Pattern object_pattern(const ComplexImage& object, const Settings& settings,
                       const SlmProfile& slm_a) {
    const std::optional<Response> response = read_response(settings);
    return still_pattern(response ? predistorted(object, slm_a, response->panel_a) : object);
}

}  // namespace ghostphase
