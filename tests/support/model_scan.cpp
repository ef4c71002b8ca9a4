#include "tests/support/model_scan.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <random>

#include "core/base/geometry.hpp"
#include "core/measurement/objects.hpp"

namespace ghostphase::test {
namespace {

/// H·image, transposed.
ComplexImage times_sylvester(const ComplexImage& image) {
    const int size = image.width();
    ComplexImage product(size, size);
    for (int u = 0; u < size; ++u) {
        for (int row = 0; row < size; ++row) {
            const double sign = std::popcount(static_cast<unsigned>(u & row)) % 2 == 0 ? 1 : -1;
            const Complex* source = image.row(row).data();
            Complex* target = product.data() + u;
            for (int column = 0; column < size; ++column) {
                target[column * size] += sign * source[column];
            }
        }
    }
    return product;
}

std::vector<Complex> coefficients_of(const ScanData& data, const ComplexImage& shown, int count) {
    if (!data.explicit_masks && data.masks.family == MaskFamily::hadamard) {
        const ComplexImage all = times_sylvester(times_sylvester(shown));
        return {all.begin(), all.end()};
    }
    std::vector<Complex> all(count);
    const Complex* pixels = shown.data();
    for (int j = 0; j < count; ++j) {
        const Image<std::int8_t> made =
            data.explicit_masks ? Image<std::int8_t>() : data.masks.mask(j);
        const std::int8_t* signs =
            data.explicit_masks ? data.explicit_masks->signs.row(j).data() : made.data();
        Complex sum;
        for (std::size_t i = 0, end = shown.size(); i < end; ++i) {
            signs[i] > 0 ? sum += pixels[i] : sum -= pixels[i];
        }
        all[j] = sum;
    }
    return all;
}

}  // namespace

ScanData ModelScan::of(const ComplexImage& field) const {
    ScanData data{.masks = masks, .explicit_masks = explicit_masks};
    append(data, field);
    return data;
}

void ModelScan::append(ScanData& data, const ComplexImage& field, int reference) const {
    ComplexImage shown = field;
    for (std::size_t i = 0; i < shown.size() && reference != 0; ++i) {
        shown[i] *= std::polar(1.0, (*data.references[reference])[i]);
    }
    std::vector<int> sequence = order;
    if (sequence.empty()) {
        sequence.resize(field.size());
        std::iota(sequence.begin(), sequence.end(), 0);
    }
    const std::vector<Complex> c = coefficients_of(data, shown, std::ranges::max(sequence) + 1);
    const Complex c_0 = std::accumulate(shown.begin(), shown.end(), Complex());

    std::mt19937 generator(noise_seed.value_or(0) + data.records.size());
    const auto counted = [&](double mean) {
        return noise_seed && mean > 0
                   ? static_cast<double>(std::poisson_distribution<long>(mean)(generator))
                   : mean;
    };
    const auto gate = [&](int mask, int step_index, Purpose purpose) {
        const Step& step = steps[step_index];
        const double time_s = (data.records.empty() ? 0 : data.records.back().time_s) + dwell_s;
        const double pump_now = pump ? pump(time_s) : 1;
        const double rate_now = rate_hz * pump_now * (coupling ? coupling(time_s) : 1);
        const double passed =
            std::norm(step.alpha * c_0 + std::polar(step.beta, step.phi_rad) * c[mask]);
        Counts counts{dwell_s, counted((rate_now * passed + background_hz) * dwell_s),
                      counted(10 * rate_hz * pump_now * dwell_s)};
        if (reports_background) {
            counts.accidentals = counted(background_hz * dwell_s);
        }
        data.records.push_back(
            {time_s, {mask, step_index, step, reference, purpose, dwell_s}, counts});
    };
    for (int k = 0; k < std::ssize(sequence); ++k) {
        for (int step_index = 0; step_index < std::ssize(steps); ++step_index) {
            gate(sequence[k], step_index, Purpose::scan);
        }
        if (monitor_every > 0 && (k + 1) % monitor_every == 0) {
            gate(0, 0, Purpose::monitor);
        }
    }
}

ModelScan model_scan(std::string_view protocol, int size) {
    return {.steps = fixed_protocol(protocol).steps, .masks = {.size = size}};
}

ComplexImage lit_object(std::string_view name, int size) {
    ComplexImage field = built_in_object(name, size);
    std::ranges::transform(field, standard_envelope(size), field.begin(), std::multiplies());
    return field;
}

ComplexImage lopsided_field(int width, int height) {
    ComplexImage field(width, height);
    for (int row = 0; row < height; ++row) {
        for (int column = 0; column < width; ++column) {
            const double x = (column + 0.5) / width;
            const double y = (row + 0.5) / height;
            field(row, column) =
                std::polar((0.6 + 0.4 * x * y) / (width * height),
                           std::sin(7 * x + 3 * y * y) + (x > 0.6 && y < 0.3 ? 1 : 0));
        }
    }
    return field;
}

double field_error(const ComplexImage& found, const ComplexImage& truth, double scale) {
    const Complex turn =
        std::polar(1.0, -std::arg(std::accumulate(truth.begin(), truth.end(), Complex())));
    double error = 0;
    double peak = 0;
    for (std::size_t i = 0; i < truth.size(); ++i) {
        error = std::max(error, std::abs(found[i] / scale - turn * truth[i]));
        peak = std::max(peak, std::abs(truth[i]));
    }
    return error / peak;
}

}  // namespace ghostphase::test
