#pragma once

#include <QWidget>
#include "core/lab/listeners.hpp"

class QCheckBox;
class QLabel;

namespace ghostphase::ui {

class JournalPanel;
class NightView;
class PictureGrid;
class Workbench;

/// The recipe on the left, the live pictures in the middle, and the readings on the right.
class ScanPage : public QWidget {
    Q_OBJECT
public:
    explicit ScanPage(Workbench& workbench);

signals:
    void review_asked();

protected:
    void showEvent(QShowEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    QWidget* make_recipe_column();
    QWidget* make_picture_column();
    void start();
    void add_to_queue();
    void add_series();
    void show_result();

    Workbench& workbench_;
    PictureGrid* pictures_;
    NightView* night_;
    JournalPanel* journal_;
    QLabel* title_;
    QLabel* warnings_;
    QCheckBox* unregularised_;
    Subscription series_tables_;
};

}  // namespace ghostphase::ui
