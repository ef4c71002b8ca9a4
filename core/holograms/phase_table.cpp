#include "core/holograms/phase_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/error.hpp"
#include "core/base/geometry.hpp"
#include "core/base/text.hpp"
#include "core/base/text_encoding.hpp"
#include "core/formats/table_reader.hpp"

namespace ghostphase {
namespace {

constexpr std::size_t largest_file_bytes = std::size_t{1} << 20;
/// No panel has a longer stroke, so a wider span is not in radians.
constexpr double longest_stroke_rad = 16 * pi;
constexpr double shortest_stroke_rad = pi;
/// A noisy measurement steps back a little; a wrong column does so by much.
constexpr double largest_step_back_rad = 0.5;

struct Sample {
    double grey;
    double phase_rad;
};

std::vector<Sample> read_samples(const Path& file) {
    const std::string text = decode_text(read_file(file, largest_file_bytes));
    TableReader table(text, to_utf8(file));
    const int last = std::min(table.columns(), 2) - 1;
    const int phase_column = table.find_column("phase_rad").value_or(last);
    const int grey_column = table.find_column("grey").value_or(phase_column == 0 ? last : 0);
    std::vector<Sample> samples;
    while (table.next_row()) {
        const double grey =
            last == 0 ? static_cast<double>(samples.size()) : table.number(grey_column);
        samples.push_back({grey, table.number(phase_column)});
    }
    if (samples.size() < 2) {
        throw InputError(
            fmt::format("{}: a phase table needs at least two rows of grey and phase in radians.",
                        to_utf8(file)));
    }
    std::ranges::stable_sort(samples, {}, &Sample::grey);
    return samples;
}

void check_is_in_radians(const std::string& name, const std::vector<Sample>& samples) {
    const auto [lowest, highest] = std::ranges::minmax(samples, {}, &Sample::phase_rad);
    if (lowest.phase_rad == highest.phase_rad) {
        throw InputError(fmt::format(
            "{}: the table is constant at {}, so it cannot modulate the phase. Measure one with "
            "`ghostphase calibrate phase`.",
            name, lowest.phase_rad));
    }
    const bool are_whole = std::ranges::all_of(
        samples, [](const Sample& sample) { return is_whole(sample.phase_rad); });
    const bool has_every_level = samples.size() / 2 == 128 || samples.size() / 2 == 512;
    const bool is_named_so = name.ends_with(".lut") || name.ends_with(".blt");
    if (are_whole && has_every_level &&
        highest.phase_rad > (is_named_so ? longest_stroke_rad : 360)) {
        throw InputError(
            fmt::format("{}: this is a Meadowlark controller table, of drive values from {} to {}. "
                        "It belongs in the SLM's controller: load it there over USB with the "
                        "maker's program. Grey is then linear in phase, so leave `lut` unset.",
                        name, lowest.phase_rad, highest.phase_rad));
    }
    if (highest.phase_rad - lowest.phase_rad > longest_stroke_rad) {
        throw InputError(fmt::format(
            "{}: the phases run from {} to {}, which cannot be radians. Give grey in the first "
            "column and radians in the second.",
            name, lowest.phase_rad, highest.phase_rad));
    }
}

void check_greys(const std::string& name, const std::vector<Sample>& samples, int levels) {
    if (samples.front().grey != 0 || samples.back().grey > levels) {
        throw InputError(fmt::format(
            "{}: the greys run from {} to {}. They must start at 0, and this panel's end at {}.",
            name, samples.front().grey, samples.back().grey, levels - 1));
    }
    const auto twin = std::ranges::adjacent_find(samples, {}, &Sample::grey);
    if (twin != samples.end()) {
        throw InputError(fmt::format("{}: grey {} has two rows. Keep one.", name, twin->grey));
    }
}

/// Makes the phase start at 0 and rise. A fall by about 2π between neighbours is a wrap.
void straighten(const std::string& name, std::vector<Sample>& samples) {
    double previous_rad = samples.front().phase_rad;
    double total_rad = 0;
    for (Sample& sample : samples) {
        const double step_rad = sample.phase_rad - previous_rad;
        const bool is_wrap = samples.size() > 8 && std::abs(step_rad) > pi;
        total_rad += is_wrap ? wrap_phase(step_rad) : step_rad;
        previous_rad = std::exchange(sample.phase_rad, total_rad);
    }
    double reached_rad = 0;
    for (Sample& sample : samples) {
        sample.phase_rad *= total_rad < 0 ? -1 : 1;
        if (sample.phase_rad < reached_rad - largest_step_back_rad) {
            throw InputError(fmt::format(
                "{}: the phase turns back at grey {}. It must keep rising, or keep falling.", name,
                sample.grey));
        }
        reached_rad = std::max(reached_rad, sample.phase_rad);
    }
    if (reached_rad < shortest_stroke_rad) {
        throw InputError(
            fmt::format("{}: the phase spans only {:.3g} rad, too little for a grating. If it is "
                        "in waves or in units of π, convert it to radians.",
                        name, reached_rad));
    }
}

}  // namespace

std::vector<double> read_phase_table(const Path& file, int levels) {
    std::vector<Sample> samples = read_samples(file);
    check_is_in_radians(to_utf8(file), samples);
    check_greys(to_utf8(file), samples, levels);
    straighten(to_utf8(file), samples);

    std::vector<double> phases_rad;
    auto below = samples.begin();
    for (int grey = 0; grey < levels && grey <= samples.back().grey; ++grey) {
        while (below[1].grey < grey) {
            ++below;
        }
        const double share = (grey - below->grey) / (below[1].grey - below->grey);
        phases_rad.push_back(std::lerp(below->phase_rad, below[1].phase_rad, share));
    }
    return phases_rad;
}

void write_phase_table(const Path& file, std::span<const double> phase_by_grey_rad) {
    std::string text = "grey,phase_rad\n";
    for (std::size_t grey = 0; grey < phase_by_grey_rad.size(); ++grey) {
        text += fmt::format("{},{}\n", grey, format_number(phase_by_grey_rad[grey]));
    }
    replace_file(file, text);
}

}  // namespace ghostphase
