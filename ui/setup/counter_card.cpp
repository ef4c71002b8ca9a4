#include "ui/setup/counter_card.hpp"

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QPushButton>

#include "core/bench/bench_settings.hpp"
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

QString describe_gate(const Counts& counts, const Identity& identity) {
    const auto rate = [&](double count) { return rounded_number(count / counts.dwell_s) + " /s"; };
    QStringList lines = {"The counter answers.", "Coincidences: " + rate(counts.coincidences)};
    if (counts.singles_a && counts.singles_b) {
        lines << "Singles: " + rate(*counts.singles_a) + " and " + rate(*counts.singles_b);
    }
    for (const auto& [name, value] : identity) {
        lines << qt(name) + ": " + qt(value);
    }
    return lines.join('\n');
}

}  // namespace

CounterCard::CounterCard(Workbench& workbench)
    : workbench_(workbench),
      description_(make_paragraph({}, "muted")),
      verdict_(make_paragraph()),
      test_(make_button("Test", "Open the counter and count for one second", [this] { test(); })),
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
        loan_.reset();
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

void CounterCard::show_description() {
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
        // The counter can be tried before any SLM is plugged in.
        Settings settings = with_simulator_pace(workbench_.model.settings(), 0);
        settings.set("bench.slm_a.display", std::string("simulated"));
        settings.set("bench.slm_b.display", std::string("simulated"));
        loan_ = workbench_.lab.keeper.borrow("the counter test", settings);
    } catch (const std::exception& error) {
        show_verdict(error.what(), "error");
        return;
    }
    test_->setEnabled(false);
    show_verdict("Counting…", "muted");
    tester_.run([this, bench = &loan_->bench](const std::stop_token& stop) {
        for (const Slm* slm : {&bench->slm_a, &bench->slm_b}) {
            slm->display->show(slm->prepare({}), stop);
        }
        const Counts counts = bench->counter->count(1, stop);
        return [this, text = describe_gate(counts, bench->counter->identity())] {
            show_verdict(text, "good");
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
