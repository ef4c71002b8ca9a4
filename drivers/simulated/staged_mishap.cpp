#include "drivers/simulated/staged_mishap.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/base/error.hpp"
#include "core/base/geometry.hpp"

namespace ghostphase {
namespace {

enum class Staged : std::uint8_t {
    none,
    blocked_beam,
    blocked_arm_a,
    blocked_arm_b,
    room_light,
    frozen_slm,
    display_lag,
    knock,
    tilt,
    // From here on it is the counter's.
    tripped_a,
    tripped_b,
    burst_a,
    burst_b,
    burst_both,
    overflow,
    zeros,
    not_cleared,
    frozen_counter,
    counter_lag,
};

constexpr std::array staged_names = {
    "none",       "blocked-beam", "blocked-arm-a",  "blocked-arm-b", "room-light",
    "frozen-slm", "display-lag",  "knock",          "tilt",          "tripped-a",
    "tripped-b",  "burst-a",      "burst-b",        "burst-both",    "overflow",
    "zeros",      "not-cleared",  "frozen-counter", "counter-lag"};

struct Staging {
    Staged kind = Staged::none;
    double begin_s = 0;
    double end_s = 0;
    std::optional<double> size;

    bool holds_at(double time_s) const { return time_s >= begin_s && time_s < end_s; }
    /// The share of a gate that it covers.
    double share_of(double first_s, double last_s) const {
        const double overlap_s = std::min(last_s, end_s) - std::max(first_s, begin_s);
        return last_s > first_s ? std::max(overlap_s, 0.0) / (last_s - first_s) : 0;
    }
};

Staging read_staging(const Settings& settings) {
    const auto* const name =
        std::ranges::find(staged_names, settings.text("bench.simulator.mishap"));
    const auto kind = static_cast<Staged>(name - staged_names.begin());
    const double begin_s = settings.number("bench.simulator.mishap_at_s");
    const double duration_s =
        settings.optional_number("bench.simulator.mishap_lasts_s").value_or(1e300);
    return {kind, begin_s, begin_s + duration_s,
            settings.optional_number("bench.simulator.mishap_size")};
}

/// The pattern as the light meets it after a mirror has turned.
Hologram tilted(Hologram hologram, double across_rad) {
    if (hologram.pattern) {
        ComplexImage cells = hologram.pattern->transmission();
        for (std::size_t i = 0; i < cells.size(); ++i) {
            cells[i] *= std::polar(
                1.0, across_rad * static_cast<double>(i % cells.width()) / cells.width());
        }
        hologram.pattern = still_pattern(std::move(cells));
    }
    return hologram;
}

class StagedOptics final : public Optics {
public:
    StagedOptics(const Staging& staging, std::shared_ptr<Optics> optics)
        : staging_(staging), optics_(std::move(optics)) {}

    bool needs_frames() const override { return optics_->needs_frames(); }

    void show(Arm arm, const Hologram& hologram, double time_s) override {
        if (arm == Arm::a) {
            object_ = hologram;
            is_tilted_ = false;
            optics_->show(arm, hologram, time_s);
            return;
        }
        const std::optional<Hologram> earlier = std::exchange(mask_, hologram);
        const bool is_staged = earlier && staging_.holds_at(time_s);
        if (!is_staged || staging_.kind != Staged::frozen_slm) {
            optics_->show(arm,
                          is_staged && staging_.kind == Staged::display_lag ? *earlier : hologram,
                          time_s);
        }
    }

    Coupling coupling(double begin_s, double end_s) override {
        if (staging_.kind == Staged::tilt && staging_.holds_at(begin_s) != is_tilted_) {
            is_tilted_ = !is_tilted_;
            optics_->show(Arm::a,
                          is_tilted_ ? tilted(object_, staging_.size.value_or(pi)) : object_,
                          begin_s);
        }
        Coupling light = optics_->coupling(begin_s, end_s);
        const double share = staging_.share_of(begin_s, end_s);
        const Staged kind = staging_.kind;
        if (kind == Staged::room_light) {
            const double added = share * staging_.size.value_or(3);
            // Its accidentals, which for the standard bench are 1 % of the open mask's pairs.
            light.pairs += 0.01 * added * (2 + added);
            light.singles_a += added;
            light.singles_b += added;
        } else if (kind <= Staged::blocked_arm_b || kind == Staged::knock) {
            const double passed =
                std::lerp(1, staging_.size.value_or(kind == Staged::knock ? 0.7 : 0), share);
            light.pairs *= passed;
            light.singles_a *=
                kind == Staged::blocked_beam || kind == Staged::blocked_arm_a ? passed : 1;
            light.singles_b *=
                kind == Staged::blocked_beam || kind == Staged::blocked_arm_b ? passed : 1;
        }
        return light;
    }

private:
    Staging staging_;
    std::shared_ptr<Optics> optics_;
    Hologram object_;
    std::optional<Hologram> mask_;
    bool is_tilted_ = false;
};

class StagedCounter final : public Counter {
public:
    StagedCounter(const Staging& staging, std::shared_ptr<Counter> counter,
                  std::shared_ptr<const Clock> clock)
        : staging_(staging), counter_(std::move(counter)), clock_(std::move(clock)) {}

