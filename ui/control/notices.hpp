#pragma once

#include <QObject>
#include <functional>
#include <vector>

namespace ghostphase::ui {

struct Notice {
    enum class Level { note, caution, fault };
    struct Action {
        QString label;
        QString tooltip;
        std::function<void()> run;
    };

    QString topic;  ///< a new notice replaces the one of the same topic
    Level level = Level::note;
    QString text;
    std::vector<Action> actions{};
    bool dismissible = true;
};

/// What the user should know now. The banner shows it, and nothing waits for an answer.
class Notices : public QObject {
    Q_OBJECT
public:
    /// Of the notice that other work has the bench.
    static constexpr auto busy_topic = "busy";

    void show(Notice notice);
    void withdraw(const QString& topic);
    const std::vector<Notice>& all() const { return notices_; }

    void show_error(const QString& message);
    /// Does what the user asked for. If that throws, shows the reason and returns false.
    bool attempt(const std::function<void()>& action);

signals:
    void changed();

private:
    std::vector<Notice> notices_;
};

}  // namespace ghostphase::ui
