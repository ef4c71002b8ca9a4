#pragma once

#include <atomic>
#include <string>

#include "core/base/error.hpp"
#include "drivers/transports/vendor_library.hpp"

namespace ghostphase {

/// A function or variable of a shared library that is loaded at first use. HDF5, libmatio, libzip
/// and libzmq bring dozens of libraries with them, which would slow every start.
template <class Declared>
class DeferredSymbol {
public:
    constexpr DeferredSymbol(const char* library, const char* name) noexcept
        : library_(library), name_(name) {}

    /// Throws Fault(unavailable) if the library is not installed.
    operator Declared&() const {
        if (found_ == nullptr) {
            const std::string remedy = "Install it, or install ghostphase again.";
            found_ = VendorLibrary({library_}, remedy).find<Declared>(name_);
            if (found_ == nullptr) {
                throw Fault(FaultKind::unavailable,
                            std::string(library_) + " lacks " + name_ + ". " + remedy);
            }
        }
        return *found_.load();
    }

private:
    const char* library_;
    const char* name_;
    mutable std::atomic<Declared*> found_ = nullptr;
};

}  // namespace ghostphase

/// Hides the global declaration of `name` behind a deferred symbol of the same name and type.
/// The library is not linked, so a name that was forgotten fails to link.
#define GHOSTPHASE_DEFER(library, name) const DeferredSymbol<decltype(::name)> name(library, #name)
