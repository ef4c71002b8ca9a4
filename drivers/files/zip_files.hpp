#pragma once

#include "core/formats/zip_codec.hpp"

namespace ghostphase {

/// By libzip, which is loaded at first use.
const ZipCodec& library_zip();

}  // namespace ghostphase
