#include "core/lab/queue_file.hpp"

#include <nlohmann/json.hpp>
#include <random>

#include "core/base/clock.hpp"
#include "core/base/error.hpp"
#include "core/base/log.hpp"
#include "core/settings/json_text.hpp"
#include "core/settings/settings_file.hpp"

namespace ghostphase {
namespace {

using Json = nlohmann::ordered_json;

/// Of entries that release 0.1.0 wrote.
constexpr std::uint32_t no_owner = 0;

std::uint32_t owner_of(const Json& item) {
    return item.value("owner", no_owner);
}

}  // namespace

QueueFile::QueueFile(Path file, Path lock_folder)
    : file_(std::move(file)),
      lock_folder_(std::move(lock_folder)),
      own_number_(std::random_device()() | 1U) {}

QueueFile::~QueueFile() {
    if (own_lock_) {
        own_lock_.reset();
        std::error_code ignored;
        remove(owner_lock_file(own_number_), ignored);
    }
}

Path QueueFile::owner_lock_file(std::uint32_t owner) const {
    return lock_folder_ / fmt::format("ghostphase-queue-{}.lock", owner);
}

bool QueueFile::is_running(std::uint32_t owner) const {
    const Path file = owner_lock_file(owner);
    std::error_code error;
    if (exists(file, error) && !ProcessLock::try_take(file, {})) {
        return true;
    }
    remove(file, error);
    return false;
}

std::unique_ptr<ProcessLock> QueueFile::begin_change() {
    make_folder(file_.parent_path());
    make_folder(lock_folder_);
    if (!own_lock_) {
        own_lock_ = ProcessLock::try_take(owner_lock_file(own_number_), describe_this_process());
    }
    const Path lock_file = Path(file_).replace_extension(".lock");
    for (SteadyClock clock; clock.now_s() < 5; clock.wait(0.01, {})) {
        if (auto lock = ProcessLock::try_take(lock_file, describe_this_process())) {
            return lock;
        }
    }
    throw Fault(
        FaultKind::disk,
        fmt::format("{}: another copy of ghostphase ({}) does not let go of it. End that one.",
                    to_utf8(file_), ProcessLock::holder_of(lock_file)));
}

Path QueueFile::set_aside() const {
    const Path aside = Path(file_).replace_extension(".damaged.json");
    std::filesystem::rename(file_, aside);
    return aside;
}

void QueueFile::adopt(const std::shared_ptr<const Schema>& schema,
                      std::vector<QueueEntry>& entries) {
    if (std::error_code error; !exists(file_, error)) {
        return;
    }
    const auto lock = begin_change();
    Json queue;
    try {
        queue = read_json_file(file_);
        for (Json& item : queue.at("scans")) {
            if (!is_running(owner_of(item))) {
                QueueEntry entry{Settings(schema), item.value("notes", ""),
                                 item.value("duration_s", 0.0)};
                apply_json(entry.settings, "scan", item.at("scan"), {});
                if (item.contains("series")) {
                    entry.series = series_from_json(item["series"], entry.settings);
                }
                entries.push_back(std::move(entry));
                item["owner"] = own_number_;
            }
        }
    } catch (const std::exception& error) {
        throw InputError("The queue could not be read in full, and was kept as " +
                         to_utf8(set_aside()) + ". " + error.what());
    }
    if (!entries.empty()) {
        replace_file(file_, format_json(queue));
    }
}

void QueueFile::save(const std::vector<QueueEntry>& entries) {
    const auto lock = begin_change();
    Json scans = Json::array();
    if (std::error_code error; exists(file_, error)) {
        try {
            const Json queue = read_json_file(file_);
            for (const Json& item : queue.at("scans")) {
                if (owner_of(item) != own_number_) {
                    scans.push_back(item);
                }
            }
        } catch (const std::exception& damage) {
            program_log().warn("The queue's file was damaged, and is kept as {}. {}",
                               to_utf8(set_aside()), damage.what());
        }
    }
    for (const QueueEntry& entry : entries) {
        scans.push_back({{"scan", section_to_json(entry.settings, "scan")},
                         {"notes", entry.notes},
                         {"duration_s", entry.duration_s},
                         {"owner", own_number_}});
        if (entry.series) {
            scans.back()["series"] = series_to_json(*entry.series);
        }
    }
    replace_file(file_, format_json({{"scans", scans}}));
}

}  // namespace ghostphase
