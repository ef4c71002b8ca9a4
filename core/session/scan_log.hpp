#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "core/base/files.hpp"

namespace spdlog {
class logger;  // NOLINT(readability-identifier-naming)
}

namespace ghostphase {

/// scan.log, and this run's lines of it for whoever is watching. Each line also goes to the
/// program's log. Any thread may use it.
/// It never throws: a full disk must not hide the very line that reports it.
class ScanLog {
public:
    explicit ScanLog(Path file);
    ~ScanLog();

    void write(const std::string& message);
    std::vector<std::string> lines(std::size_t first) const;

private:
    void keep(std::string line);

    Path file_;
    mutable std::mutex mutex_;
    std::vector<std::string> lines_;
    std::size_t lines_on_disk_ = 0;
    std::unique_ptr<spdlog::logger> logger_;
};

}  // namespace ghostphase
