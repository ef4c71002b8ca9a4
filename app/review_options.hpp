#pragma once

#include "app/command.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase {

/// `options` followed by --flat-field, --lit-circle, --denoise-px and the rest.
std::vector<Option> with_review_options(std::vector<Option> options);
/// Only those that measure a picture, which also serve each scan of a series.
std::vector<Option> with_measuring_options(std::vector<Option> options);

/// Sets the choices that those options stand for. Throws InputError.
void apply_review_options(const Arguments& arguments, Settings& choices);

}  // namespace ghostphase
