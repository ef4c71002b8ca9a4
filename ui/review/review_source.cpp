#include "ui/review/review_source.hpp"

#include "ui/pictures/result_layers.hpp"
#include "ui/qt_text.hpp"

namespace ghostphase::ui {

SharedSource read_source(const Path& folder, const std::shared_ptr<const Schema>& schema) {
    Session session = read_session(folder, schema);
    const Path whole = std::filesystem::weakly_canonical(folder);
    return std::make_shared<ReviewSource>(
        ReviewSource{.name = path_text(whole.filename()),
                     .data = std::move(session.data),
                     .options = read_reconstruction_options(session.info.settings),
                     .warnings = session.warnings,
                     .info = session.info,
                     .folder = whole,
                     .pixel_size_m = pixel_size_m(session.info.settings)});
}

}  // namespace ghostphase::ui
