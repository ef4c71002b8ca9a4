#pragma once

#include <string>
#include <vector>

#include "core/base/image.hpp"
#include "core/base/region.hpp"
#include "core/formats/file_codecs.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase {

/// As `scan.object`: SLM A shows a plain grating, and an unknown object is in its arm.
inline constexpr std::string_view unknown_object = "sample";

/// The object, the region, and the optics that turn pixels and phase into lengths on a sample.
void declare_object_settings(Schema& schema);

/// `scan.region`. Throws InputError.
Region read_region(const Settings& settings);

std::vector<std::string> built_in_object_names();
/// Throws InputError for an unknown name.
ComplexImage built_in_object(std::string_view name, int size);

/// The transmission that SLM A shows over its whole field: `scan.object` times
/// `scan.object_amplitude`. It has `scan.size`, but its own resolution if a region is scanned.
ComplexImage load_object(const Settings& settings, const FileCodecs& codecs);

/// The picture that the setting names, in radians, at `scan.size`.
RealImage load_phase_picture(const Settings& settings, std::string_view key,
                             const FileCodecs& codecs);

/// The pictures that two settings name, as one transmission at their own resolution. Empty if
/// neither is set.
ComplexImage load_transmission(const Settings& settings, std::string_view phase_key,
                               std::string_view amplitude_key, const FileCodecs& codecs);

/// Both fill the field. The product has the finer resolution.
ComplexImage overlaid(const ComplexImage& first, const ComplexImage& second);
/// The mean of `whole`, which fills the field, over each of `size` × `size` cells of `region`.
ComplexImage cell_means(const ComplexImage& whole, const Region& region, int size);

/// The standard bench's beam, exp(-(r/0.9)²), scaled to sum to 1.
RealImage standard_envelope(int size);
/// What the cells of `region` get of it.
RealImage standard_envelope(int size, const Region& region);

/// The RMS of the wrapped phase difference over r < 0.8, less its circular mean.
/// Pixels where the truth is dark have no phase and are left out.
double phase_error_rad(const ComplexImage& field, const ComplexImage& truth);

}  // namespace ghostphase
