#include "app/console.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iostream>
#include <nlohmann/json.hpp>

#include "app/terminal.hpp"
#include "core/base/text.hpp"

namespace ghostphase {

void print_report(const Arguments& arguments, const std::string& summary,
                  const nlohmann::ordered_json& json) {
    if (arguments.has("--json")) {
        std::cout << json.dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace)
                  << '\n';
    } else {
        std::cout << summary << (summary.ends_with('\n') ? "" : "\n");
    }
    std::cout.flush();
}

std::string format_table(const std::vector<std::vector<std::string>>& rows) {
    std::vector<std::size_t> widths;
    for (const auto& row : rows) {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t i = 0; i < row.size(); ++i) {
            widths[i] = std::max(widths[i], row[i].size());
        }
    }
    std::string text;
    for (const auto& row : rows) {
        text += text.empty() ? "" : "\n";
        for (std::size_t i = 0; i < row.size(); ++i) {
            text += i == 0 ? fmt::format("{:<{}}", row[i], widths[i])
                           : fmt::format("  {:>{}}", row[i], widths[i]);
        }
    }
    return text;
}

void print_note(const std::string& note) {
    std::cerr << note + '\n';
}

void print_warnings(const std::vector<std::string>& warnings) {
    for (const std::string& warning : warnings) {
        print_note("Warning: " + warning);
    }
}

bool ProgressBar::is_due() {
    const auto now = std::chrono::steady_clock::now();
    if (now - drawn_ < std::chrono::milliseconds(100)) {
        return false;
    }
    drawn_ = now;
    return errors_go_to_terminal();
}

void ProgressBar::show(double share_done, std::optional<double> remaining_s) {
    if (!is_due()) {
        return;
    }
    share_done = std::clamp(share_done, 0.0, 1.0);
    if (!remaining_s && share_done > 0) {
        remaining_s = elapsed_s() * (1 / share_done - 1);
    }
    constexpr int width = 30;
    draw(fmt::format(
        "[{:.<{}}] {:3.0f} %{}", std::string(static_cast<int>(share_done * width), '#'), width,
        100 * share_done, remaining_s ? "  " + format_duration(*remaining_s) + " left" : ""));
}

void ProgressBar::show_elapsed() {
    if (is_due()) {
        draw("(" + format_duration(elapsed_s()) + " so far)");
    }
}

double ProgressBar::elapsed_s() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void ProgressBar::draw(const std::string& text) {
    std::cerr << fmt::format("\r{} {}\x1b[K", label_, text);
    visible_ = true;
}

void ProgressBar::clear() {
    if (visible_) {
        std::cerr << "\r\x1b[K";
        visible_ = false;
    }
}

}  // namespace ghostphase
