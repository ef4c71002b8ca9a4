#include "drivers/displays/bridge/bridge_display.hpp"

#include <fmt/core.h>

#include <bit>
#include <nlohmann/json.hpp>
#include <optional>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/holograms/frame.hpp"
#include "drivers/device_names.hpp"
#include "drivers/transports/child_process.hpp"
#include "drivers/transports/script_command.hpp"

namespace ghostphase {
namespace {

static_assert(std::endian::native == std::endian::little, "frames go out as they lie in memory");

class BridgeDisplay final : public Display {
public:
    BridgeDisplay(std::vector<std::string> command, std::string key, double timeout_s)
        : command_(std::move(command)),
          key_(std::move(key)),
          name_(fmt::format("The script of SLM {} ({})", key_.ends_with('a') ? 'A' : 'B',
                            describe_command(command_))),
          timeout_s_(timeout_s) {
        as_screen_fault([this] { start(); });
    }

    ~BridgeDisplay() override {
        if (process_ && !is_answer_due_) {
            process_->let_finish(script_clean_up_s);
        }
    }

    bool needs_frames() const override { return true; }

    void show(const Hologram& hologram, const std::stop_token& stop) override {
        throw_if_stopped(stop);
        as_screen_fault([&] {
            if (!process_) {
                start();
            }
            if (is_answer_due_) {
                await_answer(stop);  // to a frame whose showing was cancelled
            }
            expect_silence(0);
            send(*hologram.frame, stop);
            await_answer(stop);
        });
    }

    /// A script that has ended may have taken its picture with it.
    void verify() override {
        as_screen_fault([this] {
            if (!process_) {
                throw Fault(FaultKind::screen_lost, name_ + " is not running.");
            }
            expect_silence(0);
        });
    }

    /// Only if the fault was its own: opening a panel can take most of a minute.
    void reopen(const std::stop_token& /*stop*/) override {
        if (!process_) {
            as_screen_fault([this] { start(); });
        }
    }

    Identity identity() const override {
        return {{"display", "bridge"}, {"command", join(command_, " ")}};
    }

private:
    /// The kind of a fault tells the engine which device to open again.
    template <class Work>
    void as_screen_fault(Work work) {
        try {
            work();
        } catch (const Fault& fault) {
            process_.reset();
            throw Fault(FaultKind::screen_lost, fault.what());
        }
    }

    void start() {
        is_answer_due_ = false;
        has_answered_ = false;
        process_ = std::make_unique<ChildProcess>(command_, name_);
        expect_silence(script_early_failure_s);
    }

    /// Before its first answer, a script also has to start and to open its panel.
    double allowed_s() const { return (has_answered_ ? 1 : 6) * timeout_s_; }

    Fault too_slow(std::string_view what) const {
        return {FaultKind::timeout,
                fmt::format("{} did not {} within {:.3g} s. It must read every byte of each frame, "
                            "print {{}} and flush. If it is merely slow, raise {}.timeout_s.{}",
                            name_, what, allowed_s(), key_, process_->last_words())};
    }

    void send(const Frame& frame, const std::stop_token& stop) {
        const std::string header = fmt::format(
            "{{\"width\": {}, \"height\": {}, \"bits\": {}}}\n", frame.width(), frame.height(),
            std::countr_zero(static_cast<unsigned>(level_count(frame.format()))));
        const std::string_view levels(
            reinterpret_cast<const char*>(frame.bytes_at(0, 0)),
            static_cast<std::size_t>(frame.width()) * frame.height() * frame.bytes_per_pixel());
        if (!process_->write_whole({header, levels}, Deadline(allowed_s()), stop)) {
            if (stop.stop_requested()) {
                process_.reset();  // it holds part of a frame
                throw Cancelled();
            }
            throw too_slow("read a frame");
        }
        is_answer_due_ = true;
    }

    void await_answer(const std::stop_token& stop) {
        const std::optional<std::string> line = process_->read_line(Deadline(allowed_s()), stop);
        if (!line) {
            throw too_slow("answer a frame");
        }
        is_answer_due_ = false;
        has_answered_ = true;
        const auto answer = nlohmann::json::parse(*line, nullptr, false);
        if (!answer.is_object()) {
            throw talkative(*line);
        }
        if (const auto error = answer.find("error"); error != answer.end() && !error->is_null()) {
            throw Fault(FaultKind::bad_reply,
                        fmt::format("{} could not show a frame: {}", name_, error->dump()));
        }
        expect_silence(0);
    }

    /// One answer too many would open every later gate before its frame is shown.
    void expect_silence(double wait_s) {
        if (const std::string output = process_->read_some(wait_s); !trim(output).empty()) {
            throw talkative(output);
        }
    }

    Fault talkative(std::string_view output) const {
        return {FaultKind::bad_reply,
                fmt::format("{} printed '{}'. It must print exactly one line for each frame, {{}} "
                            "or {{\"error\": \"…\"}}, and anything else to standard error.",
                            name_, excerpt(trim(output)))};
    }

    std::vector<std::string> command_;
    std::string key_;
    std::string name_;
    double timeout_s_;
    std::unique_ptr<ChildProcess> process_;
    bool is_answer_due_ = false;
    bool has_answered_ = false;
};

std::shared_ptr<Display> open_bridge_display(const DisplayRequest& request) {
    const Settings& settings = request.settings;
    const std::string& key = request.profile.key;
    if (!settings.has_value(key + ".size_px") && !settings.has_value(key + ".panel")) {
        throw InputError(fmt::format(
            "{0} is a bridge, whose size cannot be asked. Set {0}.size_px or {0}.panel.", key));
    }
    return std::make_shared<BridgeDisplay>(
        read_script_command(settings, key + ".command"), key,
        settings.optional_number(key + ".timeout_s").value_or(10));
}

}  // namespace

DisplayDriver bridge_display_driver() {
    return {
        .name = "bridge",
        .settings = {{.key = "command",
                      .label = "Bridge command",
                      .type = SettingType::text_list,
                      .help = "For a bridge: its program and arguments, run without a shell. A "
                              "word that names a file beside the bench file stands for that file.",
                      .may_name_files = true,
                      .names_device = true},
                     {.key = "timeout_s",
                      .label = "Bridge timeout",
                      .unit = "s",
                      .minimum = 0.05,
                      .maximum = 3600,
                      .help = "How long a bridge may take to read a frame, and to show it; for "
                              "the first frame, six times this. Unset: 10 s.",
                      .advanced = true}},
        .open = open_bridge_display,
        .name_device = [](const Settings& settings, const std::string& key) {
            return DeviceName{"panel" + device_words(settings.text_list(key + ".command")),
                              "The panel of " + key};
        }};
}

}  // namespace ghostphase
