#include "ui/script_switch.hpp"

#include <QClipboard>
#include <QGuiApplication>

#include "ui/control/workbench.hpp"
#include "ui/qt_text.hpp"

namespace ghostphase::ui {
namespace {

constexpr auto serving_topic = "serving";
constexpr auto measuring_topic = "script measures";

}  // namespace

ScriptSwitch::ScriptSwitch(Workbench& workbench, QObject* parent)
    : QAction("Ser&ve scripts", parent), workbench_(workbench) {
    setToolTip("Let Python scripts run the bench, and a browser watch it");
    setCheckable(true);
    setEnabled(workbench.services.serve != nullptr);
    if (workbench.server) {
        setChecked(true);
        show_address();
    }
    connect(this, &QAction::triggered, this, &ScriptSwitch::follow_switch);

    // One notice for a whole run of gates: a script may take hundreds in a second.
    after_last_gate_.setSingleShot(true);
    after_last_gate_.setInterval(std::chrono::seconds(1));
    after_last_gate_.callOnTimeout(this, [this] { workbench_.notices.withdraw(measuring_topic); });
    Measurer& measurer = workbench.lab.measurer;
    subscriptions_ = {measurer.started.add([this] { show_measuring(); }),
                      measurer.finished.add([this] { after_last_gate_.start(); })};
}

void ScriptSwitch::follow_switch(bool on) {
    workbench_.server.reset();
    workbench_.notices.withdraw(serving_topic);
    if (on && workbench_.notices.attempt([this] { workbench_.start_server(); })) {
        show_address();
    }
    setChecked(workbench_.server != nullptr);
}

void ScriptSwitch::show_address() {
    const QString address = qt(workbench_.server->watch_url());
    workbench_.notices.show(
        {serving_topic,
         Notice::Level::note,
         "Scripts can now run this bench: ghostphase.connect() finds it, at " +
             address.section("/#", 0, 0) + '.',
         {{"Copy the link for watching", "A page for a browser, which can only read",
           [address] { QGuiApplication::clipboard()->setText(address); }}}});
}

void ScriptSwitch::show_measuring() {
    if (!after_last_gate_.isActive()) {
        workbench_.notices.show({measuring_topic,
                                 Notice::Level::note,
                                 "A script is taking measurements.",
                                 {{"Stop it", "End its open gate, or else its next, with an error",
                                   [this] { workbench_.lab.measurer.interrupt(); }}}});
    }
    after_last_gate_.stop();
}

}  // namespace ghostphase::ui
