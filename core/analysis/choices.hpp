#pragma once

#include <array>

#include "core/reconstruction/reconstruct.hpp"
#include "core/review/review.hpp"

// What to do with a scan's counts, as settings below `review.`. The Review page's controls and the
// options of `reconstruct` both set these. Places are in the pixels of the uncropped picture.
namespace ghostphase {

/// Every panel that a figure can have.
inline constexpr std::array panel_names = {"phase",        "unwrapped_phase",
                                           "optical_path", "height",
                                           "amplitude",    "cos",
                                           "sin",          "phase_sigma",
                                           "second_phase", "second_amplitude",
                                           "difference",   "amplitude_difference",
                                           "section_line", "section_circle"};

Settings default_review_choices();
/// Whether the other choices give this one any meaning.
bool review_choice_applies(const SettingSpec& spec, const Settings& choices);

/// `own` with what the user has changed.
ReconstructionOptions chosen_reconstruction(const Settings& choices, ReconstructionOptions own);
/// The other way: chooses whichever of `scan.method` and its assumptions `given` has set.
void choose_reconstruction(Settings& choices, const Settings& given);

// Each of these throws InputError for a list of the wrong length.

/// Without a flat field and a wavelength.
ReviewOptions chosen_review(const Settings& choices);
std::vector<CropBox> chosen_areas(const Settings& choices);
/// The list that `key` holds, which is empty if that is unset.
std::vector<double> chosen_numbers(const Settings& choices, std::string_view key,
                                   std::size_t count);

/// Where a cross-section runs: round `circle` if there is one.
struct SectionPath {
    PicturePoint from{};
    PicturePoint to{};
    std::optional<Circle> circle{};

    std::string name() const { return circle ? "section_circle" : "section_line"; }
};
/// A path that was given no place runs through the middle of `shown`.
std::vector<SectionPath> chosen_sections(const Settings& choices, const CropBox& shown);

}  // namespace ghostphase
