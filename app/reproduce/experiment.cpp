#include "app/reproduce/experiment.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/geometry.hpp"
#include "core/formats/matrix_file.hpp"
#include "core/measurement/objects.hpp"
#include "core/reconstruction/reconstruct.hpp"
#include "core/scan/scan.hpp"
#include "core/session/session.hpp"
#include "drivers/files/library_codecs.hpp"
#include "drivers/open_bench.hpp"

namespace ghostphase::reproduce {
namespace {

/// A grey diagonal bar and a darker disc.
RealImage absorbing_pattern(int size) {
    return sample_field(size, [](FieldPoint point) {
        if (std::abs(point.x + point.y - 0.35) < 0.16) {
            return 0.55;
        }
        return std::hypot(point.x + 0.3, point.y + 0.25) < 0.2 ? 0.35 : 1.0;
    });
}

Settings settings_of(const Setup& setup, const Path& sessions) {
    Settings settings(full_schema());
    settings.set("scan.object", setup.object);
    settings.set("scan.size", setup.size);
    settings.set("scan.protocol", setup.protocol);
    settings.set("scan.masks.family", setup.masks);
    settings.set("scan.dwell_s", SettingValue(setup.dwell_s));
    settings.set("bench.simulator.noise", SettingValue(setup.noise));
    if (setup.absorbs) {
        const Path file = sessions / "amplitude.csv";
        write_matrix_csv(file, absorbing_pattern(setup.size));
        settings.set("scan.object_amplitude", to_utf8(std::filesystem::absolute(file)));
    }
    return settings;
}

void scan_into(const Path& folder, const Settings& settings, const std::stop_token& stop) {
    const auto scan =
        Scan::start(open_bench(settings, library_codecs()), settings, folder, library_codecs());
    const std::stop_callback on_interrupt(stop, [&] { scan->stop(); });
    scan->wait();
    const ScanStatus status = scan->status();
    if (status.state == ScanState::stopped) {
        throw Cancelled();
    }
    if (status.state != ScanState::completed) {
        throw Fault(FaultKind::disk, status.message);
    }
}

}  // namespace

std::string Setup::name() const {
    return fmt::format("{}{}_{}_{}_{}", absorbs ? "absorbing-" : "", object, size, masks,
                       noise ? "noisy" : "noise-free");
}

Experiment run_experiment(const Setup& setup, const Path& sessions, const std::stop_token& stop) {
    const Settings settings = settings_of(setup, sessions);
    const Path folder = sessions / setup.name();
    scan_into(folder, settings, stop);

    Experiment experiment{read_session(folder, full_schema()).data,
                          load_object(settings, library_codecs())};
    const double scale = std::sqrt(settings.number("bench.simulator.rate_hz"));
    std::ranges::transform(
        experiment.truth, standard_envelope(setup.size), experiment.truth.begin(),
        [&](Complex object, double envelope) { return object * envelope * scale; });
    for (const Method method : {Method::correlation, Method::exact, Method::regularised}) {
        experiment.results[method] =
            reconstruct(experiment.data, {.method = method}, nullptr, stop);
    }
    return experiment;
}

double amplitude_error(const ComplexImage& field, const ComplexImage& truth) {
    double error = 0;
    double power = 0;
    for (int row = 0; row < truth.height(); ++row) {
        for (int column = 0; column < truth.width(); ++column) {
            if (pixel_centre(truth.width(), row, column).radius() < 0.8) {
                error += std::pow(std::abs(field(row, column)) - std::abs(truth(row, column)), 2);
                power += std::norm(truth(row, column));
            }
        }
    }
    return std::sqrt(error / power);
}

}  // namespace ghostphase::reproduce
