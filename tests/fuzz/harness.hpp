#pragma once

#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>
#include <vector>

namespace ghostphase::fuzz {

/// Feeds bytes to a parser. It may refuse them with an InputError or a Fault; any other exception,
/// a crash or a broken `require` is a finding.
struct Harness {
    std::string name;
    void (*parse)(std::string_view bytes);
    /// Valid inputs, from which the fuzzer starts.
    std::vector<std::string> seeds;
};

Harness table_harness();
Harness npy_harness();
Harness containers_harness();
Harness tags_harness();
Harness replies_harness();
Harness settings_harness();
Harness session_harness();

inline void require(bool holds) {
    if (!holds) {
        std::abort();
    }
}

/// Removes the first byte, by which a harness chooses among its options.
inline unsigned take_choice(std::string_view& bytes) {
    const unsigned choice = bytes.empty() ? 0 : static_cast<unsigned char>(bytes[0]);
    bytes.remove_prefix(bytes.empty() ? 0 : 1);
    return choice;
}

inline std::string little_endian(std::uint64_t value, int length) {
    std::string bytes;
    for (int i = 0; i < length; ++i) {
        bytes += static_cast<char>(value >> (8 * i));
    }
    return bytes;
}

}  // namespace ghostphase::fuzz
