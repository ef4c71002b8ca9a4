#pragma once

#include "core/analysis/analysis.hpp"

// An analysis in words.
namespace ghostphase {

/// "1.234 ± 0.056 rad": both to the uncertainty's second digit.
std::string format_measured(const Uncertain& measured, std::string_view unit = {});

/// A line for each area, for the sessions that were fitted together, and for a comparison.
std::vector<std::string> describe_findings(const Analysis& analysis);

/// For beneath a figure: the method, the processing, and whether the counts are simulated.
std::string figure_caption(const Analysis& analysis);

/// For a paper: what was measured on which bench, and how the picture was made from it.
std::string methods_paragraph(const Analysis& analysis);

}  // namespace ghostphase
