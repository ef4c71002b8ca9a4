#include "core/judging/symptoms.hpp"

#include <algorithm>

namespace ghostphase {
namespace {

constexpr Mark doubtful(Mishap mishap) {
    return {mishap, Grade::doubtful};
}

constexpr Mark spoiled(Mishap mishap) {
    return {mishap, Grade::spoiled};
}

bool is_near(double count, const Forecast& forecast, double slack) {
    return std::abs(count - forecast.mean) <= 6 * forecast.sigma() + slack * forecast.mean;
}

/// What no light can explain.
Mark counter_symptom(const Expectation& expected, const Sighting& before, const Sighting& now) {
    const auto& [singles_a, singles_b, pairs, dwell_s] = now.gate;
    const auto is_full = [](const Forecast& count) {
        return is_overflow_word(count.count) && !count.is_within(6);
    };
    const auto is_zero = [](const Forecast& count) { return count.count == 0 && count.mean > 30; };
    if (pairs.count == 0 && is_zero(singles_a) && singles_b.count == 0) {
        return spoiled(Mishap::zeros);
    }
    if (expected.survey().singles_bound_pairs && has_more_pairs_than_singles(now.record.counts)) {
        return spoiled(is_zero(singles_a) || is_zero(singles_b) ? Mishap::zeros : Mishap::overflow);
    }
    if (is_full(pairs) || is_full(singles_a) || is_full(singles_b)) {
        return doubtful(Mishap::overflow);
    }
    if (singles_a.is_given() && singles_a.count > 1.3 * singles_a.mean &&
        !singles_a.is_within(12) &&
        is_near(singles_a.count - before.gate.singles_a.count, singles_a, 0.05)) {
        return spoiled(Mishap::not_cleared);
    }
    if (!singles_a.is_given() && pairs.count > 2.8 * pairs.mean &&
        pairs.count > 1.2 * expected.brightest_hz() * dwell_s && !pairs.is_within(12) &&
        before.gate.pairs.excess() > 0.4 * before.gate.pairs.mean &&
        expected.open_hz() * dwell_s > 1.3 * pairs.mean &&
        pairs.count - before.gate.pairs.count > pairs.mean / 2 &&
        is_near(pairs.count - before.gate.pairs.count, pairs, 0.05)) {
        return doubtful(Mishap::not_cleared);
    }
    return {};
}

/// Arm B alone is off. It may be showing what an earlier frame passed.
Mark arm_b_symptom(const Expectation& expected, const Sighting& before, const Sighting& now) {
    const Forecast& singles = now.gate.singles_b;
    const Forecast& earlier = before.gate.singles_b;
    const auto fits = [&](double count) {
        return rates_agree(singles.count, now.gate.dwell_s, count, before.gate.dwell_s, 0.12);
    };
    const double passed = singles.count / singles.mean * open_share(now.record.measurement);
    if (expected.survey().depth.value_or(1) > 0.2 && passed > 0.3 && passed < 1.2) {
        if (fits(earlier.count)) {
            return doubtful(Mishap::frozen_slm);
        }
        if (fits(earlier.mean)) {
            return doubtful(Mishap::lag);
        }
    }
    const Mishap mishap = singles.excess() > 0 ? Mishap::burst_b : Mishap::arm_b_dark;
    // A narrow beam can fall on a mask's open cells, or on its closed ones.
    const bool may_be_the_beam = expected.range_of_arm_b(now.record, now.gate, true).holds(1) &&
                                 passed > 0.05 && passed < 1.02 && now.gate.pairs.count > 0;
    return {mishap, may_be_the_beam ? Grade::odd : Grade::doubtful};
}

/// A mask's balance may hide much of a change, but only the coarsest can hide exactly all of it.
bool has_not_moved(const Expectation& expected, const Sighting& before, const Sighting& now) {
    const Forecast& singles = now.gate.singles_b;
    return expected.arm_b_follows() && std::abs(singles.excess()) > 0.25 * singles.mean &&
           !singles.is_within(6) && expected.series().gates > 0 &&
           expected.coarseness(now.record.measurement.mask) < 1 &&
           rates_agree(singles.count, now.gate.dwell_s, before.gate.singles_b.count,
                       before.gate.dwell_s, 4 * expected.jitter()) &&
           !rates_agree(singles.mean, now.gate.dwell_s, before.gate.singles_b.mean,
                        before.gate.dwell_s, 0.2);
}

Mark singles_symptom(const Expectation& expected, const Sighting& before, const Sighting& now) {
    const Forecast& singles_a = now.gate.singles_a;
    const Forecast& singles_b = now.gate.singles_b;
    if (expected.range_of_arm_a(now.gate).holds(1)) {
        if (has_not_moved(expected, before, now)) {
            return doubtful(Mishap::frozen_slm);
        }
        return expected.range_of_arm_b(now.record, now.gate).holds(1)
                   ? Mark()
                   : arm_b_symptom(expected, before, now);
    }
    if (before.gate.dwell_s != now.gate.dwell_s &&
        is_near(singles_a.count, before.gate.singles_a, 0.002)) {
        return doubtful(Mishap::lag);
    }
    const bool arm_b_too = !singles_b.is_given() ||
                           (!singles_b.is_within(4) && singles_b.excess() / singles_a.excess() >
                                                           0.3 * singles_b.mean / singles_a.mean);
    if (singles_a.excess() < 0) {
        return doubtful(arm_b_too ? Mishap::no_light : Mishap::arm_a_dark);
    }
    return doubtful(arm_b_too ? Mishap::burst : Mishap::burst_a);
}

/// Pick-up on both cables adds the same number to all three counts, where a strong coefficient adds
/// to the coincidences alone.
Mark burst_symptom(const Expectation& expected, const Sighting& now) {
    const auto& [singles_a, singles_b, pairs, dwell_s] = now.gate;
    const double weight_a = singles_a.is_given() ? 1 / singles_a.variance : 0;
    const double weight_b =
        singles_b.is_given()
            ? 1 / (singles_b.variance + squared(expected.swing_of_arm_b(now.record, now.gate)))
            : 0;
    if (weight_a + weight_b == 0 || pairs.excess() <= 0 ||
        (pairs.is_within(4) && squared(pairs.excess()) < 100 * pairs.mean)) {
        return {};
    }
    const double sigma = 1 / std::sqrt(weight_a + weight_b);
    const double added =
        (weight_a * singles_a.excess() + weight_b * singles_b.excess()) * squared(sigma);
    // A beam's shape moves arm B alone, and a pump that flickers moves all in proportion.
    const bool is_alike = added > 0.4 * pairs.excess() && added < 3 * pairs.excess() + 4 * sigma &&
                          (!singles_a.is_given() || singles_a.excess() > 2 * singles_a.sigma());
    if (!is_alike || added < 3.8 * sigma) {
        return {};
    }
    return {Mishap::burst, added > 4.8 * sigma ? Grade::doubtful : Grade::odd};
}

Mark open_mask_symptom(const Expectation& expected, const Sighting& now) {
    const Forecast& pairs = now.gate.pairs;
    const double root = std::sqrt(std::max(pairs.count, 0.0));
    const double open = expected.open_hz() * now.gate.dwell_s;
    if (open == 0) {
        // The first gate under a new reference pattern: the mask is passive.
        const double brightest = expected.brightest_hz() * now.gate.dwell_s;
        return root > std::sqrt(8 * brightest) + 4 ? Mark{Mishap::odd_count, Grade::odd} : Mark();
    }
    if (expected.series().gates == 0 && reference_share(now.record.measurement) < 0.9) {
        return root > 1.2 * std::sqrt(open) + 4 ? doubtful(Mishap::open_mask_differs) : Mark();
    }
    const double off = std::abs(root - std::sqrt(pairs.mean)) - 4;
    if (off < (0.1 + 3 * expected.jitter()) * std::sqrt(open)) {
        return {};
    }
    if (root < 0.3 * std::sqrt(pairs.mean)) {
        return doubtful(Mishap::no_pairs);
    }
    // The coupling wanders, so only a gross change counts against a gate that is not taken again.
    const bool is_gross = off > 0.3 * std::sqrt(open) || expected.series().gates == 0 ||
                          now.record.measurement.purpose == Purpose::check;
    return {Mishap::open_mask_differs, is_gross ? Grade::doubtful : Grade::odd};
}

Mark pairs_symptom(const Expectation& expected, const Sighting& now) {
    const Forecast& pairs = now.gate.pairs;
    const Measurement& asked = now.record.measurement;
    if (pairs.count == 0 && expected.background_hz() * now.gate.dwell_s > 20 && pairs.mean > 20) {
        return doubtful(now.gate.singles_a.is_given() ? Mishap::zeros : Mishap::no_pairs);
    }
    if (asked.mask == 0) {
        return open_mask_symptom(expected, now);
    }
    if (!expected.survey().is_whole) {
        return {};
    }
    const Mark odd{Mishap::odd_count, Grade::odd};
    const double brightest = expected.brightest_hz() * now.gate.dwell_s;
    const bool has_bright_reference = expected.open_hz() * now.gate.dwell_s > 1.5 * pairs.mean;
    if (has_bright_reference && pairs.count > 3 * brightest + 50 && !pairs.is_within(8)) {
        return odd;
    }
    const double coarseness = expected.coarseness(asked.mask);
    const Forecast& singles = now.gate.singles_a;
    // Singles that are missing, or that jitter, would not show a burst.
    const bool is_unwatched = !singles.is_given() || (singles.variance > 16 * singles.mean &&
                                                      pairs.excess() < 6 * singles.sigma());
    if (pairs.count == 0 && pairs.mean > 25 && !pairs.is_within(2) &&
        (is_unwatched || coarseness < 0.4)) {
        return odd;
    }
    if (pairs.is_within(is_unwatched ? 6 : 8) || squared(pairs.excess()) < 100 * pairs.mean) {
        return {};
    }
    const double coefficient =
        std::abs(std::sqrt(std::max(pairs.count, 0.0)) - std::sqrt(pairs.mean));
    const double usual = (is_unwatched ? 0.1 : 0.15 + 3 * coarseness) * std::abs(asked.step.beta);
    return (is_unwatched || coarseness < 0.4) && coefficient > usual * std::sqrt(brightest)
               ? odd
               : Mark();
}

}  // namespace

Mark examine(const Expectation& expected, const Sighting& before, const Sighting& now) {
    if (const Mark mark = counter_symptom(expected, before, now); !mark.is_sound()) {
        return mark;
    }
    const Mark singles = singles_symptom(expected, before, now);
    if (singles.is_left_out() && singles.mishap != Mishap::burst_a) {
        return singles;
    }
    return std::max(
        {burst_symptom(expected, now), singles, pairs_symptom(expected, now)},
        [](const Mark& first, const Mark& second) { return first.grade < second.grade; });
}

bool steps_contradict(const Expectation& expected, const Sighting& before, const Sighting& now) {
    const Measurement& first = before.record.measurement;
    const Measurement& second = now.record.measurement;
    if (first.mask != second.mask || first.mask == 0 || first.reference != second.reference ||
        first.step == second.step || std::abs(first.step.beta * second.step.beta) < 0.01 ||
        expected.open_hz() == 0) {
        return false;
    }
    const auto rate_hz = [](const Sighting& each) {
        return each.gate.pairs.count / each.gate.dwell_s;
    };
    const double background_hz = now.record.counts.accidentals
                                     ? 2 * expected.background_hz()
                                     : std::min(rate_hz(before), rate_hz(now));
    double noise = 0;
    const auto reading = [&](const Sighting& each) {
        const Step& step = each.record.measurement.step;
        noise += 3 / (std::sqrt(each.gate.dwell_s) * std::abs(step.beta));
        return StepRate{step, rate_hz(each), rate_hz(each) - background_hz};
    };
    // The open mask may have been measured long ago, and fine masks lose light on a real panel.
    const double open_hz = expected.open_hz();
    const double implied_hz =
        now.gate.pairs.mean / now.gate.dwell_s / (reference_share(second) + 0.01);
    const double most_c_0 = std::sqrt(std::max(open_hz, std::min(implied_hz, 2 * open_hz)));
    const double least_c_0 =
        std::sqrt(std::max(std::min(open_hz, implied_hz) - background_hz, 0.0));
    const double gap = gap_between_steps(reading(before), reading(now), least_c_0, most_c_0);
    return gap > noise + 0.3 * most_c_0;
}

bool comes_back_the_same(const Expectation& expected, const Counts& first, const Counts& second) {
    const auto agree = [&](double one, double other, double slack) {
        return rates_agree(one, first.dwell_s, other, second.dwell_s,
                           slack + 6 * expected.jitter());
    };
    // The coupling may jitter in a way that the singles do not show.
    constexpr double pairs_slack = 0.12;
    return agree(first.coincidences, second.coincidences, pairs_slack) &&
           agree(first.singles_a.value_or(0), second.singles_a.value_or(0), 0.005) &&
           agree(first.singles_b.value_or(0), second.singles_b.value_or(0), 0.02);
}

std::optional<double> share_followed(const Expectation& expected, const GateForecast& before,
                                     const GateForecast& now) {
    const auto followed = [&](const Forecast& first,
                              const Forecast& second) -> std::optional<double> {
        const double foretold = second.mean / now.dwell_s - first.mean / before.dwell_s;
        const double level = second.mean / now.dwell_s + first.mean / before.dwell_s;
        const double shot_variance =
            second.mean / squared(now.dwell_s) + first.mean / squared(before.dwell_s);
        if (squared(foretold) <= std::max(squared(0.1 * level), 2 * shot_variance)) {
            return std::nullopt;
        }
        return (second.count / now.dwell_s - first.count / before.dwell_s) / foretold;
    };
    if (expected.survey().depth.value_or(1) > 0.5 && before.singles_b.is_given() &&
        now.singles_b.is_given()) {
        return followed(before.singles_b, now.singles_b);
    }
    return before.pairs.is_given() && now.pairs.is_given() ? followed(before.pairs, now.pairs)
                                                           : std::nullopt;
}

}  // namespace ghostphase
