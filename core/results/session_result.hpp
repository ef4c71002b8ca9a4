#pragma once

#include <memory>
#include <optional>
#include <stop_token>

#include "core/results/result_files.hpp"

namespace ghostphase {

/// A saved session with the picture that its own settings give.
struct SessionResult {
    /// Reads and reconstructs. Throws InputError or Cancelled.
    SessionResult(const Path& folder, const std::shared_ptr<const Schema>& schema,
                  const FileCodecs& codecs, const std::stop_token& stop);
    SessionResult(const SessionResult&) = delete;
    SessionResult& operator=(const SessionResult&) = delete;

    Session session;
    Result result;
    ResultBundle bundle;  ///< what belongs in the session's result folder
};

}  // namespace ghostphase
