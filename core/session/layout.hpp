#pragma once

#include <string>

#include "core/base/files.hpp"

namespace ghostphase {

inline Path info_file(const Path& session) {
    return session / "session.json";
}

inline Path counts_file(const Path& session) {
    return session / "counts.csv";
}

inline Path pauses_file(const Path& session) {
    return session / "pauses.csv";
}

inline Path reference_file(const Path& session, std::size_t number) {
    return session / "references" / (std::to_string(number) + ".csv");
}

inline Path log_file(const Path& session) {
    return session / "scan.log";
}

inline Path result_folder(const Path& session) {
    return session / "result";
}

}  // namespace ghostphase
