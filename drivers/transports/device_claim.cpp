#include "drivers/transports/device_claim.hpp"

#include <mutex>
#include <set>

#include "drivers/transports/link_faults.hpp"

namespace ghostphase {
namespace {

struct Claims {
    std::mutex mutex;
    std::set<std::string> names;
};

Claims& all_claims() {
    static Claims claims;
    return claims;
}

}  // namespace

DeviceClaim::DeviceClaim(std::string name) : name_(std::move(name)) {
    const std::scoped_lock lock(all_claims().mutex);
    if (!all_claims().names.insert(name_).second) {
        throw link_fault::busy(name_);
    }
}

DeviceClaim::~DeviceClaim() {
    const std::scoped_lock lock(all_claims().mutex);
    all_claims().names.erase(name_);
}

}  // namespace ghostphase
