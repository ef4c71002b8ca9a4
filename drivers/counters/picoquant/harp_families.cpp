#include "drivers/counters/picoquant/harp_families.hpp"

namespace ghostphase {
namespace {

std::vector<std::string> usual_files([[maybe_unused]] const std::string& model,
                                     const std::string& stem) {
#ifdef _WIN32
    return {stem + "64.dll", stem + ".dll", "C:/Program Files/PicoQuant/UniHarp/" + stem + ".dll"};
#else
    return {"lib" + model + ".so", "lib" + stem + ".so",
            "/usr/local/lib64/" + model + "/" + stem + ".so"};
#endif
}

}  // namespace

std::span<const HarpFamily> harp_families() {
    static const std::vector<HarpFamily> families = {
        {.harp = Harp::pico,
         .driver = "picoharp",
         .device = "PicoHarp",
         .models = " 300",
         .library = "PHLib",
         .prefix = "PH_",
         .files = usual_files("ph300", "phlib"),
         .major_versions = "3",
         .last_channel = 1,
         .lowest_threshold_v = -0.8,
         .lost_events_flags = 0x03,
         .device_fault_flags = 0x100,
         .short_read_wait_s = 0.08},
        {.harp = Harp::hydra,
         .driver = "hydraharp",
         .device = "HydraHarp",
         .models = " 400",
         .library = "HHLib",
         .prefix = "HH_",
         .files = usual_files("hh400", "hhlib"),
         .major_versions = "3",
         .lowest_threshold_v = -1,
         .lost_events_flags = 0x02,
         .device_fault_flags = 0x10,
         .short_read_wait_s = 0.01},
        {.harp = Harp::multi,
         .driver = "multiharp",
         .device = "MultiHarp",
         .models = " 150 or 160",
         .library = "MHLib",
         .prefix = "MH_",
         .files = usual_files("mh150", "mhlib"),
         .major_versions = "234",
         .lowest_threshold_v = -1.2,
         .highest_threshold_v = 1.2,
         .lost_events_flags = 0x42,
         .device_fault_flags = 0x10,
         .reads_in_background = true},
        {.harp = Harp::pico_330,
         .driver = "picoharp-330",
         .device = "PicoHarp 330",
         .models = "",
         .library = "PH330Lib",
         .prefix = "PH330_",
         .files = usual_files("ph330", "ph330lib"),
         .major_versions = "12",
         .last_channel = 4,
         .lowest_threshold_v = -1.5,
         .highest_threshold_v = 1.5,
         .lost_events_flags = 0x42,
         .device_fault_flags = 0x90,
         .reads_in_background = true},
        {.harp = Harp::time_260,
         .driver = "timeharp-260",
         .device = "TimeHarp 260",
         .models = " P or N",
         .library = "TH260Lib",
         .prefix = "TH260_",
         .files = usual_files("th260", "th260lib"),
         .major_versions = "3",
         .most_devices = 4,
         .last_channel = 2,
         .lowest_threshold_v = -1.2,
         .highest_threshold_v = 1.2,
         .lost_events_flags = 0x0A,
         .device_fault_flags = 0x30},
    };
    return families;
}

}  // namespace ghostphase
