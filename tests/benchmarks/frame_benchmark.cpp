// The time to draw a 1920 × 1080 mask frame, as `copies`: a multiple of the time to copy one.

#include <benchmark/benchmark.h>

#include <cmath>
#include <ctime>
#include <random>

#include "core/base/geometry.hpp"
#include "core/holograms/hologram_renderer.hpp"
#include "core/measurement/mask_pattern.hpp"

namespace ghostphase {
namespace {

struct Case {
    MaskSet masks{.size = 64};
    bool is_calibrated = false;
    bool has_reference = false;
    bool has_new_levels = false;  ///< in every frame, so that no layer can be kept
    PixelFormat format = PixelFormat::grey_8_bit;
    double rotation_deg = 0;
};

SlmProfile make_profile(const Case& test, std::mt19937& random) {
    SlmProfile profile{.format = test.format, .rotation_deg = test.rotation_deg};
    if (test.is_calibrated) {
        Image<Turns> correction(profile.size_px.width, profile.size_px.height);
        std::ranges::generate(correction, std::ref(random));
        profile.correction = std::make_shared<WavefrontCorrection>(std::move(correction));
        const int levels = level_count(test.format);
        for (int grey = 0; grey < levels; ++grey) {
            profile.phase_by_grey_rad.push_back(7 * std::pow(1.0 * grey / levels, 1.3));
        }
    }
    return profile;
}

template <typename Work>
double cpu_time_of(int repeats, Work work) {
    const std::clock_t start = std::clock();
    for (int i = 0; i < repeats; ++i) {
        work();
        benchmark::ClobberMemory();
    }
    return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

void mask_frame(benchmark::State& state, const Case& test) {
    std::mt19937 random(1);
    HologramRenderer renderer(make_profile(test, random));
    RealImage reference_rad(test.masks.size, test.masks.size);
    std::ranges::generate(reference_rad,
                          [&] { return std::uniform_real_distribution(-pi, pi)(random); });
    const auto base = test.has_reference ? reference_base(reference_rad) : nullptr;
    const std::vector<Step>& steps = fixed_protocol("cos-sin").steps;

    // As in a scan, one frame is held while the next is drawn.
    std::shared_ptr<const Frame> held;
    int count = 0;
    const auto draw = [&] {
        Step step = steps[++count % 2];
        if (test.has_new_levels) {
            step = {0.2 + 0.001 * (count % 200), 0.6, 0};
        }
        const int mask = 1 + 37 * (count / 2) % (test.masks.pixel_count() - 1);
        held = renderer.render(mask_pattern(test.masks, mask, step, base));
    };
    cpu_time_of(4, draw);
    const Frame source = *held;
    Frame target = source;
    benchmark::DoNotOptimize(target.bytes_at(0, 0));

    constexpr int batch = 20;
    double frame_s = 0;
    double copy_s = 0;
    for ([[maybe_unused]] auto round : state) {
        frame_s += cpu_time_of(batch, draw);
        copy_s += cpu_time_of(batch, [&] { target = source; });
    }
    const double frames = static_cast<double>(batch * state.iterations());
    state.counters["frame_us"] = 1e6 * frame_s / frames;
    state.counters["copy_us"] = 1e6 * copy_s / frames;
    state.counters["copies"] = frame_s / copy_s;
}

BENCHMARK_CAPTURE(mask_frame, plain, Case{});
BENCHMARK_CAPTURE(mask_frame, correction_and_table, Case{.is_calibrated = true});
BENCHMARK_CAPTURE(mask_frame, with_reference, Case{.is_calibrated = true, .has_reference = true});
BENCHMARK_CAPTURE(mask_frame, size_512, Case{.masks = {.size = 512}, .is_calibrated = true});
BENCHMARK_CAPTURE(mask_frame, random_64, Case{.masks = {MaskFamily::random, 64}});
BENCHMARK_CAPTURE(mask_frame, random_128, Case{.masks = {MaskFamily::random, 128}});
BENCHMARK_CAPTURE(mask_frame, santec,
                  Case{.is_calibrated = true, .format = PixelFormat::santec_10_bit});
BENCHMARK_CAPTURE(mask_frame, rotated_2_deg, Case{.is_calibrated = true, .rotation_deg = 2});
BENCHMARK_CAPTURE(mask_frame, new_levels,
                  Case{.is_calibrated = true, .has_reference = true, .has_new_levels = true});

}  // namespace
}  // namespace ghostphase
