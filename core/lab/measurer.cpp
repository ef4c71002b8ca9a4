#include "core/lab/measurer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/bench/bench_settings.hpp"
#include "core/holograms/hologram_renderer.hpp"

namespace ghostphase {
namespace {

constexpr double longest_idle_s = 30;
constexpr double longest_single_gate_s = 3600;

void check_transmission(const ComplexImage& cells, char slm) {
    if (cells.empty() || cells.width() != cells.height()) {
        throw InputError(fmt::format("The pattern of SLM {} is {} × {}. Make it square.", slm,
                                     cells.height(), cells.width()));
    }
    for (std::size_t i = 0; i < cells.size(); ++i) {
        // With room for the rounding of single precision. A NaN fails too.
        if (!(std::norm(cells[i]) <= 1 + 1e-5)) {
            throw InputError(
                fmt::format("The pattern of SLM {} has a magnitude of {:g} at [{}, {}], but a "
                            "transmission's is "
                            "at most 1. Give a phase as exp(1j * phase).",
                            slm, std::abs(cells[i]), i / cells.width(), i % cells.width()));
        }
    }
}

void check_fit(const ComplexImage& cells, const SlmProfile& profile) {
    if (cells.width() > profile.field_px) {
        throw InputError(fmt::format(
            "A pattern of {0} × {0} is finer than the {1} pixels of {2}.field_px. Make it smaller.",
            cells.width(), profile.field_px, profile.key));
    }
}

bool is_same_bench(const Settings& first, const Settings& second) {
    return std::ranges::all_of(first.schema().specs(), [&](const SettingSpec& spec) {
        return !is_below(spec.key, "bench") ||
               (!first.is_given(spec.key) && !second.is_given(spec.key)) ||
               first.value(spec.key) == second.value(spec.key);
    });
}

}  // namespace

Measurer::Measurer(BenchKeeper& keeper, const PostToMainThread& post)
    : keeper_(keeper),
      on_wanted_(keeper.wanted.add([this] { give_bench_back(); })),
      idle_watch_(post),
      worker_(post) {}

void Measurer::stop() {
    worker_.request_stop();
    give_bench_back();
}

void Measurer::interrupt() {
    is_interrupted_ = true;
    stop();
}

void Measurer::give_bench_back() {
    if (!is_active()) {
        idle_watch_.abandon();
        shown_ = {};
        loan_.reset();
    }
}

void Measurer::open(const Settings& settings) {
    Settings bench(settings.shared_schema());
    bench.take_section("bench", settings);
    bench.set("scan.size", 2);
    if (is_simulated(bench)) {
        // Or a bench that is opened again would repeat its noise.
        constexpr auto key = "bench.simulator.seed";
        bench.set(key, SettingValue(std::fmod(bench.number(key) + 1000003.0 * openings_,
                                              bench.schema().at(key).maximum + 1)));
    }
    loan_ = keeper_.borrow("a script's measurements", bench);
    opened_with_ = settings;
    ++openings_;
    since_last_gate_.set_now(0);
    watch_idleness();
}

void Measurer::watch_idleness() {
    const double left_s = longest_idle_s - (is_active() ? 0 : since_last_gate_.now_s());
    if (left_s <= 0) {
        give_bench_back();
        return;
    }
    idle_watch_.run([left_s](const std::stop_token& stop) { SteadyClock().wait(left_s, stop); },
                    [this](const std::exception_ptr& /*none*/) { watch_idleness(); });
}

void Measurer::start(const Settings& settings, std::array<ComplexImage, 2> transmissions,
                     double dwell_s, Reply reply) {
    check_transmission(transmissions[0], 'A');
    check_transmission(transmissions[1], 'B');
    if (!(dwell_s >= 1e-6 && dwell_s <= longest_single_gate_s)) {
        throw InputError(fmt::format("dwell_s is {}, but must be a number from 1e-06 to {} s.",
                                     dwell_s, longest_single_gate_s));
    }
    if (is_active()) {
        keeper_.require_free();
    }
    // An interruption is not kept for a script that comes much later.
    if (std::exchange(is_interrupted_, false) && since_last_gate_.now_s() < longest_idle_s) {
        throw Cancelled();
    }
    if (!loan_ || !is_same_bench(*opened_with_, settings)) {
        open(settings);
    }
    const Bench& bench = loan_->bench;
    check_fit(transmissions[0], bench.slm_a.renderer->profile());
    check_fit(transmissions[1], bench.slm_b.renderer->profile());
    bench.counter->gate_cost_s(dwell_s);  // refuses a gate that the device cannot make

    const auto counts = std::make_shared<Counts>();
    worker_.run(
        [this, &bench, counts, dwell_s,
         wanted = std::move(transmissions)](const std::stop_token& stop) {
            for (const std::size_t arm : {0, 1}) {
                const Slm& slm = arm == 0 ? bench.slm_a : bench.slm_b;
                if (wanted.at(arm) != shown_.at(arm)) {
                    slm.display->show(slm.prepare(still_pattern(wanted.at(arm))), stop);
                    shown_.at(arm) = wanted.at(arm);
                }
            }
            *counts = bench.settle_and_count(dwell_s, stop);
        },
        [this, counts, reply = std::move(reply)](const std::exception_ptr& failure) {
            since_last_gate_.set_now(0);
            if (failure) {
                is_interrupted_ = false;
                give_bench_back();  // the next gate opens the devices afresh
            }
            reply(*counts, failure);
            finished.notify();
        });
    started.notify();
}

}  // namespace ghostphase
