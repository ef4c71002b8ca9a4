#include "core/base/log.hpp"

#include <spdlog/pattern_formatter.h>
#include <spdlog/sinks/dist_sink.h>
#include <spdlog/sinks/rotating_file_sink.h>

#include <algorithm>
#include <mutex>

#include "core/base/system_file.hpp"

namespace ghostphase {
namespace {

/// The length in bytes of the control character or line separator that `text` starts with, or 0.
std::size_t control_length(std::string_view text) {
    const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
    if (byte(0) < 0x20 || byte(0) == 0x7F) {
        return 1;
    }
    if (text.size() > 1 && byte(0) == 0xC2 && byte(1) >= 0x80 && byte(1) < 0xA0) {
        return 2;
    }
    return text.starts_with("\u2028") || text.starts_with("\u2029") ? 3 : 0;
}

class OneLineMessage final : public spdlog::custom_flag_formatter {
public:
    void format(const spdlog::details::log_msg& message, const std::tm& /*time*/,
                spdlog::memory_buf_t& line) override {
        for (std::string_view rest(message.payload.data(), message.payload.size());
             !rest.empty();) {
            const std::size_t control = control_length(rest);
            line.push_back(control > 0 ? ' ' : rest.front());
            rest.remove_prefix(std::max<std::size_t>(control, 1));
        }
    }

    std::unique_ptr<custom_flag_formatter> clone() const override {
        return std::make_unique<OneLineMessage>();
    }
};

class ListeningSink final : public spdlog::sinks::base_sink<std::mutex> {
public:
    explicit ListeningSink(LogListener listener)
        : base_sink(one_line_formatter(plain_log_pattern)), listener_(std::move(listener)) {}

private:
    void sink_it_(const spdlog::details::log_msg& message) override {
        spdlog::memory_buf_t line;
        formatter_->format(message, line);
        listener_(message.level, std::string(line.data(), line.size() - 1));
    }

    void flush_() override {}

    LogListener listener_;
};

class ForgivingFileSink final : public spdlog::sinks::base_sink<std::mutex> {
public:
    explicit ForgivingFileSink(Path file) : path_(std::move(file)) {}

private:
    void sink_it_(const spdlog::details::log_msg& message) override {
        try {
            if (!file_) {
                open();
            }
            file_->log(message);
            file_->flush();  // a killed program's last lines are the ones that are wanted
        } catch (const std::exception&) {
            file_.reset();
        }
    }

    void flush_() override {}

    void open() {
        constexpr std::size_t largest_bytes = 5 << 20;
        constexpr std::size_t older_files = 3;
        // These two fail at once, where spdlog would sleep and try again in the middle of a scan.
        make_folder(path_.parent_path());
        SystemFile(path_).size_bytes();
        file_ = std::make_unique<spdlog::sinks::rotating_file_sink_st>(path_.string(),
                                                                       largest_bytes, older_files);
        // With the process's number, since several copies of the program share the file.
        file_->set_formatter(one_line_formatter("%Y-%m-%d %H:%M:%S.%e %P %-7l %*"));
    }

    Path path_;
    std::unique_ptr<spdlog::sinks::sink> file_;
};

const std::shared_ptr<spdlog::sinks::dist_sink_mt>& all_sinks() {
    static const auto sinks = std::make_shared<spdlog::sinks::dist_sink_mt>();
    return sinks;
}

bool is_text(std::string_view bytes) {
    return std::ranges::all_of(bytes, [](char c) {
        return (c >= ' ' && c <= '~') || c == '\n' || c == '\r' || c == '\t';
    });
}

}  // namespace

spdlog::logger& program_log() {
    static spdlog::logger log = [] {
        spdlog::logger made("ghostphase", all_sinks());
        made.set_error_handler([](const std::string& /*reason*/) {});
        return made;
    }();
    return log;
}

spdlog::sink_ptr program_log_sinks() {
    return all_sinks();
}

std::unique_ptr<spdlog::formatter> one_line_formatter(const std::string& pattern) {
    auto formatter =
        std::make_unique<spdlog::pattern_formatter>(spdlog::pattern_time_type::local, "\n");
    formatter->add_flag<OneLineMessage>('*').set_pattern(pattern);
    return formatter;
}

AttachedSink::AttachedSink(spdlog::sink_ptr sink) : sink_(std::move(sink)) {
    all_sinks()->add_sink(sink_);
}

AttachedSink::~AttachedSink() {
    all_sinks()->remove_sink(sink_);
}

spdlog::sink_ptr listening_sink(spdlog::level::level_enum lowest, LogListener listener) {
    auto sink = std::make_shared<ListeningSink>(std::move(listener));
    sink->set_level(lowest);
    return sink;
}

spdlog::sink_ptr rotating_sink(const Path& file) {
    return std::make_shared<ForgivingFileSink>(file);
}

void log_traffic(std::string_view device, Traffic direction, std::string_view bytes) {
    if (bytes.empty() || !program_log().should_log(spdlog::level::debug)) {
        return;
    }
    // A tagger's stream would otherwise push all else out of the log within seconds.
    const std::string_view start = bytes.substr(0, 256);
    std::string shown;
    if (is_text(start)) {
        shown = fmt::format("{:?}", start);
    } else {
        for (const char byte : start) {
            shown +=
                fmt::format("{}{:02x}", shown.empty() ? "" : " ", static_cast<unsigned char>(byte));
        }
    }
    if (start.size() < bytes.size()) {
        shown += fmt::format(" … ({} bytes in all)", bytes.size());
    }
    program_log().debug("{} {}: {}", direction == Traffic::sent ? "To" : "From", device, shown);
}

}  // namespace ghostphase
