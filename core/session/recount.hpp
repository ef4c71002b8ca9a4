#pragma once

#include <string>
#include <vector>

#include "core/base/progress.hpp"
#include "core/counting/coincidences.hpp"
#include "core/counting/tag_store.hpp"
#include "core/measurement/record.hpp"

namespace ghostphase {

/// The records of a session with their coincidences and accidentals counted anew from its tags.
/// A gate whose tags are missing, or are not those of its singles, is left out with a warning:
/// its old count would not fit the others. Throws InputError if that leaves none.
std::vector<Record> recount(const std::vector<Record>& records, const TagStoreReader& store,
                            const CoincidenceWindow& window, const Progress& progress,
                            std::vector<std::string>& warnings);

}  // namespace ghostphase
