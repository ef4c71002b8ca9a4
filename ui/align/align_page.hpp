#pragma once

#include <QWidget>

class QPushButton;

namespace ghostphase::ui {

class AlignController;
class RatesPanel;
class RateTone;
class Workbench;

/// Live rates, the delay histogram, the holograms' places and the calibrations.
class AlignPage : public QWidget {
public:
    explicit AlignPage(Workbench& workbench);

private:
    QLayout* make_counting_controls();
    void start_or_stop();
    void show_state();
    void connect_tone_and_zoom();

    Workbench& workbench_;
    AlignController* controller_;
    RatesPanel* rates_;
    RateTone* tone_;
    QPushButton* count_;
};

}  // namespace ghostphase::ui
