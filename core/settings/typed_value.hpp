#pragma once

#include <span>

#include "core/settings/schema.hpp"

namespace ghostphase {

/// The one of `names` that `text` is but for its case, the blanks around it, and an underscore or a
/// blank in place of a hyphen. Else `text` itself.
std::string as_listed(const std::string& text, std::span<const std::string> names);

/// A key without blanks around its names, in lower case.
std::string as_key(std::string_view text);

/// What a person means by this value of the setting: "IDEAL" for a choice, "0.05" for a number,
/// "yes" for true. What has no one clear meaning stays as it is, to be refused.
SettingValue as_meant(const SettingSpec& spec, SettingValue value);

}  // namespace ghostphase
