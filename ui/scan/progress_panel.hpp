#pragma once

#include <QWidget>

class QLabel;
class QProgressBar;
class QPushButton;

namespace ghostphase::ui {

class Workbench;

/// How far the scan has come and when it ends; afterwards, what can be done with it.
class ProgressPanel : public QWidget {
    Q_OBJECT
public:
    explicit ProgressPanel(Workbench& workbench);

signals:
    void review_asked();

protected:
    void showEvent(QShowEvent* event) override;

private:
    void show_status();

    Workbench& workbench_;
    QLabel* state_;
    QLabel* detail_;
    QProgressBar* bar_;
    QPushButton* resume_;
    QPushButton* extend_;
    QPushButton* review_;
};

}  // namespace ghostphase::ui
