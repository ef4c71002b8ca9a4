#pragma once

#include "core/reconstruction/result.hpp"
#include "core/review/shapes.hpp"

namespace ghostphase {

/// Divides the field by that of a blank scan, which leaves the object's own transmission: 1 where
/// it is clear. A noisy blank is smoothed first. Where the beam is under a tenth of its peak, or
/// lost in noise, the result fades to 0. Throws InputError if the blank does not fit.
void divide_by_blank(Result& result, const Result& blank);

/// The same for a blank on another grid; `map` says where the result's pixels lie in it. Returns
/// what a clear object would give: 1, but less where the result fades.
RealImage divide_by_blank(Result& result, const Result& blank, const PixelMap& map);

}  // namespace ghostphase
