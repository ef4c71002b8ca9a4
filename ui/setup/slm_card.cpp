#include "ui/setup/slm_card.hpp"

#include <QBoxLayout>
#include <QComboBox>
#include <QGuiApplication>
#include <QLabel>
#include <QPushButton>
#include <QScreen>
#include <QTimer>

#include "core/holograms/hologram_renderer.hpp"
#include "ui/control/workbench.hpp"
#include "ui/qt_text.hpp"
#include "ui/theme.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/hologram_view.hpp"
#include "ui/widgets/setting_editor.hpp"
#include "ui/widgets/settings_form.hpp"

namespace ghostphase::ui {
namespace {

constexpr int display_role = Qt::UserRole + 1;

/// For three seconds, or until `owner` closes it.
void show_name_on(QScreen* screen, const QString& text, bool fills_screen, QWidget* owner) {
    QLabel* sign = make_label(text);
    sign->setObjectName("screen sign");
    sign->setParent(owner, Qt::ToolTip);
    sign->setAttribute(Qt::WA_DeleteOnClose);
    sign->setAlignment(Qt::AlignCenter);
    QRect area = screen->geometry();
    if (!fills_screen) {
        area.setSize(area.size() / 3);
        area.moveCenter(screen->geometry().center());
    }
    sign->setStyleSheet(
        QString("background: black; color: white; font-size: %1px").arg(area.height() / 5));
    sign->setScreen(screen);
    sign->setGeometry(area);
    sign->show();
    QTimer::singleShot(std::chrono::seconds(3), sign, &QWidget::close);
}

}  // namespace

SlmCard::SlmCard(Workbench& workbench, Arm arm)
    : workbench_(workbench),
      arm_(arm),
      key_(slm_key(arm)),
      screens_(make_combo_box("The monitor output that this SLM is plugged into")),
      verdict_(make_paragraph()),
      preview_(new HologramView("The field on the panel")) {
    screens_->setObjectName(qt(key_) + " screen");
    verdict_->setObjectName(qt(key_) + " verdict");
    preview_->setFixedHeight(em(11));
    setLayout(make_column(
        {make_label(arm == Arm::a ? "SLM A: the object" : "SLM B: the masks", "heading"),
         make_forms()}));

    connect(screens_, &QComboBox::activated, this, &SlmCard::choose_screen);
    connect(&checker_, &BackgroundTask::failed, this, [this](const QString& message) {
        set_role(verdict_, "error");
        verdict_->setText(message);
        preview_->clear();
    });
    const auto refresh = [this] {
        list_screens();
        check();
    };
    connect(&workbench.model, &SettingsModel::changed, this, [refresh](const QString& key) {
        if (key.startsWith("bench") || key == "scan" || key == "scan.size") {
            refresh();
        }
    });
    connect(qGuiApp, &QGuiApplication::screenAdded, this, refresh, Qt::QueuedConnection);
    connect(qGuiApp, &QGuiApplication::screenRemoved, this, refresh, Qt::QueuedConnection);
    // A sign must never lie over a hologram.
    connect(&workbench, &Workbench::bench_wanted, this, [this] {
        for (QLabel* sign : findChildren<QLabel*>("screen sign")) {
            sign->close();
        }
    });
    refresh();
}

QWidget* SlmCard::make_forms() {
    QPushButton* identify_button = make_button(
        "Identify", "Show this SLM's letter on its screen. With none chosen, name every screen.",
        [this] { workbench_.notices.attempt([this] { identify(); }); });
    identify_button->setObjectName(qt(key_) + " identify");
    auto* common = new SettingsForm(workbench_.model);
    auto* rare = new SettingsForm(workbench_.model);
    common->add_row("Screen", as_widget(make_row({Growing{screens_}, identify_button})));
    for (const SettingSpec& spec : specs_below(*workbench_.services.schema, key_ + '.')) {
        if (spec.key != key_ + ".display" && spec.key != key_ + ".screen") {
            (spec.advanced ? rare : common)
                ->add(spec)
                ->set_placeholder(spec.type == SettingType::path ||
                                          spec.type == SettingType::number_list ||
                                          spec.key.ends_with(".panel")
                                      ? "none"
                                      : "automatic");
        }
    }
    common->show_only([key = key_](const SettingSpec& spec, const Settings& settings) {
        return spec.key != key + ".command" || settings.text(key + ".display") == "bridge";
    });
    return as_widget(make_column({common, make_fold("More settings", rare), preview_, verdict_}));
}

void SlmCard::list_screens() {
    const Settings& settings = workbench_.model.settings();
    screens_->clear();
    screens_->addItem("None: simulated");
    for (const ScreenInfo& screen : workbench_.services.list_screens()) {
        screens_->addItem(qt(describe_screen(screen)), qt(screen.name));
    }
    // The displays that are not screens follow, by their names.
    for (const std::string& display : settings.schema().at(key_ + ".display").choices) {
        if (display != "simulated" && display != "monitor") {
            screens_->addItem("No screen: " + qt(display));
            screens_->setItemData(screens_->count() - 1, qt(display), display_role);
            if (display == settings.text(key_ + ".display")) {
                screens_->setCurrentIndex(screens_->count() - 1);
            }
        }
    }
    if (uses_monitor(settings, arm_)) {
        const QString name = qt(settings.text(key_ + ".screen"));
        if (screens_->findData(name) < 0) {
            screens_->addItem(name + " (not connected)", name);
        }
        screens_->setCurrentIndex(screens_->findData(name));
    }
}

void SlmCard::choose_screen() {
    const QVariant screen = screens_->currentData();
    const QVariant other = screens_->currentData(display_role);
    Settings settings = workbench_.model.settings();
    settings.set(key_ + ".display", screen.isValid()  ? "monitor"
                                    : other.isValid() ? other.toString().toStdString()
                                                      : "simulated");
    settings.set(key_ + ".screen",
                 screen.isValid() ? screen.toString().toStdString() : SettingValue());
    workbench_.model.take_section("bench", settings);
}

void SlmCard::identify() {
    workbench_.lab.keeper.require_free();
    workbench_.lab.keeper.release_screens();
    const QString chosen = screens_->currentData().toString();
    const auto screens = QGuiApplication::screens();
    const auto found = std::ranges::find(screens, chosen, &QScreen::name);
    if (screens_->currentIndex() > 0 && found != screens.end()) {
        show_name_on(*found, (arm_ == Arm::a ? "SLM A\n" : "SLM B\n") + chosen, true, this);
        return;
    }
    for (QScreen* screen : screens) {
        show_name_on(screen, screen->name(), false, this);
    }
}

void SlmCard::check() {
    checker_.run([this, arm = arm_, settings = workbench_.model.settings(),
                  codecs = workbench_.services.codecs,
                  screens = workbench_.services.list_screens()](const std::stop_token&) {
        HologramRenderer renderer(read_slm_profile(settings, arm, *codecs, screens));
        const int size = settings.integer("scan.size");
        check_cells(renderer.profile(), size);
        return [this, size, frame = renderer.render({}),
                warnings = lines_text(cell_warnings(renderer.profile(), size))] {
            preview_->show_frame(*frame);
            set_role(verdict_, warnings.isEmpty() ? "muted" : "warning");
            verdict_->setText(warnings.isEmpty() ? QString("Fit for scans of %1 × %1.").arg(size)
                                                 : warnings);
        };
    });
}

}  // namespace ghostphase::ui
