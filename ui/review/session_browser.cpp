#include "ui/review/session_browser.hpp"

#include <QDateTime>
#include <QDir>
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

SessionBrowser::Entry read_entry(const Path& folder, const std::stop_token& stop) {
    SessionBrowser::Entry entry{.folder = folder,
                                .text = path_text(folder.filename()),
                                .changed_ms = last_change_ms(folder)};
    QImage picture;
    try {
        const SessionInfo info = read_session_info(folder);
        const Settings& settings = info.settings;
        QString state = info.simulated ? "simulated" : "real";
        if (info.outcome != Outcome::completed) {
            state = (is_being_written(folder) ? "running, " : "unfinished, ") + state;
        }
        entry.text += QString("\n%1\n%2², %3\n%4")
                          .arg(path_text(to_path(settings.text("scan.object")).filename()),
                               QString::number(settings.integer("scan.size")),
                               qt(settings.text("scan.protocol")), state);
        entry.tooltip = entry.text + '\n' + qt(info.notes).left(500);
        picture = picture_of(folder, stop);
    } catch (const InputError& error) {
        entry.text += "\nCannot be read";
        entry.tooltip = error.what();
    }
    if (picture.isNull()) {
        picture = QImage(1, 1, QImage::Format_RGB32);
        picture.fill(colours::control);
    }
    entry.thumbnail = picture.scaled(thumbnail_px, thumbnail_px, Qt::KeepAspectRatio);
    return entry;
}

}  // namespace

SessionBrowser::SessionBrowser(Workbench& workbench) : workbench_(workbench) {
    setObjectName("sessions");
    setToolTip("The sessions in your folder. Click one, or use the arrow keys.");
    setIconSize({em(4.8), em(4.8)});
    setSpacing(em(0.25));
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setVerticalScrollMode(ScrollPerPixel);
    connect(this, &QListWidget::itemSelectionChanged, this, [this] {
        if (!selectedItems().isEmpty()) {
            emit chosen(entries_.at(row(selectedItems().front())).folder);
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
        for (const QFileInfo& child :
             QDir(path_text(parent))
                 .entryInfoList(QDir::Dirs | QDir::NoDotAndDotDot, QDir::Name | QDir::Reversed)) {
            const Path folder = path_of(child.canonicalFilePath());
            if (stop.stop_requested() || !is_session(folder)) {
                continue;
            }
            const auto old = std::ranges::find(known, folder, &Entry::folder);
            const bool unchanged = old != known.end() && old->changed_ms == last_change_ms(folder);
            entries.push_back(unchanged ? *old : read_entry(folder, stop));
        }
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
            item->setToolTip(plain_tooltip(entry.tooltip.trimmed()));
        }
    }
    mark(Path(marked_));
    emit listed();
}

void SessionBrowser::mark(const Path& folder) {
    const QSignalBlocker blocker(this);
    marked_ = folder;
    const auto found = std::ranges::find(entries_, folder, &Entry::folder);
    setCurrentRow(found == entries_.end() ? -1 : static_cast<int>(found - entries_.begin()));
}

}  // namespace ghostphase::ui
