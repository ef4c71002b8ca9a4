#pragma once

#include "app/command.hpp"
#include "core/counting/coincidences.hpp"
#include "core/counting/files/tag_file.hpp"

namespace ghostphase {

/// `options` followed by --channels, --format and --tick-ps.
std::vector<Option> with_tag_file_options(std::vector<Option> options, bool channels_required);
TagFileOptions read_tag_file_options(const Arguments& arguments);

/// `options` followed by --window-ps, --delay-ps, --accidentals-offset-ps and --pump-rate-hz.
std::vector<Option> with_window_options(std::vector<Option> options);
/// `usual_delay_ps` stands in for a missing --delay-ps.
CoincidenceWindow read_window(const Arguments& arguments, double usual_delay_ps);

}  // namespace ghostphase