    Counts count(double dwell_s, const std::stop_token& stop) override {
        const double begin_s = clock_->now_s();
        const Counts seen = counter_->count(dwell_s, stop);
        const double share = staging_.share_of(begin_s, begin_s + dwell_s);
        last_told_ = share > 0 ? spoil(seen, share) : seen;
        last_told_->dwell_s = seen.dwell_s;
        last_seen_ = seen;
        return *last_told_;
    }
    void reopen(const std::stop_token& stop) override { counter_->reopen(stop); }
    Identity identity() const override { return counter_->identity(); }
    bool set_tag_sink(TagSink* sink) override { return counter_->set_tag_sink(sink); }

private:
    Counts spoil(Counts counts, double share) const {
        const Staged kind = staging_.kind;
        const auto change = [&](bool arm_a, bool arm_b, bool pairs, const auto& changed) {
            counts.singles_a = arm_a ? changed(*counts.singles_a) : counts.singles_a;
            counts.singles_b = arm_b ? changed(*counts.singles_b) : counts.singles_b;
            counts.coincidences = pairs ? changed(counts.coincidences) : counts.coincidences;
        };
        if (kind == Staged::tripped_a || kind == Staged::tripped_b) {
            change(kind == Staged::tripped_a, kind == Staged::tripped_b, true,
                   [&](double count) { return std::round(count * (1 - share)); });
            counts.accidentals = std::round(*counts.accidentals * (1 - share));
        } else if (kind <= Staged::burst_both) {
            change(kind != Staged::burst_b, kind != Staged::burst_a, kind == Staged::burst_both,
                   [&](double count) { return count + std::round(staging_.size.value_or(20000)); });
        } else if (kind == Staged::overflow) {
            counts.coincidences = staging_.size.value_or(65535);
        } else if (kind == Staged::zeros) {
            counts = {counts.dwell_s, 0, 0, 0, 0};
        } else if (kind == Staged::not_cleared && last_told_) {
            counts.coincidences += last_told_->coincidences;
            *counts.singles_a += *last_told_->singles_a;
            *counts.singles_b += *last_told_->singles_b;
            *counts.accidentals += *last_told_->accidentals;
        } else if (kind != Staged::not_cleared) {
            counts = (kind == Staged::frozen_counter ? last_told_ : last_seen_).value_or(counts);
        }
        return counts;
    }

    Staging staging_;
    std::shared_ptr<Counter> counter_;
    std::shared_ptr<const Clock> clock_;
    std::optional<Counts> last_seen_;
    std::optional<Counts> last_told_;
};

/// As a counter with one input for coincidences and none for singles.
class CoincidencesOnly final : public Counter {
public:
    explicit CoincidencesOnly(std::shared_ptr<Counter> counter) : counter_(std::move(counter)) {}

    Counts count(double dwell_s, const std::stop_token& stop) override {
        const Counts seen = counter_->count(dwell_s, stop);
        return {seen.dwell_s, seen.coincidences};
    }
    void reopen(const std::stop_token& stop) override { counter_->reopen(stop); }
    Identity identity() const override { return counter_->identity(); }

private:
    std::shared_ptr<Counter> counter_;
};

}  // namespace

void declare_mishap_settings(Schema& schema) {
    schema.add({
        {.key = "bench.simulator.gives_singles",
         .label = "Counter gives singles",
         .type = SettingType::flag,
         .default_value = true,
         .help = "Off, the counter reports coincidences alone.",
         .advanced = true},
        {.key = "bench.simulator.mishap",
         .label = "Mishap",
         .type = SettingType::choice,
         .default_value = "none",
         .choices = {staged_names.begin(), staged_names.end()},
         .help = "What goes wrong during the scan.",
         .advanced = true},
        {.key = "bench.simulator.mishap_at_s",
         .label = "Mishap begins",
         .unit = "s",
         .default_value = 100.0,
         .minimum = 0,
         .maximum = 1e9,
         .help = "The bench time at which it begins.",
         .advanced = true},
        {.key = "bench.simulator.mishap_lasts_s",
         .label = "Mishap lasts",
         .unit = "s",
         .minimum = 0,
         .maximum = 1e9,
         .help = "Unset, it is for good.",
         .advanced = true},
        {.key = "bench.simulator.mishap_size",
         .label = "Mishap size",
         .minimum = 0,
         .maximum = 1e15,
         .help =
             "Unset: a block passes 0 of the light and a knock 0.7 of the pairs; room light adds 3 "
             "times the singles and a burst 20000 clicks; the overflow word is 65535; a tilt is π "
             "rad "
             "across the field.",
         .advanced = true},
    });
}

std::shared_ptr<Optics> with_staged_mishap(const Settings& settings,
                                           std::shared_ptr<Optics> optics) {
    const Staging staging = read_staging(settings);
    if (staging.kind == Staged::none || staging.kind >= Staged::tripped_a) {
        return optics;
    }
    if (staging.kind == Staged::tilt && optics->needs_frames()) {
        throw InputError(
            "bench.simulator.mishap: a tilt can be staged only on the ideal bench. Choose "
            "knock, or set bench.simulator.mode to ideal.");
    }
    return std::make_shared<StagedOptics>(staging, std::move(optics));
}

std::shared_ptr<Counter> with_staged_mishap(const Settings& settings,
                                            std::shared_ptr<Counter> counter,
                                            std::shared_ptr<const Clock> clock) {
    if (const Staging staging = read_staging(settings); staging.kind >= Staged::tripped_a) {
        counter = std::make_shared<StagedCounter>(staging, std::move(counter), std::move(clock));
    }
    if (!settings.flag("bench.simulator.gives_singles")) {
        counter = std::make_shared<CoincidencesOnly>(std::move(counter));
    }
    return counter;
}

}  // namespace ghostphase
