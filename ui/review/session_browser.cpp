#include "ui/review/session_browser.hpp"

#include <QDateTime>
#include <QFileInfo>
#include <QPainter>

#include "core/base/error.hpp"
#include "core/session/layout.hpp"
#include "core/session/session.hpp"
#include "ui/control/workbench.hpp"
#include "ui/pictures/result_layers.hpp"
#include "ui/qt_text.hpp"
#include "ui/theme.hpp"

namespace ghostphase::ui {
namespace {

constexpr int thumbnail_px = 128;

qint64 last_change_ms(const Path& folder) {
    qint64 latest = 0;
    for (const Path& part : {info_file(folder), counts_file(folder), result_folder(folder)}) {
        const QDateTime changed = QFileInfo(path_text(part)).lastModified();
        latest = std::max(latest, changed.isValid() ? changed.toMSecsSinceEpoch() : 0);
    }
    return latest;
}

/// The saved picture; for a short session without one, a quick reconstruction.
QImage picture_of(const Path& folder, const std::stop_token& stop) {
    for (const char* name : {"phase.png", "cos.png"}) {
        if (QImage saved(path_text(result_folder(folder) / name)); !saved.isNull()) {
            return saved;
        }
    }
    constexpr qint64 most_bytes = 8'000'000;
    if (QFileInfo(path_text(counts_file(folder))).size() > most_bytes) {
        return {};
    }
    const Session session = read_session(folder);
    if (session.data.masks.family == MaskFamily::random) {
        return {};
    }
    const Result result = reconstruct(session.data, {}, nullptr, stop);
    return result_layers(result, {}).at(result.has_phase ? 0 : 1).image;
}

const Path& folder_of_entry(const SessionBrowser::Entry& entry) {
    return entry.session.folder;
}

QString local_start(const ListedSession& session) {
    const QString utc = session.info ? qt(session.info->start_time) : QString();
    return QDateTime::fromString(utc, Qt::ISODate).toLocalTime().toString("yyyy-MM-dd HH:mm");
}

bool has_own_name(const ListedSession& session) {
    return session.name != to_utf8(session.folder.filename());
}

SessionBrowser::Entry read_entry(const Path& folder, const std::stop_token& stop) {
    const qint64 changed_ms = last_change_ms(folder);
    SessionBrowser::Entry entry{.session = list_session(folder), .changed_ms = changed_ms};
    ListedSession& session = entry.session;
    QImage picture;
    try {
        picture = session.info ? picture_of(folder, stop) : QImage();
    } catch (const InputError& error) {
        session.problem = error.what();
    }
    QStringList lines = {qt(session.name), has_own_name(session) ? local_start(session) : "",
                         qt(session.recipe()),
                         session.problem.empty() ? qt(session.state()) : "Cannot be read"};
    lines.removeAll("");
    entry.text = lines.join('\n');
    if (picture.isNull()) {
        picture = QImage(1, 1, QImage::Format_RGB32);
        picture.fill(colours::control);
    }
    entry.thumbnail = picture.scaled(thumbnail_px, thumbnail_px, Qt::KeepAspectRatio);
    return entry;
}

}  // namespace

QString SessionBrowser::Entry::title() const {
    return qt(session.name) + (has_own_name(session) ? "  ·  " + local_start(session) : "");
}

QString SessionBrowser::Entry::tooltip() const {
    const QString notes = session.info ? qt(session.info->notes).left(500) : QString();
    return (text + '\n' + notes + qt(session.problem)).trimmed();
}

SessionBrowser::SessionBrowser(Workbench& workbench) : workbench_(workbench) {
    setObjectName("sessions");
    setToolTip("The sessions in your folder. Click one, or use the arrow keys.");
    setIconSize({em(4.8), em(4.8)});
    setSpacing(em(0.25));
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setVerticalScrollMode(ScrollPerPixel);
    connect(this, &QListWidget::itemSelectionChanged, this, [this] {
        if (!selectedItems().isEmpty()) {
            emit chosen(entries_.at(row(selectedItems().front())).session.folder);
        }
    });
    connect(&workbench, &Workbench::sessions_folder_changed, this, &SessionBrowser::refresh);
    connect(&workbench.scan_watcher, &ScanWatcher::finished, this, &SessionBrowser::refresh);
}

void SessionBrowser::showEvent(QShowEvent* /*event*/) {
    refresh();
}

void SessionBrowser::paintEvent(QPaintEvent* event) {
    QListWidget::paintEvent(event);
    if (count() == 0) {
        QPainter painter(viewport());
        painter.setPen(colours::muted);
        painter.drawText(viewport()->rect(), Qt::AlignCenter, "Your scans appear here.");
    }
}

void SessionBrowser::refresh() {
    if (!isVisible()) {
        return;
    }
    reader_.run_next([this, known = entries_,
                      parent = workbench_.sessions_folder()](const std::stop_token& stop) {
        std::vector<Entry> entries;
        for (const Path& folder : session_folders(parent)) {
            throw_if_stopped(stop);
            const auto old = std::ranges::find(known, folder, folder_of_entry);
            const bool unchanged = old != known.end() && old->changed_ms == last_change_ms(folder);
            entries.push_back(unchanged ? *old : read_entry(folder, stop));
        }
        std::ranges::sort(entries, is_newer, &Entry::session);
        return [this, entries] { show_entries(entries); };
    });
}

void SessionBrowser::show_entries(std::vector<Entry> entries) {
    {
        const QSignalBlocker blocker(this);
        entries_ = std::move(entries);
        clear();
        for (const Entry& entry : entries_) {
            const QPixmap thumbnail = QPixmap::fromImage(entry.thumbnail);
            QIcon icon(thumbnail);
            icon.addPixmap(thumbnail, QIcon::Selected);  // a tint would change the phases
            auto* item = new QListWidgetItem(icon, entry.text, this);
            item->setToolTip(plain_tooltip(entry.tooltip()));
        }
    }
    mark(Path(marked_));
    search(search_);
    emit listed();
}

void SessionBrowser::search(const QString& words) {
    search_ = words;
    for (int i = 0; i < count(); ++i) {
        item(i)->setHidden(!entries_.at(i).session.matches(words.toStdString()));
    }
}

void SessionBrowser::mark(const Path& folder) {
    const QSignalBlocker blocker(this);
    marked_ = folder;
    const auto found = std::ranges::find(entries_, folder, folder_of_entry);
    setCurrentRow(found == entries_.end() ? -1 : static_cast<int>(found - entries_.begin()));
}

}  // namespace ghostphase::ui
