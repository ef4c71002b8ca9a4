#include "core/bench/bench_settings.hpp"
#include "core/measurement/recipe.hpp"
#include "core/measurement/response.hpp"
#include "core/reconstruction/reconstruct.hpp"
#include "core/session/session.hpp"

namespace ghostphase {

std::shared_ptr<const Schema> core_schema() {
    static const auto schema = [] {
        auto declared = std::make_shared<Schema>();
        declare_scan_settings(*declared);
        declare_reconstruction_settings(*declared);
        declare_bench_settings(*declared);
        declare_response_settings(*declared);
        return declared;
    }();
    return schema;
}

}  // namespace ghostphase
