#pragma once

#include "core/analysis/analysis.hpp"

class QWidget;

namespace ghostphase::ui {

/// A dialog with the session's rates, settings and log, and the methods paragraph of `analysis`,
/// which may be null.
void show_session_details(QWidget* parent, const Source& session, const Analysis* analysis);

}  // namespace ghostphase::ui
