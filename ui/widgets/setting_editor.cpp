#include "ui/widgets/setting_editor.hpp"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QFileDialog>
#include <QLabel>
#include <QLineEdit>
#include <QProcess>
#include <QPushButton>
#include <QRegularExpression>

#include "core/base/error.hpp"
#include "ui/control/settings_model.hpp"
#include "ui/qt_text.hpp"
#include "ui/theme.hpp"
#include "ui/widgets/controls.hpp"

namespace ghostphase::ui {
namespace {

/// The way that QProcess::splitCommand reads back.
QString quoted_word(QString word) {
    word.replace('"', R"(""")");
    return word.contains(' ') ? '"' + word + '"' : word;
}

QString text_of(const SettingValue& value) {
    QStringList words;
    if (const auto* number = std::get_if<double>(&value)) {
        return editable_number(*number);
    }
    if (const auto* text = std::get_if<std::string>(&value)) {
        return qt(*text);
    }
    if (const auto* numbers = std::get_if<std::vector<double>>(&value)) {
        for (const double number : *numbers) {
            words << editable_number(number);
        }
        return words.join(", ");
    }
    if (const auto* texts = std::get_if<std::vector<std::string>>(&value)) {
        for (const std::string& text : *texts) {
            words << quoted_word(qt(text));
        }
    }
    return words.join(' ');
}

SettingValue numbers_of(const QString& text, const QString& separator) {
    std::vector<double> numbers;
    for (const QString& word : text.split(QRegularExpression(separator), Qt::SkipEmptyParts)) {
        numbers.push_back(parse_typed_number(word));
    }
    return numbers;
}

SettingValue value_of(const QString& text, const SettingSpec& spec) {
    if (text.isEmpty()) {
        return {};
    }
    switch (spec.type) {
        case SettingType::integer:
        case SettingType::number:
            return parse_typed_number(
                text.endsWith(qt(spec.unit)) ? text.chopped(qt(spec.unit).size()) : text);
        case SettingType::integer_pair:
            return numbers_of(text, R"([\s,;x×]+)");
        case SettingType::number_list:
            // A comma between digits is a decimal comma.
            return numbers_of(text, R"(,?[\s;]+)");
        case SettingType::text_list: {
            std::vector<std::string> words;
            for (const QString& word : QProcess::splitCommand(text)) {
                words.push_back(word.toStdString());
            }
            return words;
        }
        default:
            return text.toStdString();
    }
}

QString help_of(const SettingSpec& spec) {
    return qt(spec.help + "\n" + spec.key + ": " + describe_allowed(spec));
}

}  // namespace

SettingEditor::SettingEditor(SettingsModel& model, SettingSpec spec)
    : model_(model), spec_(std::move(spec)) {
    setObjectName(qt(spec_.key));
    setToolTip(plain_tooltip(help_of(spec_)));
    placeholder_ = spec_.type == SettingType::choice ? "automatic" : "not set";
    QWidget* control = nullptr;
    if (spec_.type == SettingType::flag) {
        control = check_box_ = make_check_box(qt(spec_.label), help_of(spec_), [this](bool on) {
            store([on] { return SettingValue(on); });
        });
    } else if (spec_.type == SettingType::choice || spec_.type == SettingType::path) {
        control = make_list();
    } else {
        control = make_typed_field();
    }
    control->setAccessibleName(qt(spec_.label));
    setFocusProxy(control);

    QBoxLayout* row = make_row({Growing{control}});
    row->setSpacing(em(0.35));
    if (spec_.type == SettingType::path || spec_.may_name_files) {
        QPushButton* button = make_button("…", "Choose a file", [this] { browse(); });
        button->setFixedSize(em(2.8), em(2));
        row->addWidget(button);
    } else if (!spec_.unit.empty()) {
        QLabel* unit = make_label(qt(spec_.unit), "muted");
        unit->setMinimumWidth(em(2.8));
        row->addWidget(unit);
    }
    setLayout(row);

    connect(&model_, &SettingsModel::changed, this, [this](const QString& key) {
        if (objectName() == key || objectName().startsWith(key + '.')) {
            show_value();
        }
    });
    show_value();
}

QWidget* SettingEditor::make_list() {
    list_ = make_combo_box(help_of(spec_));
    connect(list_, &QComboBox::activated, this,
            [this] { store([this] { return value_of(list_->currentData().toString(), spec_); }); });
    return list_;
}

QWidget* SettingEditor::make_typed_field() {
    if (spec_.choices.empty()) {
        field_ = new QLineEdit;
        field_->setMinimumWidth(em(4));
    } else {
        list_ = make_combo_box(help_of(spec_));
        list_->setEditable(true);
        list_->setCompleter(nullptr);
        list_->setInsertPolicy(QComboBox::NoInsert);
        field_ = list_->lineEdit();
        connect(list_, &QComboBox::activated, this, &SettingEditor::commit);
    }
    field_->setToolTip(toolTip());
    connect(field_, &QLineEdit::editingFinished, this, &SettingEditor::commit);
    return list_ != nullptr ? static_cast<QWidget*>(list_) : field_;
}

void SettingEditor::set_choices(const std::vector<std::string>& choices) {
    spec_.choices = choices;
    show_value();
}

void SettingEditor::set_placeholder(const QString& text) {
    placeholder_ = text;
    show_value();
}

void SettingEditor::show_own_range(const SettingSpec& own) {
    setToolTip(plain_tooltip(help_of(own)));
    if (field_ != nullptr) {
        field_->setToolTip(toolTip());
    }
    set_placeholder(own.default_value.index() == 0 ? "not set" : text_of(own.default_value));
}

void SettingEditor::commit() {
    if (field_ != nullptr) {
        store([this] { return value_of(field_->text().trimmed(), spec_); });
    }
}

void SettingEditor::show_value() {
    const SettingValue& value = model_.settings().value(spec_.key);
    if (check_box_ != nullptr) {
        check_box_->setChecked(value == SettingValue(true));
    }
    if (list_ != nullptr) {
        fill_list();
    }
    if (field_ != nullptr) {
        field_->setPlaceholderText(placeholder_);
        field_->setText(text_of(value));
    }
    set_error({});
}

void SettingEditor::fill_list() {
    const QString current = text_of(model_.settings().value(spec_.key));
    list_->clear();
    if (field_ == nullptr && spec_.default_value.index() == 0) {
        list_->addItem(placeholder_, QString());
    }
    for (const std::string& choice : spec_.choices) {
        list_->addItem(qt(choice), qt(choice));
    }
    if (field_ == nullptr && !current.isEmpty() && list_->findData(current) < 0) {
        list_->addItem(QFileInfo(current).fileName(), current);
        list_->setItemData(list_->count() - 1, plain_tooltip(current), Qt::ToolTipRole);
    }
    list_->setCurrentIndex(current.isEmpty() && field_ == nullptr ? 0 : list_->findData(current));
}

void SettingEditor::browse() {
    const auto current =
        spec_.type == SettingType::text_list ? std::nullopt : model_.settings().file(spec_.key);
    const QString file = QFileDialog::getOpenFileName(this, qt(spec_.label),
                                                      current ? path_text(*current) : QString());
    if (!file.isEmpty()) {
        store([&] { return with_file(file); });
    }
}

/// In a command, a script takes the place of the one before and keeps its Python and its arguments.
SettingValue SettingEditor::with_file(const QString& file) const {
    if (spec_.type != SettingType::text_list) {
        return file.toStdString();
    }
    if (!file.endsWith(".py", Qt::CaseInsensitive)) {
        return std::vector{file.toStdString()};
    }
    std::vector<std::string> words = model_.settings().text_list(spec_.key);
    const auto script =
        std::ranges::find_if(words, [](const auto& word) { return word.ends_with(".py"); });
    if (script != words.end() && script != words.begin()) {
        *script = file.toStdString();
        return words;
    }
#ifdef Q_OS_WIN
    return std::vector<std::string>{"python", file.toStdString()};
#else
    return std::vector<std::string>{"python3", file.toStdString()};
#endif
}

void SettingEditor::store(const std::function<SettingValue()>& read) {
    try {
        model_.set(spec_.key, read());
        show_value();
    } catch (const InputError& error) {
        set_error(qt(error.what()).replace(qt(spec_.key), qt(spec_.label)));
    }
}

void SettingEditor::set_error(const QString& error) {
    if (error != error_) {
        error_ = error;
        if (field_ != nullptr) {
            set_role(field_, error.isEmpty() ? "" : "invalid");
        }
        emit error_changed();
    }
}

}  // namespace ghostphase::ui
