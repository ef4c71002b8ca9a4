#include "core/session/scan_log.hpp"

#include <algorithm>

#include "core/base/log.hpp"
#include "core/base/system_file.hpp"

namespace ghostphase {

ScanLog::ScanLog(Path file) : file_(std::move(file)) {
    const spdlog::sink_ptr own = listening_sink(
        spdlog::level::info, [this](auto /*level*/, std::string line) { keep(std::move(line)); });
    logger_ =
        std::make_unique<spdlog::logger>("scan", spdlog::sinks_init_list{own, program_log_sinks()});
    logger_->set_error_handler([](const std::string& /*reason*/) {});
}

ScanLog::~ScanLog() = default;

void ScanLog::write(const std::string& message) {
    logger_->log(message.starts_with("Warning:") ? spdlog::level::warn : spdlog::level::info,
                 message);
}

void ScanLog::keep(std::string line) {
    const std::scoped_lock lock(mutex_);
    lines_.push_back(std::move(line));
    try {
        SystemFile file(file_);
        for (; lines_on_disk_ < lines_.size(); ++lines_on_disk_) {
            file.append(lines_[lines_on_disk_] + '\n');
        }
    } catch (const Fault&) {
        return;  // they go with the next line
    }
}

std::vector<std::string> ScanLog::lines(std::size_t first) const {
    const std::scoped_lock lock(mutex_);
    return {lines_.begin() + static_cast<std::ptrdiff_t>(std::min(first, lines_.size())),
            lines_.end()};
}

}  // namespace ghostphase
