#pragma once

#include <QImage>
#include <QListWidget>

#include "core/session/catalogue.hpp"
#include "ui/control/background_task.hpp"

namespace ghostphase::ui {

class Workbench;

/// The sessions in the user's folder, newest first, each with its thumbnail.
class SessionBrowser : public QListWidget {
    Q_OBJECT
public:
    struct Entry {
        ListedSession session;
        QString text{};
        QImage thumbnail{};
        qint64 changed_ms = 0;

        /// The name, and what tells it from a namesake.
        QString title() const;
        QString tooltip() const;
    };

    explicit SessionBrowser(Workbench& workbench);

    const std::vector<Entry>& entries() const { return entries_; }
    /// Reads again only the sessions that have changed.
    void refresh();
    /// Hides the sessions that lack one of the words.
    void search(const QString& words);
    /// Marks the session that is open, if it is listed.
    void mark(const Path& folder);

signals:
    void chosen(const ghostphase::Path& folder);
    void listed();

protected:
    void showEvent(QShowEvent* event) override;
    void paintEvent(QPaintEvent* event) override;

private:
    void show_entries(std::vector<Entry> entries);

    Workbench& workbench_;
    std::vector<Entry> entries_;
    Path marked_;
    QString search_;
    BackgroundTask reader_;
};

}  // namespace ghostphase::ui
