#pragma once

#include "core/base/files.hpp"

class QWidget;

namespace ghostphase::ui {

class Workbench;

/// Asks how much bench time to add to a session, and carries it on.
void ask_to_extend(QWidget* parent, Workbench& workbench, const Path& session);

}  // namespace ghostphase::ui
