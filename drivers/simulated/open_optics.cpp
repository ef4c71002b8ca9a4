#include "drivers/simulated/open_optics.hpp"

#include "core/base/text.hpp"
#include "core/holograms/hologram_renderer.hpp"
#include "core/measurement/objects.hpp"
#include "drivers/simulated/ideal_optics.hpp"
#include "drivers/simulated/optical/fibre_optics.hpp"

namespace ghostphase {

void declare_hidden_sample_settings(Schema& schema) {
    schema.add({
        {.key = "bench.simulator.sample",
         .label = "Hidden sample",
         .type = SettingType::path,
         .help = "A phase picture in arm A, which only the counts tell of. It fills the field; in "
                 "optical mode the standard field, whatever the SLMs are set to."},
        {.key = "bench.simulator.sample_amplitude",
         .label = "Its amplitude",
         .type = SettingType::path,
         .help = "A picture or table of the hidden sample's amplitude, from 0 to 1.",
         .advanced = true},
    });
}

std::shared_ptr<Optics> open_optics(const Settings& settings, const FileCodecs& codecs,
                                    Bench& bench) {
    if (!bench.counts_are_simulated) {
        return std::make_shared<IdealOptics>();
    }
    ComplexImage sample = load_transmission(settings, "bench.simulator.sample",
                                            "bench.simulator.sample_amplitude", codecs);
    if (settings.text("bench.simulator.mode") == "optical") {
        HiddenOptics hidden = read_hidden_optics(settings, bench.slm_a.renderer->profile(),
                                                 bench.slm_b.renderer->profile());
        hidden.a.sample = std::move(sample);
        return std::make_shared<FibreOptics>(hidden);
    }
    if (const std::vector<std::string> flaws = flaws_set(settings); !flaws.empty()) {
        bench.warnings.push_back("The ideal bench ignores " + join(flaws) +
                                 ". Set bench.simulator.mode to optical.");
    }
    return std::make_shared<IdealOptics>(std::move(sample));
}

}  // namespace ghostphase
