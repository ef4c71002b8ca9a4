#pragma once

#include <chrono>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <vector>

#include "app/command.hpp"

namespace ghostphase {

/// Prints a command's outcome on standard output: `json` under --json, else `summary`.
void print_report(const Arguments& arguments, const std::string& summary,
                  const nlohmann::ordered_json& json);
/// In columns: the first to the left, the others to the right. No line end after the last row.
std::string format_table(const std::vector<std::vector<std::string>>& rows);
/// On standard error.
void print_note(const std::string& note);
void print_warnings(const std::vector<std::string>& warnings);

/// A bar with the time left, drawn on standard error if that is a terminal.
class ProgressBar {
public:
    explicit ProgressBar(std::string label) : label_(std::move(label)) {}
    ~ProgressBar() { clear(); }
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;

    /// Without `remaining_s`, the time left follows from the pace so far. Cheap to call often.
    void show(double share_done, std::optional<double> remaining_s = {});
    /// For work of unknown length: the time so far, in place of the bar.
    void show_elapsed();
    /// Makes room for a message.
    void clear();

private:
    [[nodiscard]] double elapsed_s() const;
    bool is_due();
    void draw(const std::string& text);

    std::string label_;
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
    std::chrono::steady_clock::time_point drawn_ = start_;
    bool visible_ = false;
};

}  // namespace ghostphase
