#pragma once

#include <QWidget>

#include "core/settings/schema.hpp"

class QCheckBox;
class QComboBox;
class QLineEdit;

namespace ghostphase::ui {

class SettingsModel;

/// The control for one setting, made from its declaration, with its unit and its tooltip.
/// Its object name is the setting's key. Typed settings offer their `choices` as suggestions.
class SettingEditor : public QWidget {
    Q_OBJECT
public:
    SettingEditor(SettingsModel& model, SettingSpec spec);

    const SettingSpec& spec() const { return spec_; }
    void set_choices(const std::vector<std::string>& choices);
    /// What stands in for an unset value, such as "automatic".
    void set_placeholder(const QString& text);
    /// Offers one driver's own default and range, in the placeholder and the tooltip.
    void show_own_range(const SettingSpec& own);

    /// Stores what was typed. If the setting refuses it, the text stays and `error` says why.
    void commit();
    const QString& error() const { return error_; }
    /// Shows the stored value, dropping what was typed.
    void show_value();

signals:
    void error_changed();

private:
    QWidget* make_list();
    QWidget* make_typed_field();
    void fill_list();
    void browse();
    SettingValue with_file(const QString& file) const;
    void store(const std::function<SettingValue()>& read);
    void set_error(const QString& error);

    SettingsModel& model_;
    SettingSpec spec_;
    QString placeholder_;
    QString error_;
    QCheckBox* check_box_ = nullptr;
    QComboBox* list_ = nullptr;
    QLineEdit* field_ = nullptr;
};

}  // namespace ghostphase::ui
