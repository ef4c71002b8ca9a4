#include "ui/align/nudge_panel.hpp"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QShortcut>

#include "ui/align/align_controller.hpp"
#include "ui/control/workbench.hpp"
#include "ui/theme.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/setting_editor.hpp"
#include "ui/widgets/settings_form.hpp"

namespace ghostphase::ui {

NudgePanel::NudgePanel(Workbench& workbench, AlignController& controller)
    : workbench_(workbench),
      controller_(controller),
      arms_{make_button("A", "The arrows move SLM A's hologram", [this] { choose_arm(0); }),
            make_button("B", "The arrows move SLM B's hologram", [this] { choose_arm(1); })} {
    for (QPushButton* arm : arms_) {
        arm->setCheckable(true);
        arm->setMinimumWidth(em(2.5));
        set_shortcut(arm, arm->text());
    }
    choose_arm(0);

    auto* patterns = new SettingsForm(controller.choices());
    for (const char* key :
         {"align.pattern_a", "align.charge_a", "align.pattern_b", "align.charge_b"}) {
        patterns->add(key);
    }
    patterns->show_only([](const SettingSpec& spec, const Settings& choices) {
        return !spec.key.starts_with("align.charge_") ||
               choices.text(std::string("align.pattern_") + spec.key.back()) == "vortex";
    });
    BenchKeeper& keeper = workbench.lab.keeper;
    QPushButton* release = make_button(
        "Release SLMs",
        "The holograms stay up when counting stops. This hands their screens back to the desktop, "
        "and to other programs.",
        [&keeper] { keeper.release_screens(); });
    release->setEnabled(false);
    connect(&workbench, &Workbench::bench_changed, release, [release, &keeper] {
        release->setEnabled(keeper.is_free() && keeper.keeps_holograms());
    });
    auto* centres = new SettingsForm(workbench.model);
    for (const auto& [key, label] : {std::pair{"bench.slm_a.centre_px", "Centre of A"},
                                     std::pair{"bench.slm_b.centre_px", "Centre of B"}}) {
        SettingSpec spec = workbench.services.schema->at(key);
        spec.label = label;
        centres->add(spec)->set_placeholder("the middle");
    }

    QWidget* arrows =
        as_widget(make_row({arms_[0], arms_[1], Stretch{}, make_arrow("←", "Left", -1, 0),
                            make_arrow("↑", "Up", 0, -1), make_arrow("↓", "Down", 0, 1),
                            make_arrow("→", "Right", 1, 0)}));
    arrows->layout()->setSpacing(em(0.3));
    // A hologram moves only while its effect can be seen.
    arrows->setEnabled(false);
    connect(&controller, &AlignController::state_changed, arrows,
            [arrows, &controller] { arrows->setEnabled(controller.is_counting()); });
    setLayout(make_column(
        {make_label("Holograms", "heading"), patterns, centres, arrows,
         make_paragraph("While counting, the arrow keys nudge by 1 px, or 10 px with Shift.",
                        "muted"),
         release}));
}

QPushButton* NudgePanel::make_arrow(const QString& text, const QString& key, int right, int down) {
    const auto nudge_by = [this, right, down](int step_px) {
        return [this, x_px = right * step_px, y_px = down * step_px] {
            workbench_.notices.attempt([&] { controller_.nudge(arm_, x_px, y_px); });
        };
    };
    QPushButton* button =
        make_button(text, "Nudge the hologram by one pixel. Key: " + key, nudge_by(1));
    button->setAutoRepeat(true);
    button->setMinimumWidth(em(2.5));
    new QShortcut(QKeySequence(key), button, nudge_by(1));
    new QShortcut(QKeySequence("Shift+" + key), button, nudge_by(10));
    return button;
}

void NudgePanel::choose_arm(int arm) {
    arm_ = arm;
    arms_[0]->setChecked(arm == 0);
    arms_[1]->setChecked(arm == 1);
}

}  // namespace ghostphase::ui
