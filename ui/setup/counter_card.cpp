#include "ui/setup/counter_card.hpp"

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QPushButton>
#include <utility>

#include "core/bench/bench_settings.hpp"
#include "core/lab/counter_trial.hpp"
#include "ui/control/workbench.hpp"
#include "ui/qt_text.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/setting_editor.hpp"
#include "ui/widgets/settings_form.hpp"

namespace ghostphase::ui {
namespace {

constexpr auto driver_key = "bench.counter.driver";

bool applies(const SettingSpec& spec, const Settings& settings) {
    if (spec.key.starts_with("bench.simulator.")) {
        return is_simulated(settings);
    }
    return spec.drivers.empty() ||
           std::ranges::find(spec.drivers, settings.text(driver_key)) != spec.drivers.end();
}

}  // namespace

CounterCard::CounterCard(Workbench& workbench)
    : workbench_(workbench),
      description_(make_paragraph({}, "muted")),
      verdict_(make_paragraph()),
      test_(make_button("Test",
                        "Try the counter in steady light for some seconds, and save a report",
                        [this] { test(); })),
      found_(make_combo_box("The counters that are plugged in. Choose one to use it.")) {
    verdict_->setObjectName("counter verdict");
    auto* driver = new SettingsForm(workbench.model);
    auto* common = new SettingsForm(workbench.model);
    auto* rare = new SettingsForm(workbench.model);
    driver->add(driver_key);
    for (const char* prefix : {"bench.counter.", "bench.simulator."}) {
        for (const SettingSpec& spec : specs_below(*workbench.services.schema, prefix)) {
            if (spec.key != driver_key) {
                (spec.advanced ? rare : common)->add(spec);
            }
        }
    }
    common->show_only(applies);
    rare->show_only(applies);
    QPushButton* search = make_button("Find counters", "List the counters that are plugged in",
                                      [this] { find_counters(); });
    found_->setObjectName("found counters");
    found_->setPlaceholderText("Choose the one to use");
    found_->hide();
    setLayout(make_column({make_label("Counter", "heading"), driver, description_, common,
                           make_fold("More settings", rare), make_row({test_, search, Stretch{}}),
                           found_, verdict_}));

    connect(&workbench.model, &SettingsModel::changed, this, &CounterCard::show_description);
    for (const BackgroundTask* task : {&tester_, &finder_}) {
        connect(task, &BackgroundTask::failed, this,
                [this](const QString& message) { show_verdict(message, "error"); });
    }
    connect(found_, &QComboBox::activated, this, [this] {
        const QStringList chosen = found_->currentData().toStringList();
        workbench_.notices.attempt([&] {
            if (!chosen[0].isEmpty()) {
                workbench_.model.set(driver_key, chosen[0].toStdString());
            }
            workbench_.model.set("bench.counter.port",
                                 chosen[1].isEmpty() ? SettingValue() : chosen[1].toStdString());
        });
    });
    connect(&tester_, &BackgroundTask::became_idle, this, [this] {
        trial_.reset();
        test_->setEnabled(true);
    });
    connect(&workbench, &Workbench::bench_wanted, this, [this] {
        if (tester_.is_busy()) {
            tester_.cancel_and_wait();
            show_verdict({}, "");
        }
    });
    show_description();
}

void CounterCard::show_defaults() {
    const std::string driver = workbench_.model.settings().text(driver_key);
    if (std::exchange(shown_driver_, driver) == driver) {
        return;
    }
    for (SettingEditor* editor : findChildren<SettingEditor*>()) {
        if (!editor->spec().driver_ranges.empty()) {
            editor->show_own_range(for_driver(editor->spec(), driver));
        }
    }
}

void CounterCard::show_description() {
    show_defaults();
    const auto& descriptions = workbench_.services.counter_descriptions;
    const auto found = descriptions.find(workbench_.model.settings().text(driver_key));
    const QString text =
        found == descriptions.end() ? "No instrument: the counts are computed." : qt(found->second);
    if (text != description_->text()) {
        description_->setText(text);
        show_verdict({}, "");
    }
}

void CounterCard::test() {
    try {
        commit_forms(this);
        trial_ = std::make_shared<CounterTrial>(workbench_.lab.keeper, workbench_.model.settings());
    } catch (const std::exception& error) {
        show_verdict(error.what(), "error");
        return;
    }
    test_->setEnabled(false);
    show_verdict("Testing. Keep the light steady…", "muted");
    const Path file = workbench_.lab.sessions_folder / CounterTrial::usual_report_name();
    // A simulation has no traffic, and nobody needs to hear of it.
    const bool saves = !is_simulated(workbench_.model.settings());
    tester_.run([this, trial = trial_.get(), file, saves](const std::stop_token& stop) {
        trial->run({stop, {}});
        std::string text = trial->summary();
        try {
            if (saves) {
                trial->save_report(file);
                text += "\nThe report, with the counter's traffic, is " + to_utf8(file);
            }
        } catch (const Fault& fault) {
            text += std::string("\n") + fault.what();
        }
        return [this, text, role = trial->has_passed() ? "good" : "error"] {
            show_verdict(qt(text), role);
        };
    });
}

void CounterCard::find_counters() {
    show_verdict("Looking…", "muted");
    finder_.run([this, settings = workbench_.model.settings()](const std::stop_token&) {
        return [this, counters = workbench_.services.find_counters(settings)] { offer(counters); };
    });
}

void CounterCard::offer(const std::vector<AttachedCounter>& counters) {
    found_->clear();
    for (const AttachedCounter& counter : counters) {
        found_->addItem(qt(counter.description) + "  " + qt(counter.port),
                        QStringList{qt(counter.driver), qt(counter.port)});
    }
    found_->setVisible(!counters.empty());
    show_verdict(counters.empty() ? "No counter was found. Check its cable and its power." : "",
                 "warning");
}

void CounterCard::show_verdict(const QString& text, const char* role) {
    set_role(verdict_, role);
    verdict_->setText(text);
}

}  // namespace ghostphase::ui
