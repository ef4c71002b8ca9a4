#include "core/analysis/source.hpp"

#include "core/session/catalogue.hpp"

namespace ghostphase {

Placement Source::placement() const {
    return info ? read_placement(info->settings) : Placement{data.width(), data.height()};
}

Source read_source(const Path& folder, const std::shared_ptr<const Schema>& schema) {
    Session session = read_session(folder, schema);
    return {.name = session_name(session.info, folder),
            .data = std::move(session.data),
            .options = read_reconstruction_options(session.info.settings),
            .warnings = session.warnings,
            .info = session.info,
            .folder = folder};
}

SharedSource with_present_description(Source source) {
    if (source.info) {
        source.info = read_session_info(source.folder, source.info->settings.shared_schema());
        source.name = session_name(*source.info, source.folder);
    }
    return std::make_shared<Source>(std::move(source));
}

}  // namespace ghostphase
