#pragma once

#include <cstdint>
#include <vector>

#include "core/base/files.hpp"

namespace ghostphase {

struct ZipEntry {
    std::string name;  ///< within the archive, with / between folders
    Path file;
};

/// Zip archives, which need a library that core does not link. Any thread may call.
class ZipCodec {
public:
    virtual ~ZipCodec() = default;

    /// Atomic. Throws Fault(disk).
    virtual void write(const Path& archive, const std::vector<ZipEntry>& entries) const = 0;
    /// Writes plain files below `folder` and nowhere else. Throws InputError for an archive that is
    /// damaged, names a place outside or holds more than `most_bytes`; or Fault(disk).
    virtual void extract(const Path& archive, const Path& folder,
                         std::uint64_t most_bytes) const = 0;
};

}  // namespace ghostphase
