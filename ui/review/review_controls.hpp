#pragma once

#include <QWidget>

#include "core/analysis/source.hpp"

class QComboBox;

namespace ghostphase::ui {

class ReviewController;
class ReviewMarks;
class SessionBrowser;
class SettingsForm;

/// The choices of the Review page, from the method down to the cross-section.
class ReviewControls : public QWidget {
public:
    ReviewControls(ReviewController& controller, const SessionBrowser& browser, ReviewMarks& marks);

private:
    using Use = void (ReviewController::*)(const Path&);

    SettingsForm* make_form(const std::string& prefix);
    QWidget* make_processing(ReviewMarks& marks);
    QComboBox* make_session_list(const QString& name, const QString& tooltip, Use use);
    void list_sessions();
    void fill(QComboBox* list, std::vector<SharedSource> chosen);

    ReviewController& controller_;
    const SessionBrowser& browser_;
    QComboBox* more_;
    QComboBox* second_;
    QComboBox* flat_;
};

}  // namespace ghostphase::ui
