#include "core/calibration/step_fit.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/geometry.hpp"

namespace ghostphase {
namespace {

constexpr double settled_share = 0.01;
constexpr double shortest_time_constant_s = 1e-5;
/// After this many time constants nothing moves any more.
constexpr double last_time_constants = 9;

/// The depth is 1 if the grey for 2π is right, which it need not be yet.
enum StepParameter { step_floor, step_power, depth, delay, rise, fall };

double blaze_power(double blaze_depth, double period_px) {
    const double miss_rad = pi * (1 - blaze_depth);
    return std::abs(miss_rad) < 1e-9
               ? 1
               : std::pow(std::sin(miss_rad) / (period_px * std::sin(miss_rad / period_px)), 2);
}

double mean_power(const RatePoint& gate, bool is_rise, std::span<const double> parameters,
                  double period_px) {
    const double time_constant_s = parameters[is_rise ? rise : fall];
    const auto power_at = [&](double to_go) {
        return blaze_power(parameters[depth] * (is_rise ? 1 - to_go : to_go), period_px);
    };
    const double begin_s = gate.x - parameters[delay];
    const double end_s = begin_s + gate.exposure_s;
    const double moving_s = std::clamp(0.0, begin_s, end_s);
    const double still_s = std::clamp(last_time_constants * time_constant_s, begin_s, end_s);
    double sum = moving_s > begin_s ? (moving_s - begin_s) * power_at(1) : 0;
    sum += end_s > still_s ? (end_s - still_s) * power_at(0) : 0;
    const int slices = std::ceil(3 * (still_s - moving_s) / time_constant_s);
    for (int slice = 0; slice < slices; ++slice) {
        const double time_s = std::lerp(moving_s, still_s, (slice + 0.5) / slices);
        sum += (still_s - moving_s) / slices * power_at(std::exp(-time_s / time_constant_s));
    }
    return sum / gate.exposure_s;
}

/// When the rise passes the middle, from the light that it lacks against a sudden one.
double halfway_s(const std::vector<RatePoint>& gates, double middle_hz) {
    double time_s = 0;
    double best = 0;
    std::vector<RatePoint> in_order = gates;
    std::ranges::sort(in_order, {}, &RatePoint::x);
    double lack = 0;
    for (const RatePoint& gate : in_order) {
        lack += middle_hz * gate.exposure_s - gate.counts;
        if (lack > best) {
            best = lack;
            time_s = gate.x + gate.exposure_s;
        }
    }
    return time_s;
}

/// What happens within one gate is known to that gate's length, whatever the fit's slopes say.
void limit_to_resolution(const StepCounts& counts, StepResponse& response) {
    const double delay_s = response.delay_s.value;
    const double gate_s = std::ranges::min(counts.rise, {}, [&](const RatePoint& gate) {
                              return std::abs(gate.x - delay_s);
                          }).exposure_s;
    if (std::max(response.rise_s.value, response.fall_s.value) > gate_s / 4) {
        return;
    }
    for (Measured* time_s :
         {&response.delay_s, &response.rise_s, &response.fall_s, &response.settled_s}) {
        time_s->uncertainty = gate_s / 2;
    }
}

}  // namespace

StepResponse fit_step_response(const StepCounts& counts, double grating_period_px) {
    std::vector<RatePoint> gates = counts.rise;
    gates.insert(gates.end(), counts.fall.begin(), counts.fall.end());
    const auto model = [&](std::span<const double> parameters) {
        std::vector<double> rates_hz;
        rates_hz.reserve(gates.size());
        for (std::size_t i = 0; i < gates.size(); ++i) {
            rates_hz.push_back(parameters[step_floor] +
                               parameters[step_power] * mean_power(gates[i], i < counts.rise.size(),
                                                                   parameters, grating_period_px));
        }
        return rates_hz;
    };
    const double dark_hz = counts.fall.back().rate_hz();
    const double lit_hz = counts.rise.back().rate_hz();
    const double top_hz = rate_range_hz(gates).second;
    const double span_s = counts.rise.back().x + counts.rise.back().exposure_s;
    const double half_s = halfway_s(counts.rise, (dark_hz + lit_hz) / 2);
    std::vector<std::vector<FitParameter>> starts;
    for (const double start_depth : {0.8, 1.25}) {
        for (const double delayed_share : {0.3, 0.9}) {
            const FitParameter time_constant{(1 - delayed_share) * half_s, shortest_time_constant_s,
                                             span_s};
            starts.push_back({{dark_hz, 0, top_hz},
                              {lit_hz - dark_hz, 0, 20 * top_hz},
                              {start_depth, 0.3, 1.9},
                              {delayed_share * half_s, 0, span_s},
                              time_constant,
                              time_constant});
        }
    }
    const RateFit fit = fit_rates(gates, model, starts);
    StepResponse response{fit, fit.parameter(delay), fit.parameter(rise), fit.parameter(fall),
                          fit.derive([](std::span<const double> parameters) {
                              return parameters[delay] -
                                     std::log(settled_share) *
                                         std::max(parameters[rise], parameters[fall]);
                          })};
    limit_to_resolution(counts, response);
    return response;
}

}  // namespace ghostphase
