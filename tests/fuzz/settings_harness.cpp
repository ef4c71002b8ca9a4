#include <nlohmann/json.hpp>

#include "core/base/error.hpp"
#include "core/base/text_encoding.hpp"
#include "core/session/session.hpp"
#include "core/settings/json_text.hpp"
#include "core/settings/settings_file.hpp"
#include "tests/fuzz/harness.hpp"

namespace ghostphase::fuzz {
namespace {

/// A scan file, a bench file or a --set. Whatever is accepted must also load after saving.
void parse(std::string_view bytes) {
    const unsigned choice = take_choice(bytes) % 3;
    const std::string section = choice == 0 ? "scan" : "bench";
    Settings settings(core_schema());
    if (choice == 2) {
        apply_assignment(settings, bytes);
    } else {
        apply_json(settings, section, parse_json(decode_text(std::string(bytes))), "/folder");
    }
    try {
        const std::string saved = format_json(section_to_json(settings, section));
        apply_json(settings, section, parse_json(saved), "/folder");
    } catch (const InputError&) {
        require(false);
    }
}

}  // namespace

Harness settings_harness() {
    return {
        "settings",
        parse,
        {R"(0{"size": 32, /* n */ "object": "a,}.png", "masks": {"order": "natural", "seed": 7,},})",
         "1\xEF\xBB\xBF{\"settle_s\": 5e-2 // comment\n}", "2scan.dwell_s=0.5",
         R"(2scan.masks={"family": "random"})"}};
}

}  // namespace ghostphase::fuzz
