#pragma once

#include <QWidget>

#include "ui/control/background_task.hpp"
#include "ui/services.hpp"

class QComboBox;
class QLabel;
class QPushButton;

namespace ghostphase {
class CounterTrial;
}

namespace ghostphase::ui {

class Workbench;

/// The counter, with the settings that its driver declares and a button that tries it.
class CounterCard : public QWidget {
public:
    explicit CounterCard(Workbench& workbench);

private:
    void show_defaults();
    void show_description();
    void test();
    void find_counters();
    void offer(const std::vector<AttachedCounter>& counters);
    void show_verdict(const QString& text, const char* role);

    Workbench& workbench_;
    QLabel* description_;
    QLabel* verdict_;
    QPushButton* test_;
    QComboBox* found_;
    std::string shown_driver_;
    std::shared_ptr<CounterTrial> trial_;
    BackgroundTask tester_;
    BackgroundTask finder_;
};

}  // namespace ghostphase::ui
