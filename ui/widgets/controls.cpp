#include "ui/widgets/controls.hpp"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QFileDialog>
#include <QLabel>
#include <QMessageBox>
#include <QPushButton>
#include <QScrollArea>
#include <QShortcut>
#include <QSplitter>
#include <QStyle>
#include <QWheelEvent>

#include "ui/qt_text.hpp"
#include "ui/theme.hpp"

namespace ghostphase::ui {
namespace {

class StillComboBox : public QComboBox {
protected:
    void wheelEvent(QWheelEvent* event) override { event->ignore(); }
};

QBoxLayout* make_box(QBoxLayout::Direction direction, std::initializer_list<LayoutPart> parts) {
    auto* box = new QBoxLayout(direction);
    box->setContentsMargins({});
    box->setSpacing(em(0.55));
    for (const LayoutPart& part : parts) {
        if (const auto* widget = std::get_if<QWidget*>(&part)) {
            box->addWidget(*widget);
        } else if (const auto* layout = std::get_if<QLayout*>(&part)) {
            box->addLayout(*layout);
        } else if (const auto* growing = std::get_if<Growing>(&part)) {
            box->addWidget(growing->widget, growing->share);
        } else {
            box->addStretch(1);
        }
    }
    return box;
}

}  // namespace

void set_role(QWidget* widget, const char* role) {
    if (widget->property("role").toString() != role) {
        widget->setProperty("role", role);
        widget->style()->unpolish(widget);
        widget->style()->polish(widget);
    }
}

QLabel* make_label(const QString& text, const char* role) {
    auto* label = new QLabel;
    label->setTextFormat(Qt::PlainText);
    label->setText(text);
    label->setProperty("role", role);
    return label;
}

QLabel* make_paragraph(const QString& text, const char* role) {
    QLabel* label = make_label(text, role);
    label->setWordWrap(true);
    label->setMinimumWidth(em(4));  // else one long path widens the whole window
    label->setTextInteractionFlags(Qt::TextSelectableByMouse);
    return label;
}

QLabel* make_read_out(const char* role) {
    QLabel* label = make_label({}, role);
    label->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    return label;
}

QPushButton* make_button(const QString& text, const QString& tooltip,
                         const std::function<void()>& on_click) {
    auto* button = new QPushButton(text);
    button->setToolTip(plain_tooltip(tooltip));
    button->setAutoDefault(false);
    QObject::connect(button, &QPushButton::clicked, button, [on_click] { on_click(); });
    return button;
}

QCheckBox* make_check_box(const QString& text, const QString& tooltip,
                          const std::function<void(bool)>& on_click) {
    auto* box = new QCheckBox(text);
    box->setToolTip(plain_tooltip(tooltip));
    QObject::connect(box, &QCheckBox::clicked, box, [on_click](bool on) { on_click(on); });
    return box;
}

QComboBox* make_combo_box(const QString& tooltip) {
    auto* box = new StillComboBox;
    box->setToolTip(plain_tooltip(tooltip));
    box->setFocusPolicy(Qt::StrongFocus);
    box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    box->setMinimumContentsLength(5);
    box->setMinimumHeight(em(1.9));
    box->setMaxVisibleItems(20);
    return box;
}

void set_shortcut(QPushButton* button, const QString& keys) {
    // The button's own shortcut would act only after an animation, and be lost with a new text.
    new QShortcut(QKeySequence(keys), button, button, &QPushButton::click);
    button->setToolTip(button->toolTip() + plain_tooltip("Key: " + keys));
}

QBoxLayout* make_row(std::initializer_list<LayoutPart> parts) {
    return make_box(QBoxLayout::LeftToRight, parts);
}

QBoxLayout* make_column(std::initializer_list<LayoutPart> parts) {
    return make_box(QBoxLayout::TopToBottom, parts);
}

QWidget* as_widget(QLayout* layout, double margin_em) {
    auto* widget = new QWidget;
    widget->setLayout(layout);
    layout->setContentsMargins(QMargins() + em(margin_em));
    return widget;
}

QLayout* make_page(QWidget* content) {
    QLayout* page = make_column({Growing{content}});
    page->setContentsMargins(QMargins() + em(0.9));
    return page;
}

QWidget* make_card(QLayout* content) {
    auto* card = new QFrame;
    card->setProperty("role", "card");
    card->setLayout(content);
    content->setContentsMargins(QMargins() + em(1));
    return card;
}

QWidget* make_scrolling(QWidget* content) {
    auto* area = new QScrollArea;
    area->setWidgetResizable(true);
    area->setFocusPolicy(Qt::NoFocus);
    area->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    area->setWidget(as_widget(make_column({content, Stretch{}})));
    area->widget()->layout()->setContentsMargins(0, 0, em(0.4), 0);
    return area;
}

QWidget* make_fold(const QString& title, QWidget* content) {
    auto* header = new QPushButton("▸ " + title);
    header->setObjectName("fold " + title);
    header->setProperty("role", "fold");
    header->setCheckable(true);
    header->setAutoDefault(false);
    header->setToolTip("Show or hide these settings");
    QObject::connect(header, &QPushButton::toggled, content, [=](bool open) {
        header->setText((open ? "▾ " : "▸ ") + title);
        content->setVisible(open);
    });
    QWidget* fold = as_widget(make_column({header, content}));
    content->hide();
    return fold;
}

QSplitter* make_splitter(const QString& name, Qt::Orientation orientation,
                         std::initializer_list<Pane> panes) {
    auto* splitter = new QSplitter(orientation);
    splitter->setObjectName(name);
    splitter->setHandleWidth(em(0.8));
    splitter->setChildrenCollapsible(false);
    QList<int> sizes;
    for (const Pane& pane : panes) {
        splitter->addWidget(pane.widget);
        splitter->setStretchFactor(splitter->count() - 1, pane.size_em > 0 ? 0 : 1);
        sizes << em(pane.size_em > 0 ? pane.size_em : 20);
    }
    splitter->setSizes(sizes);
    splitter->setProperty("first sizes", QVariant::fromValue(sizes));
    return splitter;
}

void restore_splitter(QSplitter& splitter, const QByteArray& state) {
    if (!splitter.restoreState(state)) {
        splitter.setSizes(splitter.property("first sizes").value<QList<int>>());
    }
}

QString ask_file_to_save(QWidget* parent, const QString& title, const QString& suggestion,
                         const QString& filters) {
    QFileDialog dialog(parent, title, {}, filters);
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    const auto follow_filter = [&dialog](const QString& filter) {
        dialog.setDefaultSuffix(filter.section("*.", 1, 1).section(')', 0, 0));
    };
    follow_filter(filters);
    QObject::connect(&dialog, &QFileDialog::filterSelected, follow_filter);
    dialog.selectFile(suggestion);
    return dialog.exec() == QDialog::Accepted ? dialog.selectedFiles().value(0) : QString();
}

bool confirm(QWidget* parent, const QString& question, const QString& action,
             const QString& refusal) {
    QMessageBox box(QMessageBox::NoIcon, "ghostphase", question, QMessageBox::NoButton, parent);
    box.setTextFormat(Qt::PlainText);
    const QPushButton* accept = box.addButton(action, QMessageBox::AcceptRole);
    box.setDefaultButton(box.addButton(refusal, QMessageBox::RejectRole));
    box.exec();
    return box.clickedButton() == accept;
}

}  // namespace ghostphase::ui
