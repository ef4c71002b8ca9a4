#pragma once

#include "core/analysis/choices.hpp"
#include "core/analysis/source.hpp"
#include "core/review/areas.hpp"
#include "core/review/three_terms.hpp"

namespace ghostphase {

struct AnalysisRequest {
    SharedSource main;
    std::vector<SharedSource> more{};  ///< to be fitted together with `main`
    SharedSource second{};             ///< to compare with; may be null
    SharedSource flat{};               ///< a blank scan to divide by; may be null
    Settings choices = default_review_choices();
    std::size_t records = SIZE_MAX;  ///< how many of `main`'s to use
    /// Uncertainties take many reconstructions, so a window first asks without.
    bool with_uncertainties = true;
};

/// What turns pixels and phase into lengths on the sample.
struct SampleScale {
    std::optional<double> pixel_um;
    double wavelength_nm = 0;
    /// The sample's refractive index less that of its surroundings.
    std::optional<double> index_step;

    double path_nm_per_rad() const;
    double height_nm_per_rad() const { return path_nm_per_rad() / index_step.value_or(1); }
};

/// The most worked-up form of the phase that was asked for.
struct PhaseLevel {
    std::string name = "phase";  ///< of its panel
    std::string title = "Phase";
    std::string unit = "rad";
    double per_rad = 1;
    bool is_unwrapped = false;
};

struct Area {
    CropBox box;
    std::optional<Uncertain> phase_rad{};  ///< above the first area's; none without a phase
    Uncertain amplitude{};
    /// `amplitude` is the sample's amplitude transmission: a flat field was divided out, and it is
    /// bright enough here.
    bool is_transmission = false;
};

/// One scan along a cross-section. The error bars are empty unless they are known.
struct ProfileCurve {
    std::string name;   ///< "measured", "second" or "simulated"
    std::string label;  ///< for people
    std::vector<double> phase_rad{};
    /// Unwrapped if that was asked for, and then counted from the first area, as the heights are.
    std::vector<double> level_rad{};
    std::vector<double> phase_sigma_rad{};
    std::vector<double> amplitude{};
    std::vector<double> amplitude_sigma{};
};

struct Profile {
    SectionPath path;
    std::vector<double> positions{};  ///< pixels along a line, or radians round a circle
    std::vector<ProfileCurve> curves{};
};

/// A second scan on the first one's pixels.
struct Comparison {
    Reviewed second;
    /// First less second; NaN where either is blank. The phase's is empty unless both have one.
    RealImage phase_difference_rad{};
    RealImage amplitude_difference{};
    /// Over the pixels that are lit in both: what was found, and what noise alone would give.
    std::optional<double> rms_rad{};
    std::optional<double> noise_rms_rad{};
};

/// All that the Review page shows and `reconstruct` writes.
struct Analysis {
    AnalysisRequest request;
    std::shared_ptr<const ScanData> counts{};  ///< those that were used
    ReconstructionOptions options{};
    std::vector<double> rates{};  ///< of sessions fitted together, over the first one's
    SampleScale scale{};
    PhaseLevel level{};
    Reviewed main{};
    CropBox shown{};  ///< the crop, or else the whole picture
    RealImage height_nm{};
    std::vector<Area> areas{};
    std::vector<Profile> profiles{};
    std::optional<Comparison> comparison{};
    std::vector<ThreeTerms> terms{};
    std::optional<double> phase_error_rad{};  ///< against the object on SLM A
    bool lacks_uncertainties = false;         ///< some are due, but were not asked for
    std::vector<std::string> warnings{};      ///< beside those of `main.result`

    std::vector<std::string> all_warnings() const;
    /// "√Hz", "a.u.", or nothing for a transmission.
    std::string field_unit() const;
};

}  // namespace ghostphase
