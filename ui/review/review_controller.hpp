#pragma once

#include <QObject>
#include <QTimer>
#include <deque>

#include "core/analysis/analyst.hpp"
#include "core/analysis/saved_analysis.hpp"
#include "ui/control/background_task.hpp"
#include "ui/control/settings_model.hpp"
#include "ui/services.hpp"

namespace ghostphase::ui {

/// Keeps the analysis in step with the user's choices, off the window's thread, and saves those
/// beside the session's counts. It only ever reads the counts.
class ReviewController : public QObject {
    Q_OBJECT
public:
    explicit ReviewController(const Services& services);
    ~ReviewController() override;

    SettingsModel& choices() { return choices_; }

    /// With the analysis that it remembers.
    void open(const Path& folder);
    /// A colleague's zip is unpacked into `parent`, and then opened.
    void unpack(const Path& archive, const Path& parent);
    /// Null shows nothing.
    void show(SharedSource source);
    /// An empty path takes the session away again.
    void compare_with(const Path& folder);
    void use_flat_field(const Path& folder);
    /// Adds a session to those that are fitted together, or takes it out if it is among them. An
    /// empty path takes all out.
    void combine_with(const Path& folder);
    /// Takes over the choices and the flat field of the session that was open before.
    void repeat_last_analysis();
    /// Shows the picture as it was after so many measurements.
    void replay(std::size_t records);
    /// After its name has changed.
    void reread_description();
    /// Writes any change of the choices now, and not after a pause.
    void save();

    /// Each is null while there is none.
    const SharedSource& source() const { return request_.main; }
    const SharedSource& second() const { return request_.second; }
    const SharedSource& flat_field() const { return request_.flat; }
    const std::vector<SharedSource>& combined() const { return request_.more; }
    const std::shared_ptr<const Analysis>& outcome() const { return outcome_; }
    bool has_last_analysis() const { return last_.has_value(); }
    /// Why the outcome does not follow the choices; empty if it does.
    const QString& problem() const { return problem_; }
    bool is_busy() const;

signals:
    /// Also after a session could not be read.
    void sources_changed();
    void opened();
    void outcome_changed();
    void busy_changed();
    void failed(const QString& message);

private:
    void begin(AnalysisRequest request);
    void read(const Path& folder, std::function<void(SharedSource)> take);
    void write_choices();
    void note_change(bool lets_last_finish = false);
    void refresh(bool lets_last_finish = false, bool with_uncertainties = false);

    const Services& services_;
    SettingsModel choices_;
    AnalysisRequest request_;  ///< its choices follow `choices_`
    std::optional<AnalysisRequest> last_;
    std::shared_ptr<const Analysis> outcome_;
    QString problem_;
    bool is_beginning_ = false;
    bool seeks_uncertainties_ = false;
    int refreshes_ = 0;
    QTimer save_pause_;
    Analyst analyst_;
    BackgroundTask main_reader_;
    BackgroundTask other_reader_;
    BackgroundTask worker_;
    std::deque<BackgroundTask::Work> waiting_reads_;
};

}  // namespace ghostphase::ui
