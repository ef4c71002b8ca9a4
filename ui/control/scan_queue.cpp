#include "ui/control/scan_queue.hpp"

#include <nlohmann/json.hpp>

#include "core/base/error.hpp"
#include "core/settings/json_text.hpp"
#include "core/settings/settings_file.hpp"
#include "ui/qt_text.hpp"

namespace ghostphase::ui {

using Json = nlohmann::ordered_json;

ScanQueue::ScanQueue(Path file, Starter starter)
    : file_(std::move(file)), starter_(std::move(starter)) {}

void ScanQueue::load(const std::shared_ptr<const Schema>& schema) {
    if (!std::filesystem::exists(file_)) {
        return;
    }
    try {
        const Json queue = read_json_file(file_);
        for (const Json& item : queue.at("scans")) {
            Entry entry{Settings(schema), qt(item.value("notes", "")),
                        item.value("duration_s", 0.0)};
            apply_json(entry.settings, "scan", item.at("scan"), {});
            entries_.push_back(std::move(entry));
        }
    } catch (const std::exception& error) {
        const Path aside = Path(file_).replace_extension(".damaged.json");
        std::filesystem::rename(file_, aside);
        throw InputError("The queue could not be read in full, and was kept as " + to_utf8(aside) +
                         ". " + error.what());
    }
}

void ScanQueue::add(Entry entry) {
    entries_.push_back(std::move(entry));
    save();
}

void ScanQueue::remove(int index) {
    entries_.erase(entries_.begin() + index);
    save();
}

void ScanQueue::exchange(int first, int second) {
    std::swap(entries_.at(first), entries_.at(second));
    save();
}

void ScanQueue::set_on(bool on) {
    if (on && !is_on_) {
        for (Entry& entry : entries_) {
            entry.problem.clear();
        }
    }
    is_on_ = on;
    emit changed();
}

void ScanQueue::advance() {
    for (std::size_t i = 0; is_on_ && i < entries_.size(); ++i) {
        if (!entries_[i].problem.isEmpty()) {
            continue;
        }
        try {
            starter_(entries_[i]);
        } catch (const std::exception& error) {
            // One missing picture must not cost the rest of the night.
            entries_[i].problem = error.what();
            emit skipped(entries_[i].problem);
            continue;
        }
        remove(static_cast<int>(i));
        return;
    }
    set_on(false);
}

void ScanQueue::save() {
    emit changed();
    Json scans = Json::array();
    for (const Entry& entry : entries_) {
        scans.push_back({{"scan", section_to_json(entry.settings, "scan")},
                         {"notes", entry.notes.toStdString()},
                         {"duration_s", entry.duration_s}});
    }
    make_folder(file_.parent_path());
    replace_file(file_, format_json({{"scans", scans}}));
}

}  // namespace ghostphase::ui
