#pragma once

#include <fmt/core.h>

#include <string>
#include <type_traits>
#include <vector>

namespace ghostphase {

/// For the log: a number, or what a library left in one that it was given by address.
template <class Argument>
std::string describe_argument(Argument argument) {
    if constexpr (std::is_arithmetic_v<Argument>) {
        return fmt::format("{}", argument);
    } else if constexpr (std::is_same_v<Argument, int*> || std::is_same_v<Argument, double*>) {
        return fmt::format("→{}", *argument);
    } else {
        return "…";
    }
}

/// A maker's shared library. It stays loaded, since such libraries keep threads of their own.
class VendorLibrary {
public:
    /// The first of these files that loads. A bare name is looked for where the system looks for
    /// libraries. Throws Fault(unavailable), whose message ends with `remedy`.
    VendorLibrary(const std::vector<std::string>& files, const std::string& remedy);

    /// Null if the library has no such function.
    template <class Signature>
    Signature* find(const std::string& symbol) const {
        return reinterpret_cast<Signature*>(find_symbol(symbol));
    }

    /// Calls a function that returns an int, and logs that. The arguments must have exactly the
    /// types of the C declaration. Throws Fault(unavailable) if there is no such function.
    template <class... Arguments>
    int call(const std::string& function, Arguments... arguments) const {
        auto* address = find<int(Arguments...)>(function);
        if (address == nullptr) {
            refuse("has no function " + function);
        }
        const int result = address(arguments...);
        if (logs_calls()) {
            log_call(function, {describe_argument(arguments)...}, result);
        }
        return result;
    }

    /// Throws the Fault(unavailable) "The library FILE `complaint`", with the remedy.
    [[noreturn]] void refuse(const std::string& complaint) const;

private:
    static bool logs_calls();
    static void log_call(const std::string& function, const std::vector<std::string>& arguments,
                         int result);
    using AnyFunction = void();
    AnyFunction* find_symbol(const std::string& symbol) const;

    std::string file_;
    std::string remedy_;
};

}  // namespace ghostphase
