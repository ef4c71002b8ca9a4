#include "ui/review/review_controller.hpp"

#include "core/analysis/session_zip.hpp"
#include "core/base/error.hpp"
#include "ui/qt_text.hpp"

namespace ghostphase::ui {
namespace {

SharedSource shared_source(const Path& folder, const std::shared_ptr<const Schema>& schema) {
    return folder.empty() ? nullptr
                          : std::make_shared<Source>(
                                read_source(std::filesystem::weakly_canonical(folder), schema));
}

/// What cannot be read of the saved analysis is left out, and named in `problems`.
AnalysisRequest remembered_request(const Path& folder, const std::shared_ptr<const Schema>& schema,
                                   std::vector<std::string>& problems) {
    AnalysisRequest request{shared_source(folder, schema)};
    const auto attempt = [&](const std::string& loss, const std::function<void()>& step) {
        try {
            step();
        } catch (const InputError& error) {
            problems.push_back(loss + error.what());
        }
    };
    SavedAnalysis saved;
    if (std::error_code error; exists(analysis_file(folder), error)) {
        attempt("The saved analysis is not used. ",
                [&] { saved = read_analysis(analysis_file(folder)); });
    }
    request.choices = saved.choices;
    attempt("Shown without its flat field. ",
            [&] { request.flat = shared_source(saved.flat, schema); });
    attempt("Shown without the second scan. ",
            [&] { request.second = shared_source(saved.second, schema); });
    for (const Path& other : saved.more) {
        attempt("Shown without a scan that it was fitted with. ",
                [&] { request.more.push_back(shared_source(other, schema)); });
    }
    std::erase(request.more, nullptr);
    return request;
}

}  // namespace

ReviewController::ReviewController(const Services& services)
    : services_(services), choices_(default_review_choices()), analyst_(*services.codecs) {
    connect(&choices_, &SettingsModel::changed, this, [this](const QString& key) {
        request_.choices = choices_.settings();
        if (!is_beginning_) {
            note_change(key.endsWith(".circle") || key.endsWith(".line") || key.endsWith(".areas"));
        }
    });
    connect(&other_reader_, &BackgroundTask::became_idle, this, [this] {
        if (!waiting_reads_.empty()) {
            other_reader_.run(std::move(waiting_reads_.front()));
            waiting_reads_.pop_front();
        }
    });
    for (const BackgroundTask* reader : {&main_reader_, &other_reader_}) {
        connect(reader, &BackgroundTask::failed, this, &ReviewController::failed);
        connect(reader, &BackgroundTask::failed, this, &ReviewController::sources_changed);
        connect(reader, &BackgroundTask::became_idle, this, &ReviewController::busy_changed);
    }
    connect(&worker_, &BackgroundTask::became_idle, this, &ReviewController::busy_changed);
    connect(&worker_, &BackgroundTask::failed, this, [this](const QString& message) {
        problem_ = message;
        emit outcome_changed();
    });
    save_pause_.setSingleShot(true);
    save_pause_.setInterval(std::chrono::milliseconds(500));
    connect(&save_pause_, &QTimer::timeout, this, &ReviewController::write_choices);
}

ReviewController::~ReviewController() {
    blockSignals(true);
    save();
}

bool ReviewController::is_busy() const {
    return main_reader_.is_busy() || other_reader_.is_busy() || worker_.is_busy();
}

void ReviewController::open(const Path& folder) {
    save();
    main_reader_.run([this, folder](const std::stop_token&) {
        std::vector<std::string> problems;
        const AnalysisRequest request = remembered_request(folder, services_.schema, problems);
        return [this, request, problems] {
            begin(request);
            if (!problems.empty()) {
                emit failed(lines_text(problems));
            }
        };
    });
    emit busy_changed();
}

void ReviewController::unpack(const Path& archive, const Path& parent) {
    main_reader_.run([this, archive, parent](const std::stop_token&) {
        return [this, folder = unpack_session(archive, parent, *services_.zip)] { open(folder); };
    });
    emit busy_changed();
}

void ReviewController::show(SharedSource source) {
    begin({std::move(source)});
}

void ReviewController::begin(AnalysisRequest request) {
    save();
    waiting_reads_.clear();
    other_reader_.cancel();
    worker_.cancel();
    if (request_.main && request.main && request_.main->paths() != request.main->paths()) {
        last_ = request_;
    }
    request_ = std::move(request);
    outcome_ = nullptr;
    problem_.clear();
    is_beginning_ = true;
    choices_.take_section("review", Settings(request_.choices));
    is_beginning_ = false;
    refresh();
    emit sources_changed();
    emit opened();
    emit outcome_changed();
}

void ReviewController::compare_with(const Path& folder) {
    read(folder, [this](SharedSource source) { request_.second = std::move(source); });
}

void ReviewController::use_flat_field(const Path& folder) {
    read(folder, [this](SharedSource source) { request_.flat = std::move(source); });
}

void ReviewController::combine_with(const Path& folder) {
    read(folder, [this](const SharedSource& source) {
        const auto taken_out = std::erase_if(request_.more, [&](const SharedSource& other) {
            return !source || other->folder == source->folder;
        });
        if (source && taken_out == 0) {
            request_.more.push_back(source);
        }
    });
}

void ReviewController::repeat_last_analysis() {
    if (last_ && request_.main) {
        request_.flat = last_->flat;
        choices_.take_section("review", last_->choices);
        emit sources_changed();
    }
}

void ReviewController::replay(std::size_t records) {
    request_.records = records;
    refresh(true);
}

void ReviewController::reread_description() {
    request_.main = with_present_description(*request_.main);
    refresh();
}

void ReviewController::save() {
    if (save_pause_.isActive()) {
        save_pause_.stop();
        write_choices();
    }
}

void ReviewController::write_choices() {
    if (!request_.main || !request_.main->info) {
        return;
    }
    try {
        save_analysis(analysis_file(request_.main->folder), saved_form(request_));
    } catch (const std::exception& error) {
        emit failed(QString("This analysis will not be remembered. ") + error.what());
    }
}

void ReviewController::read(const Path& folder, std::function<void(SharedSource)> take) {
    BackgroundTask::Work work = [this, folder, take = std::move(take)](const std::stop_token&) {
        return [this, take, source = shared_source(folder, services_.schema)] {
            take(source);
            note_change();
            emit sources_changed();
        };
    };
    if (other_reader_.is_busy()) {
        waiting_reads_.push_back(std::move(work));
    } else {
        other_reader_.run(std::move(work));
    }
    emit busy_changed();
}

void ReviewController::note_change(bool lets_last_finish) {
    save_pause_.start();
    refresh(lets_last_finish);
}

void ReviewController::refresh(bool lets_last_finish, bool with_uncertainties) {
    if (!request_.main) {
        return;
    }
    if (std::exchange(seeks_uncertainties_, with_uncertainties) || !lets_last_finish) {
        worker_.cancel();
    }
    request_.with_uncertainties = with_uncertainties;
    worker_.run_next([this, request = request_,
                      number = ++refreshes_](const std::stop_token& stop) {
        return
            [this, number, outcome = std::make_shared<Analysis>(analyst_.work_out(request, stop))] {
                outcome_ = outcome;
                problem_.clear();
                if (outcome->lacks_uncertainties && number == refreshes_) {
                    refresh(true, true);
                }
                emit outcome_changed();
            };
    });
    emit busy_changed();
}

}  // namespace ghostphase::ui
