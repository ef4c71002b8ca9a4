// What judging adds to a simulated 128 × 128 scan, in processor time.

#include <benchmark/benchmark.h>

#include <ctime>

#include "core/judging/verdict.hpp"
#include "core/results/session_result.hpp"
#include "core/scan/referee.hpp"
#include "core/scan/scan.hpp"
#include "core/session/layout.hpp"
#include "drivers/files/library_codecs.hpp"
#include "drivers/open_bench.hpp"
#include "tests/support/paths.hpp"

namespace ghostphase {
namespace {

double processor_s(const std::function<void()>& work) {
    const std::clock_t begin = std::clock();
    work();
    return static_cast<double>(std::clock() - begin) / CLOCKS_PER_SEC;
}

void pass_rows(const ScanData& whole, ScanData& growing, bool judges) {
    Referee referee(growing, judges);
    for (const Record& record : whole.records) {
        benchmark::DoNotOptimize(referee.next(growing));
        growing.records.push_back(record);
        benchmark::DoNotOptimize(referee.take_in(growing));
    }
    benchmark::DoNotOptimize(judge(whole, judges));
}

/// Two whole scans differ by more than 2 % by chance, so the judging is also timed by itself: row
/// by row as the scan does it, and once more as the reconstruction does.
void judging_share(benchmark::State& state) {
    Settings settings(full_schema());
    settings.set("scan.size", 128);
    std::array<double, 2> scan_s = {1e9, 1e9};
    std::array<double, 2> rows_s = scan_s;
    for ([[maybe_unused]] const auto iteration : state) {
        const test::ScratchFolder scratch;
        for (const bool judges : {false, true}) {
            const Path folder = scratch / (judges ? "judged" : "believed");
            settings.set("scan.reject_outliers", judges);
            scan_s.at(judges ? 1 : 0) = std::min(
                scan_s.at(judges ? 1 : 0), processor_s([&] {
                    Scan::start(open_bench(settings, library_codecs()), settings, folder,
                                library_codecs())
                        ->wait();
                    const SessionResult done(folder, full_schema(), library_codecs(), {});
                    write_result_files(result_folder(folder), done.bundle, library_codecs());
                }));
        }
        const ScanData whole = read_session(scratch / "judged").data;
        ScanData growing = whole;
        for (const bool judges : {false, true}) {
            growing.records.clear();
            double& least_s = rows_s.at(judges ? 1 : 0);
            least_s = std::min(least_s, processor_s([&] { pass_rows(whole, growing, judges); }));
        }
    }
    state.counters["scan_ms"] = 1e3 * scan_s[0];
    state.counters["judging_percent"] = 100 * (rows_s[1] - rows_s[0]) / scan_s[0];
    state.counters["whole_scans_percent"] = 100 * (scan_s[1] / scan_s[0] - 1);
}

BENCHMARK(judging_share)->Iterations(7)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace ghostphase
