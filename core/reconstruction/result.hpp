#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/base/image.hpp"

namespace ghostphase {

struct Night;    // core/judging/night.hpp
struct Verdict;  // core/judging/verdict.hpp

enum class Method { correlation, exact, regularised };

/// A picture of the counts so far. Every image has the scan's size and holds finite numbers.
struct Result {
    Method method = Method::exact;
    /// F = envelope × object, in √(counts/s), with the reference pattern divided out and the
    /// constant phase chosen so that c_0 is real and positive.
    ComplexImage field;
    /// The partial images, on the scale of `field`.
    RealImage cos;
    RealImage sin;
    /// False while the counts give only the cosine image; `field` is then real.
    bool has_phase = false;
    /// Nothing interfered, so the pictures mean nothing. `warnings` says what to do.
    bool dark_reference = false;

    RealImage phase_sigma_rad;                  ///< each pixel's 68 % error bar; may be empty
    std::optional<double> estimated_error_rad;  ///< over the lit pixels, from the counts alone
    std::size_t measurements = 0;               ///< those that were used
    std::vector<std::string> warnings;
    /// Which rows were left out, and why. Both are null for counts that came already judged.
    std::shared_ptr<const Verdict> verdict{};
    std::shared_ptr<const Night> night{};  ///< also null for another lab's table
};

}  // namespace ghostphase
