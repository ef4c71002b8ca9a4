#pragma once

#include <QTabWidget>
#include <QTimer>
#include <memory>

class QPlainTextEdit;

namespace ghostphase {
class AttachedSink;
}

namespace ghostphase::ui {

class Workbench;

/// The notes, the log and the queue, one tab each.
class JournalPanel : public QTabWidget {
public:
    explicit JournalPanel(Workbench& workbench);
    ~JournalPanel() override;

    QString notes() const;
    /// Hands notes that are still being typed to the running scan.
    void save_notes();
    void show_queue();

private:
    void show_queue_length();

    Workbench& workbench_;
    QPlainTextEdit* notes_;
    QPlainTextEdit* log_;
    QWidget* queue_;
    QTimer typing_pause_;
    std::unique_ptr<AttachedSink> log_sink_;
};

}  // namespace ghostphase::ui
