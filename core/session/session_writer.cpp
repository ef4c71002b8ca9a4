#include "core/session/session_writer.hpp"

#include <nlohmann/json.hpp>

#include "core/base/calendar.hpp"
#include "core/base/version.hpp"
#include "core/formats/matrix_file.hpp"
#include "core/session/input_copies.hpp"
#include "core/session/layout.hpp"
#include "core/session/pauses.hpp"
#include "core/session/response_file.hpp"
#include "core/session/session_json.hpp"
#include "core/settings/settings_file.hpp"

namespace ghostphase {

using Json = nlohmann::ordered_json;

void refuse_existing_session(const Path& folder) {
    std::error_code error;
    if (exists(folder, error) && !is_directory(folder, error)) {
        throw InputError(to_utf8(folder) + ": this is a file. Name a new folder for the session.");
    }
    // An empty counts.csv alone is what a crash leaves of a session that never began.
    const bool has_counts = file_size(counts_file(folder), error) > 0 && !error;
    if (is_session(folder) || has_counts || exists(result_folder(folder), error) ||
        exists(reference_file(folder, 1), error)) {
        throw InputError(to_utf8(folder) +
                         ": a session already exists here, and is never overwritten. Name a new "
                         "folder, or carry on with `ghostphase resume`.");
    }
}

SessionWriter::SessionWriter(const Path& folder)
    : folder_(folder), log_(log_file(folder)), journal_(counts_file(folder), [this] {
          if (tags_) {
              tags_->sync();
          }
      }) {}

SessionWriter::~SessionWriter() = default;

std::unique_ptr<SessionWriter> SessionWriter::create(const Path& folder, SessionInfo info) {
    refuse_existing_session(folder);
    make_folder(folder);
    std::unique_ptr<SessionWriter> writer(new SessionWriter(folder));
    refuse_existing_session(folder);  // another program may have been quicker

    info.settings = copy_inputs(info.settings, folder);
    if (info.program_version.empty()) {
        info.program_version = program_version();
    }
    if (info.start_time.empty()) {
        info.start_time = utc_now();
    }
    writer->info_ = std::make_unique<Json>();
    writer->change_info([&](Json& json) { json = session_to_json(info, folder); });
    sync_folder(folder / "..");
    writer->open_data_files();
    return writer;
}

std::unique_ptr<SessionWriter> SessionWriter::reopen(const Path& folder) {
    read_session_info(folder);  // refuses what is not a session before anything is made in it
    if (std::error_code error; !exists(counts_file(folder), error)) {
        throw InputError(to_utf8(counts_file(folder)) +
                         ": it is missing. Restore it, or start anew.");
    }
    std::unique_ptr<SessionWriter> writer(new SessionWriter(folder));
    writer->info_ = std::make_unique<Json>(read_json_file(info_file(folder)));
    for (std::error_code error;
         exists(reference_file(folder, writer->references_written_), error);) {
        ++writer->references_written_;
    }
    writer->open_data_files();
    return writer;
}

void SessionWriter::open_data_files() {
    if (info_->value(Json::json_pointer("/scan/save_tags"), false)) {
        tags_ = std::make_unique<TagStoreWriter>(folder_);
    }
    if (journal_.prepare()) {
        log_.write("The last line of counts.csv was cut off. It is now in counts.torn.txt.");
    }
}

void SessionWriter::restore_counts(const ScanData& data) {
    make_folder(folder_);
    if (!is_session(folder_)) {  // the whole folder has gone
        change_info([](Json& /*unchanged*/) {});
        references_written_ = 1;
        responses_written_ = 0;
    }
    const std::optional<Path> copy = journal_.restore(data.records);
    log_.write(copy ? "Warning: another program changed counts.csv during the scan. The file was "
                      "written anew with every count, and the changed one is kept as " +
                          to_utf8(copy->filename()) + '.'
                    : "Warning: counts.csv was removed during the scan. It was written anew with "
                      "every count.");
}

void SessionWriter::catch_up_and_verify(const ScanData& data) {
    if (journal_.is_touched()) {
        restore_counts(data);
    }
    catch_up(data);
}

void SessionWriter::catch_up(const ScanData& data) {
    if (journal_.rows() <= data.records.size() && journal_.seems_touched()) {
        restore_counts(data);
    }
    if (responses_written_ < data.responses.size()) {
        write_responses(folder_, data);
        responses_written_ = data.responses.size();
    }
    for (; references_written_ < data.references.size(); ++references_written_) {
        const Path file = reference_file(folder_, references_written_);
        make_folder(file.parent_path());
        write_matrix_csv(file, *data.references[references_written_]);
        sync_folder(folder_);
    }
    while (journal_.rows() < data.records.size()) {
        const Record& record = data.records[journal_.rows()];
        if (record.gap_s > 0) {
            append_pause(folder_, journal_.rows(), record.gap_s);
        }
        journal_.append(record);
    }
}

void SessionWriter::note_resume(const SessionInfo& info) {
    SessionInfo copied = info;
    copied.settings = copy_inputs(info.settings, folder_);
    const Json now = session_to_json(copied, folder_);
    change_info([&](Json& json) {
        json["outcome"] = outcome_name(Outcome::running);
        json["outcome_reason"] = "";
        json["scan"] = now.at("scan");
        if (!json["resumes"].is_array()) {
            json["resumes"] = Json::array();
        }
        Json resume = {{"time", utc_now()},
                       {"first_index", journal_.rows()},
                       {"program_version", program_version()},
                       {"devices", now.at("devices")}};
        if (now.at("bench") != json["bench"]) {
            resume["bench"] = now.at("bench");
        }
        json["resumes"].push_back(std::move(resume));
    });
}

void SessionWriter::set_notes(const std::string& notes) {
    change_info([&](Json& json) { json["notes"] = notes; });
}

void SessionWriter::release() {
    const std::scoped_lock lock(info_mutex_);
    journal_.unlock();
    is_released_ = true;
}

void SessionWriter::finish(Outcome outcome, const std::string& reason,
                           const std::map<std::string, Identity>& devices) {
    journal_.sync();
    change_info([&](Json& json) {
        json["outcome"] = outcome_name(outcome);
        json["outcome_reason"] = reason;
        json["end_time"] = utc_now();
        json["rows"] = journal_.rows();
        if (!devices.empty()) {
            (json.contains("resumes") ? json["resumes"].back() : json)["devices"] = devices;
        }
    });
}

void SessionWriter::change_info(const std::function<void(Json&)>& change) {
    const std::scoped_lock lock(info_mutex_);
    Json changed = *info_;
    change(changed);
    if (is_released_) {  // the file may be another's by now
        save_session_notes(folder_, changed.value("notes", ""));
        return;
    }
    const std::string text = format_session_json(changed, folder_);
    // Kept even if the disk refuses it now, so that it goes with the next change.
    *info_ = std::move(changed);
    replace_file(info_file(folder_), text);
}

}  // namespace ghostphase
