#include "ui/scan/queue_panel.hpp"

#include <QBoxLayout>
#include <QLabel>
#include <QListWidget>
#include <QPushButton>

#include "core/base/text.hpp"
#include "ui/control/recipes.hpp"
#include "ui/control/workbench.hpp"
#include "ui/qt_text.hpp"
#include "ui/theme.hpp"
#include "ui/widgets/controls.hpp"

namespace ghostphase::ui {
namespace {

QListWidgetItem* make_item(const QueueEntry& entry) {
    const bool failed = !entry.problem.empty();
    QString detail = failed ? "Could not start" : qt(format_duration(entry.duration_s));
    if (const auto& series = entry.series) {
        detail.prepend(QString("%1 of a series of %2, ")
                           .arg(series->size() - series->next)
                           .arg(series->size()));
    }
    auto* item = new QListWidgetItem(describe_recipe(entry.settings) + '\n' + detail + "  " +
                                     qt(entry.notes).section('\n', 0, 0));
    item->setToolTip(plain_tooltip(
        (describe_recipe(entry.settings) + '\n' + qt(entry.problem + '\n' + entry.notes))
            .trimmed()));
    item->setForeground(QColor(failed ? colours::red : colours::text));
    return item;
}

}  // namespace

QueuePanel::QueuePanel(Workbench& workbench)
    : workbench_(workbench),
      list_(new QListWidget),
      total_(make_paragraph({}, "muted")),
      run_(make_button("Run queue", "While this is on, each scan starts when the last has finished",
                       [this] {
                           if (run_->isChecked()) {
                               workbench_.lab.run_queue();
                           } else {
                               workbench_.lab.queue.set_on(false);
                           }
                       })),
      earlier_(make_button("↑", "Take this scan earlier", [this] { move_current(-1); })),
      later_(make_button("↓", "Take this scan later", [this] { move_current(1); })),
      remove_(make_button("✕", "Take this scan off the queue", [this] {
          workbench_.notices.attempt([this] { workbench_.lab.queue.remove(list_->currentRow()); });
      })) {
    list_->setObjectName("queue");
    list_->setToolTip("The scans that wait. The list is kept when the program closes.");
    list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    list_->setSpacing(em(0.15));
    run_->setCheckable(true);
    setLayout(make_column(
        {Growing{list_}, total_, make_row({Growing{run_}, earlier_, later_, remove_})}));
    connect(&workbench, &Workbench::queue_changed, this, &QueuePanel::show_queue);
    connect(list_, &QListWidget::currentRowChanged, this, &QueuePanel::enable_buttons);
    show_queue();
}

void QueuePanel::show_queue() {
    const ScanQueue& queue = workbench_.lab.queue;
    const int row = list_->currentRow();
    list_->clear();
    double total_s = 0;
    for (const QueueEntry& entry : queue.entries()) {
        list_->addItem(make_item(entry));
        total_s += entry.duration_s;
    }
    list_->setCurrentRow(std::min(row, list_->count() - 1));
    total_->setText(queue.entries().empty() ? "Nothing waits. Use “Add to queue”."
                                            : qt(format_duration(total_s)) + " in all");
    run_->setChecked(queue.is_on());
    enable_buttons();
}

void QueuePanel::enable_buttons() {
    const int row = list_->currentRow();
    run_->setEnabled(list_->count() > 0);
    earlier_->setEnabled(row > 0);
    later_->setEnabled(row >= 0 && row + 1 < list_->count());
    remove_->setEnabled(row >= 0);
}

void QueuePanel::move_current(int places) {
    const int row = list_->currentRow();
    workbench_.notices.attempt([&] { workbench_.lab.queue.exchange(row, row + places); });
    list_->setCurrentRow(row + places);
}

}  // namespace ghostphase::ui
