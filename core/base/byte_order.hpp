#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace ghostphase {

/// The number in up to eight bytes.
inline std::uint64_t from_big_endian(std::string_view bytes) {
    std::uint64_t value = 0;
    for (const char byte : bytes) {
        value = value << 8 | static_cast<unsigned char>(byte);
    }
    return value;
}

inline std::uint64_t from_little_endian(std::string_view bytes) {
    std::uint64_t value = 0;
    for (std::size_t index = bytes.size(); index-- > 0;) {
        value = value << 8 | static_cast<unsigned char>(bytes[index]);
    }
    return value;
}

inline std::uint64_t read_unsigned(std::string_view bytes, bool big_endian) {
    return big_endian ? from_big_endian(bytes) : from_little_endian(bytes);
}

inline std::string to_little_endian(std::uint64_t value, int size) {
    std::string bytes;
    for (; size > 0; --size, value >>= 8) {
        bytes += static_cast<char>(value & 0xFF);
    }
    return bytes;
}

inline std::string to_big_endian(std::uint64_t value, int size) {
    const std::string bytes = to_little_endian(value, size);
    return {bytes.rbegin(), bytes.rend()};
}

}  // namespace ghostphase
