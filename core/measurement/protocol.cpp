#include "core/measurement/protocol.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/geometry.hpp"
#include "core/base/text.hpp"

namespace ghostphase {

const std::vector<Protocol>& fixed_protocols() {
    constexpr double root_half = std::numbers::sqrt2 / 2;
    constexpr Step cosine{0.5, 0.5, 0};
    constexpr Step complement{0.5, 0.5, pi};
    constexpr Step sine{root_half, root_half, -pi / 2};
    constexpr Step sine_plus{root_half, root_half, pi / 2};
    static const std::vector<Protocol> protocols = {
        {"cos", {cosine}},
        {"cos-sin", {cosine, sine}},
        {"cos-sin-plus", {cosine, sine_plus}},
        {"pairs", {cosine, complement}},
        {"three-step", {cosine, {0.5, 0.5, two_pi / 3}, {0.5, 0.5, 2 * two_pi / 3}}},
        {"four-step", {cosine, complement, sine, sine_plus}},
    };
    return protocols;
}

std::vector<std::string> fixed_protocol_names() {
    std::vector<std::string> names(fixed_protocols().size());
    std::ranges::transform(fixed_protocols(), names.begin(), &Protocol::name);
    return names;
}

const Protocol& fixed_protocol(std::string_view name) {
    for (const Protocol& protocol : fixed_protocols()) {
        if (protocol.name == name) {
            return protocol;
        }
    }
    throw InputError(fmt::format("\"{}\" is not a protocol with fixed steps. Choose one of: {}.",
                                 excerpt(name), join(fixed_protocol_names())));
}

}  // namespace ghostphase
