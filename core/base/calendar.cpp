#include "core/base/calendar.hpp"

#include <fmt/chrono.h>

#include <array>
#include <ctime>

namespace ghostphase {
namespace {

std::string format_time(const char* format, const std::tm& parts) {
    std::array<char, 64> text{};
    return {text.data(), std::strftime(text.data(), text.size(), format, &parts)};
}

}  // namespace

std::string utc_now() {
    return format_time("%Y-%m-%dT%H:%M:%SZ", fmt::gmtime(std::time(nullptr)));
}

std::string local_now(const char* format) {
    return format_time(format, fmt::localtime(std::time(nullptr)));
}

}  // namespace ghostphase
