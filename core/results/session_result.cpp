#include "core/results/session_result.hpp"

namespace ghostphase {

SessionResult::SessionResult(const Path& folder, const std::shared_ptr<const Schema>& schema,
                             const FileCodecs& codecs, const std::stop_token& stop)
    : session(read_session(folder, schema)),
      result(reconstruct(session.data, read_reconstruction_options(session.info.settings), nullptr,
                         stop)),
      bundle(session_bundle(folder, session.info, session.data, result, codecs)) {
    bundle.input_warnings = session.warnings;
}

}  // namespace ghostphase
