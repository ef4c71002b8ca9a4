#pragma once

#include <QAction>
#include <QTimer>
#include <vector>

#include "core/lab/listeners.hpp"

namespace ghostphase::ui {

class Workbench;

/// The menu's switch for the server, and the notices of what scripts do.
class ScriptSwitch : public QAction {
public:
    ScriptSwitch(Workbench& workbench, QObject* parent);

private:
    void follow_switch(bool on);
    void show_address();
    void show_measuring();

    Workbench& workbench_;
    QTimer after_last_gate_;
    std::vector<Subscription> subscriptions_;
};

}  // namespace ghostphase::ui
