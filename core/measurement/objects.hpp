#pragma once

#include <string>
#include <vector>

#include "core/base/image.hpp"
#include "core/formats/file_codecs.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase {

void declare_object_settings(Schema& schema);

std::vector<std::string> built_in_object_names();
/// Throws InputError for an unknown name.
ComplexImage built_in_object(std::string_view name, int size);

/// The transmission that SLM A shows: `scan.object` times `scan.object_amplitude`, at `scan.size`.
ComplexImage load_object(const Settings& settings, const FileCodecs& codecs);

/// The picture that the setting names, in radians, at `scan.size`.
RealImage load_phase_picture(const Settings& settings, std::string_view key,
                             const FileCodecs& codecs);

/// The standard bench's beam, exp(-(r/0.9)²), scaled to sum to 1.
RealImage standard_envelope(int size);

/// The RMS of the wrapped phase difference over r < 0.8, less its circular mean.
/// Pixels where the truth is dark have no phase and are left out.
double phase_error_rad(const ComplexImage& field, const ComplexImage& truth);

}  // namespace ghostphase
