#include <fmt/core.h>

#include <array>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/reconstruction/reconstruct.hpp"

namespace ghostphase {
namespace {

constexpr std::array methods = {Method::correlation, Method::exact, Method::regularised};

}  // namespace

std::vector<std::string> method_names() {
    return {"correlation", "exact", "regularised"};
}

std::string method_name(Method method) {
    return method_names().at(static_cast<std::size_t>(method));
}

Method method_named(std::string_view name) {
    for (const Method method : methods) {
        if (method_name(method) == name) {
            return method;
        }
    }
    throw InputError(fmt::format("\"{}\" is not a method. Choose one of: {}.", excerpt(name),
                                 join(method_names())));
}

void declare_reconstruction_settings(Schema& schema) {
    schema.add({.key = "scan.method",
                .label = "Method",
                .type = SettingType::choice,
                .choices = method_names(),
                .help = "How counts become a picture. Unset, it is exact, or regularised under "
                        "the efficient protocol."});
    schema.add({.key = "scan.correct_drift",
                .label = "Correct drift",
                .type = SettingType::flag,
                .default_value = true,
                .help = "Divide out the drift that arm A's singles and the repeats of mask 0 show.",
                .advanced = true});
    schema.add({.key = "scan.reject_outliers",
                .label = "Judge every gate",
                .type = SettingType::flag,
                .default_value = true,
                .help = "Retake and leave out gates that cannot be right. Off, every count is "
                        "believed.",
                .advanced = true});
    schema.add({.key = "scan.phase_only",
                .label = "Object only shifts phase",
                .type = SettingType::flag,
                .default_value = false,
                .help = "Lets the regularised method and the efficient protocol assume that "
                        "nothing absorbs."});
    schema.add(
        {.key = "scan.prior_scale",
         .label = "Prior strength",
         .type = SettingType::number,
         .default_value = 1.0,
         .minimum = 0.01,
         .maximum = 100,
         .help = "Multiplies the smoothing that the regularised method chooses from the data.",
         .advanced = true});
}

ReconstructionOptions read_reconstruction_options(const Settings& settings) {
    const bool efficient = settings.text("scan.protocol") == efficient_protocol;
    const Method usual = efficient ? Method::regularised : Method::exact;
    return {.method = settings.has_value("scan.method") ? method_named(settings.text("scan.method"))
                                                        : usual,
            .correct_drift = settings.flag("scan.correct_drift"),
            .phase_only = settings.flag("scan.phase_only"),
            .prior_scale = settings.number("scan.prior_scale"),
            .reject_outliers = settings.flag("scan.reject_outliers")};
}

}  // namespace ghostphase
