#include "core/judging/survey.hpp"

#include <algorithm>
#include <functional>

#include "core/base/text.hpp"
#include "core/judging/gate_physics.hpp"

namespace ghostphase {
namespace {

using CountOf = std::function<double(const Counts&)>;

/// The power of a frame's share that a rate goes with: 1 if it follows the frame, 0 if it does not,
/// and negative if it follows the frame before.
struct Power {
    double value = 0;
    double error = 0;

    bool is_above(double least) const { return value > least && value > 4 * error; }
    bool is_below(double most) const { return value < most && value < -5 * error; }
};

std::optional<Power> power_of(std::span<const Record> records, const CountOf& count_of,
                              double (*share_of)(const Measurement&)) {
    std::vector<double> powers;
    double shot_variance = 0;
    for (std::size_t i = 1; i < records.size(); ++i) {
        const Record& before = records[i - 1];
        const Record& now = records[i];
        const double contrast = std::log(share_of(now.measurement) / share_of(before.measurement));
        if (std::abs(contrast) > 0.3 && std::abs(contrast) < 3) {
            const double first = count_of(before.counts) + 1;
            const double second = count_of(now.counts) + 1;
            powers.push_back(
                std::log(second * before.counts.dwell_s / (first * now.counts.dwell_s)) / contrast);
            shot_variance += (1 / first + 1 / second) / squared(contrast);
        }
    }
    constexpr std::size_t fewest_pairs = 8;
    if (powers.size() < fewest_pairs) {
        return std::nullopt;
    }
    const auto pairs = static_cast<double>(powers.size());
    const double value = middle_of(powers);
    for (double& power : powers) {
        power = std::abs(power - value);
    }
    const double spread = std::max(1.5 * middle_of(powers), std::sqrt(shot_variance / pairs));
    return Power{value, 1.25 * spread / std::sqrt(pairs)};
}

double middle_over(std::span<const Record> records,
                   const std::function<double(const Record&)>& value_of) {
    std::vector<double> values(records.size());
    std::ranges::transform(records, values.begin(), value_of);
    return middle_of(std::move(values));
}

bool echoes_pairs(std::span<const Record> records, const Survey& survey) {
    const auto ratio = [&](const Record& record) {
        return survey.singles_b(record.counts).value_or(0) / (record.counts.coincidences + 1e-9);
    };
    const auto pairs_hz = [](const Record& r) { return r.counts.coincidences / r.counts.dwell_s; };
    const auto [dimmest, brightest] = std::ranges::minmax(records, {}, pairs_hz);
    const double usual = middle_over(records, ratio);
    // Two steps alone differ by the same factor of 2 in both, on any bench.
    return usual > 0 && pairs_hz(brightest) > 2.5 * pairs_hz(dimmest) &&
           std::ranges::all_of(records, [&](const Record& record) {
               return std::abs(ratio(record) / usual - 1) < 0.1;
           });
}

void survey_arm_a(std::span<const Record> records, Survey& survey) {
    const auto rate_hz = [&](const Record& record) {
        return survey.singles_a(record.counts).value_or(0) / record.counts.dwell_s;
    };
    const double level_hz = middle_over(records, rate_hz);
    if (level_hz <= 0) {
        return;
    }
    // A pump that drifts fast is followed from where it begins, and counts as scatter until then.
    const double spread = 1.5 * middle_over(records, [&](const Record& record) {
                              return std::abs(rate_hz(record) / level_hz - 1);
                          });
    const double shot_variance =
        1 / (level_hz * middle_over(records, [](const Record& r) { return r.counts.dwell_s; }));
    survey.singles_a_hz = level_hz;
    survey.singles_a_scatter = 1.3 * std::sqrt(std::max(squared(spread) - shot_variance, 0.0));
}

/// Whether, somewhere, a count differs from the one before by about its shot noise or more, without
/// being a leap.
bool has_shot_noise(std::span<const Record> records, const Survey& survey) {
    int wiggles = 0;
    double last_step = 0;
    for (std::size_t i = 1; i < records.size(); ++i) {
        const Counts& now = records[i].counts;
        const Counts& before = records[i - 1].counts;
        const double count = survey.singles_a(now).value_or(0);
        const double step =
            count - survey.singles_a(before).value_or(0) * now.dwell_s / before.dwell_s;
        if (squared(step) > 0.04 * count + 1 &&
            std::abs(step) < 0.1 * count + 4 * std::sqrt(count)) {
            wiggles += step * last_step < 0 ? 1 : 0;
            last_step = step;
        }
    }
    return survey.is_whole && wiggles > 0;
}

bool keeps_adding(std::span<const Record> records, const Survey& survey, Mishap earlier_flaw) {
    const auto total = [&](const Record& record) {
        return survey.singles_a(record.counts).value_or(record.counts.coincidences);
    };
    const bool rises =
        std::ranges::adjacent_find(records, std::greater_equal(), total) == records.end();
    return rises &&
           (earlier_flaw == Mishap::not_cleared || total(records.back()) > 4 * total(records[1]));
}

/// Of the open mask's gates, the one that agrees best with the other masks.
void survey_pairs(std::span<const Record> records, Survey& survey) {
    survey.reference = records.front().measurement.reference;
    std::vector<double> open_hz;
    std::vector<double> implied_hz;
    std::vector<double> all_hz;
    for (const Record& record : records) {
        const Measurement& gate = record.measurement;
        const Counts& counts = record.counts;
        const double rate_hz = counts.coincidences / counts.dwell_s;
        const double singles = survey.singles_a(counts).value_or(0);
        const bool is_lit =
            rates_agree(singles, counts.dwell_s, survey.singles_a_hz * counts.dwell_s,
                        counts.dwell_s, 0.1 + 5 * survey.singles_a_scatter);
        all_hz.push_back(rate_hz);
        if (gate.reference != survey.reference || !is_lit) {
            continue;
        }
        if (gate.mask == 0 && reference_share(gate) > 0.9) {
            open_hz.push_back(rate_hz);
        } else if (gate.mask != 0 && gate.step.alpha > 0.2) {
            implied_hz.push_back((counts.coincidences + 3) / counts.dwell_s /
                                 reference_share(gate));
        }
    }
    std::ranges::sort(all_hz, std::greater());
    survey.brightest_hz = all_hz[1];
    if (open_hz.empty()) {
        return;
    }
    const double rest_hz = implied_hz.size() >= 4 ? middle_of(implied_hz) : middle_of(open_hz);
    const double nearest_hz = std::ranges::min(open_hz, {}, [&](double rate_hz) {
        return std::abs(std::log((rate_hz + 1e-9) / rest_hz));
    });
    // On average a mask passes at least the reference's own light.
    survey.open_pairs_hz = nearest_hz > 5 * rest_hz ? rest_hz : nearest_hz;
    survey.brightest_hz = std::max(survey.brightest_hz, *survey.open_pairs_hz);
}

Mishap flaw_in(const Survey& survey, const std::optional<Power>& arm_b,
               const std::optional<Power>& pairs) {
    if (arm_b ? arm_b->is_below(-0.1) : pairs && pairs->is_below(-0.4)) {
        return Mishap::lag;
    }
    const bool arm_b_is_still =
        arm_b && arm_b->error < 0.02 && std::abs(arm_b->value) < 3 * arm_b->error;
    const bool pairs_are_still = pairs && pairs->error < 0.15 && pairs->value < 3 * pairs->error;
    return survey.is_noisy && arm_b_is_still && pairs_are_still ? Mishap::frozen_slm : Mishap::none;
}

}  // namespace

Survey survey_bench(std::span<const Record> records, Mishap earlier_flaw) {
    Survey survey;
    const auto column = [&](std::optional<double> Counts::* singles) {
        const CountOf count_of = [=](const Counts& counts) {
            return (counts.*singles).value_or(0);
        };
        const bool is_given =
            middle_over(records, [&](const Record& r) { return count_of(r.counts); }) > 0;
        return is_given ? power_of(records, count_of, open_share) : std::nullopt;
    };
    std::optional<Power> arm_b = column(&Counts::singles_b);
    if (const auto arm_a = column(&Counts::singles_a);
        arm_a && arm_a->is_above(0.3) && !(arm_b && arm_b->is_above(0.1))) {
        survey.arms_are_swapped = true;
        arm_b = arm_a;
    }
    if (echoes_pairs(records, survey)) {
        survey.arm_b_echoes_pairs = true;
        arm_b.reset();
    }
    survey.is_whole = std::ranges::all_of(
        records, [](const Record& record) { return is_whole(record.counts.coincidences); });
    survey.singles_bound_pairs = middle_over(records, [](const Record& record) {
                                     return has_more_pairs_than_singles(record.counts) ? 1 : 0;
                                 }) == 0;
    survey_arm_a(records, survey);
    survey.is_noisy = has_shot_noise(records, survey);
    if (arm_b) {
        survey.depth = std::clamp(2 - 2 * std::pow(0.5, arm_b->value), 0.0, 1.0);
    }
    survey.open_singles_b_hz = middle_over(records, [&](const Record& record) {
        const double passed =
            std::lerp(1, open_share(record.measurement), survey.depth.value_or(1));
        return survey.singles_b(record.counts).value_or(0) / record.counts.dwell_s /
               (passed + 1e-9);
    });
    survey_pairs(records, survey);

    const auto pairs = power_of(
        records, [](const Counts& counts) { return std::abs(counts.coincidences); },
        reference_share);
    survey.flaw = keeps_adding(records, survey, earlier_flaw) ? Mishap::not_cleared
                                                              : flaw_in(survey, arm_b, pairs);
    if (survey.flaw == Mishap::frozen_slm &&
        repeats_exactly(records[records.size() - 2].counts, records.back().counts)) {
        survey.flaw = Mishap::frozen_counter;
    }
    // After trouble, it is not enough that none is seen.
    const bool is_followed = (arm_b && arm_b->is_above(0.1)) || (pairs && pairs->is_above(0.3));
    if (survey.flaw == Mishap::none && !is_followed) {
        survey.flaw = earlier_flaw;
    }
    return survey;
}

}  // namespace ghostphase
