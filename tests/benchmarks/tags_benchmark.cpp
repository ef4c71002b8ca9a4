#include <benchmark/benchmark.h>

#include <array>
#include <bit>
#include <deque>
#include <random>
#include <sstream>

#include "core/counting/coincidences.hpp"
#include "core/counting/files/tag_file.hpp"
#include "core/counting/pair_counter.hpp"
#include "core/counting/t2_decoder.hpp"
#include "core/counting/t3_decoder.hpp"

namespace ghostphase {
namespace {

constexpr std::int64_t period_ps = 1 << 25;

struct Stream {
    double mean_gap_ps;
    double paired_share;  ///< of the events, which give a tag on both channels
    double window_ps;
};

/// Like a recording of two detectors; most tags with a partner; some twenty partners for each.
constexpr Stream sparse{2.6e6, 0.002, 3000};
constexpr Stream paired{2.5e4, 0.9, 3000};
constexpr Stream crowded{1.25e4, 0.0, 500'000};

/// HydraHarp v2 records with a tick of 1 ps.
std::vector<std::uint32_t> make_records(const Stream& stream) {
    std::mt19937_64 random(1);
    std::exponential_distribution<double> gap(1 / stream.mean_gap_ps);
    std::bernoulli_distribution is_pair(stream.paired_share);
    std::vector<std::uint32_t> records;
    std::int64_t field = 0;
    const auto click = [&](std::uint32_t input, double after_ps) {
        field += static_cast<std::int64_t>(after_ps);
        if (field >= period_ps) {
            records.push_back(0xFE000000 | field / period_ps);
            field %= period_ps;
        }
        records.push_back(input << 25 | field);
    };
    while (records.size() < 4'000'000) {
        const std::uint32_t input = random() % 2;
        click(input, gap(random));
        if (is_pair(random)) {
            click(1 - input, static_cast<double>(random() % 500));
        }
    }
    return records;
}

std::string ptu_bytes(std::span<const std::uint32_t> records) {
    std::string bytes = "PQTTTR";
    bytes.resize(16);
    const auto add_entry = [&](std::string name, std::uint64_t type, std::uint64_t value) {
        name.resize(32);
        const std::array<std::uint64_t, 2> rest{type << 32 | 0xFFFFFFFF, value};
        bytes.append(name).append(reinterpret_cast<const char*>(rest.data()), sizeof rest);
    };
    add_entry("TTResultFormat_TTTRRecType", 0x10000008, 0x01010204);
    add_entry("MeasDesc_GlobalResolution", 0x20000008, std::bit_cast<std::uint64_t>(1e-12));
    add_entry("Header_End", 0xFFFF0008, 0);
    return bytes.append(reinterpret_cast<const char*>(records.data()), records.size_bytes());
}

/// One record at a time, with a queue of recent tags for each channel. It gives no accidentals.
std::uint64_t count_plainly(std::span<const std::uint32_t> records, std::int64_t half_window_ps) {
    std::array<std::deque<std::int64_t>, 2> recent;
    std::int64_t base_ps = 0;
    std::uint64_t pairs = 0;
    for (const std::uint32_t record : records) {
        const std::uint32_t code = record >> 25;
        const std::int64_t field = record % period_ps;
        if (code == 0x7F) {
            base_ps += field * period_ps;
            continue;
        }
        auto& others = recent[1 - code];
        while (!others.empty() && others.front() < base_ps + field - half_window_ps) {
            others.pop_front();
        }
        pairs += others.size();
        recent[code].push_back(base_ps + field);
    }
    return pairs;
}

template <typename Count>
void time_counting(benchmark::State& state, const Stream& stream,
                   const std::vector<std::uint32_t>& records, Count count) {
    std::uint64_t pairs = 0;
    for ([[maybe_unused]] auto _ : state) {
        pairs = count();
    }
    if (pairs != count_plainly(records, static_cast<std::int64_t>(stream.window_ps / 2))) {
        state.SkipWithError("The count differs from that of the plain loop.");
    }
    state.SetItemsProcessed(state.iterations() * std::ssize(records));
    state.counters["pairs_per_record"] = static_cast<double>(pairs) / records.size();
}

void tags_plain(benchmark::State& state, const Stream& stream) {
    const auto records = make_records(stream);
    time_counting(state, stream, records, [&] {
        return count_plainly(records, static_cast<std::int64_t>(stream.window_ps / 2));
    });
}

/// The path of a live PicoQuant driver.
void tags_engine(benchmark::State& state, const Stream& stream) {
    const auto records = make_records(stream);
    time_counting(state, stream, records, [&] {
        T2Decoder decoder(T2Format::hydraharp_v2, 1, 1, 2);
        CoincidenceEngine engine({.window_ps = stream.window_ps});
        for (std::span rest = records; !rest.empty();) {
            const std::size_t count = std::min<std::size_t>(rest.size(), 4096);
            engine.add(decoder.decode(rest.first(count)));
            rest = rest.subspan(count);
        }
        return engine.finish().coincidences;
    });
}

/// The path of `count`, with the file in memory.
void tags_file(benchmark::State& state, const Stream& stream) {
    const auto records = make_records(stream);
    std::istringstream file(ptu_bytes(records));
    time_counting(state, stream, records, [&] {
        file.clear();
        PairCounter engine({.window_ps = stream.window_ps});
        read_tag_stream(file.seekg(0), "memory", {}, engine);
        return engine.finish().coincidences;
    });
}

/// The same number of records on the same channels, with the same share of overflows: the bits of
/// a T2 time serve as a delay and a sync number.
template <class Decoder>
void tags_decode(benchmark::State& state, const Decoder& fresh) {
    const auto records = make_records(sparse);
    for ([[maybe_unused]] auto _ : state) {
        Decoder decoder = fresh;
        for (std::span rest = records; !rest.empty();) {
            const std::size_t count = std::min<std::size_t>(rest.size(), 4096);
            benchmark::DoNotOptimize(decoder.decode(rest.first(count)));
            rest = rest.subspan(count);
        }
    }
    state.SetItemsProcessed(state.iterations() * std::ssize(records));
}

BENCHMARK_CAPTURE(tags_decode, t2, T2Decoder(T2Format::hydraharp_v2, 1, 1, 2));
BENCHMARK_CAPTURE(tags_decode, t3, T3Decoder(T2Format::hydraharp_v2, 12'512.5877, 16, 1, 2));
BENCHMARK_CAPTURE(tags_plain, sparse, sparse);
BENCHMARK_CAPTURE(tags_engine, sparse, sparse);
BENCHMARK_CAPTURE(tags_file, sparse, sparse);
BENCHMARK_CAPTURE(tags_plain, paired, paired);
BENCHMARK_CAPTURE(tags_engine, paired, paired);
BENCHMARK_CAPTURE(tags_file, paired, paired);
BENCHMARK_CAPTURE(tags_plain, crowded, crowded);
BENCHMARK_CAPTURE(tags_engine, crowded, crowded);
BENCHMARK_CAPTURE(tags_file, crowded, crowded);

}  // namespace
}  // namespace ghostphase
