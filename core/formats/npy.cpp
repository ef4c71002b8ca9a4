#include "core/formats/npy.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <limits>

#include "core/base/byte_order.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"

namespace ghostphase {
namespace {

constexpr std::string_view magic = "\x93NUMPY";
constexpr std::size_t most_dimensions = 32;

struct NumberType {
    char kind = 'f';        ///< NumPy's letter: b, i, u or f
    std::size_t bytes = 8;  ///< of one part, if complex
    bool is_complex = false;
    bool big_endian = false;
};

[[noreturn]] void refuse_as_damaged(const std::string& source, std::string_view cause) {
    throw InputError(
        fmt::format("{}: the .npy file is damaged: {}. Save or copy it again.", source, cause));
}

double read_half(std::uint64_t bits) {
    const int exponent = static_cast<int>(bits >> 10 & 0x1F);
    const auto fraction = static_cast<double>(bits & 0x3FF);
    const double size = exponent == 0x1F ? std::numeric_limits<double>::quiet_NaN()
                        : exponent == 0  ? std::ldexp(fraction, -24)
                                         : std::ldexp(fraction + 1024, exponent - 25);
    return (bits & 0x8000) != 0 ? -size : size;
}

/// NumPy's longdouble on x86: 80 bits and padding.
double read_extended(std::string_view bytes, bool big_endian) {
    const auto part = [&](std::size_t first, std::size_t length) {
        return read_unsigned(
            bytes.substr(big_endian ? bytes.size() - first - length : first, length), big_endian);
    };
    const std::uint64_t top = part(8, 2);
    const double size =
        std::ldexp(static_cast<double>(part(0, 8)), static_cast<int>(top & 0x7FFF) - 16383 - 63);
    return (top & 0x8000) != 0 ? -size : size;
}

double read_number(std::string_view bytes, const NumberType& type) {
    if (type.bytes > 8) {
        return read_extended(bytes, type.big_endian);
    }
    const std::uint64_t bits = read_unsigned(bytes, type.big_endian);
    if (type.kind == 'i') {
        const std::size_t spare = 64 - 8 * type.bytes;
        return static_cast<double>(static_cast<std::int64_t>(bits << spare) >> spare);
    }
    if (type.kind != 'f') {
        return static_cast<double>(bits);
    }
    return type.bytes == 2   ? read_half(bits)
           : type.bytes == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits))
                             : std::bit_cast<double>(bits);
}

/// The header from the value of `key` on.
std::string_view header_value(std::string_view header, std::string_view key,
                              const std::string& source) {
    const std::size_t colon = header.find(':', header.find(key));
    if (colon == std::string_view::npos) {
        refuse_as_damaged(source, fmt::format("its header lacks \"{}\"", key));
    }
    return trim(header.substr(colon + 1));
}

NumberType read_type(std::string_view value, const std::string& source) {
    const std::string_view code = value.substr(0, value.find_first_of("'\"", 1));
    if (code.size() >= 4 && code[0] != '[') {
        NumberType type{code[2], 0, code[2] == 'c', code[1] == '>'};
        std::from_chars(code.data() + 3, code.data() + code.size(), type.bytes);
        if (type.is_complex) {
            type.kind = 'f';
            type.bytes /= 2;
        }
        const bool is_integer = type.kind == 'b' || type.kind == 'i' || type.kind == 'u';
        if (std::has_single_bit(type.bytes) &&
            (is_integer ? type.bytes <= 8
                        : type.kind == 'f' && type.bytes >= 2 && type.bytes <= 16)) {
            return type;
        }
    }
    throw InputError(
        fmt::format("{}: the array holds objects, records or text, not plain numbers. Save it with "
                    "np.save(file, np.asarray(values, dtype=float)).",
                    source));
}

std::vector<std::size_t> read_shape(std::string_view value, const std::string& source) {
    const std::size_t end = value.find(')');
    if (!value.starts_with('(') || end == std::string_view::npos) {
        refuse_as_damaged(source, "its shape is unreadable");
    }
    std::vector<std::size_t> shape;
    for (value = value.substr(1, end - 1);;) {
        value.remove_prefix(std::min(value.find_first_not_of(", L"), value.size()));
        if (value.empty()) {
            return shape;
        }
        const auto [rest, error] =
            std::from_chars(value.data(), value.data() + value.size(), shape.emplace_back());
        if (error != std::errc{} || shape.size() > most_dimensions) {
            refuse_as_damaged(source, "its shape is unreadable");
        }
        value.remove_prefix(rest - value.data());
    }
}

}  // namespace

NumericArray parse_npy(std::string_view bytes, const std::string& source) {
    if (bytes.size() < 12 || !bytes.starts_with(magic)) {
        refuse_as_damaged(source, "it has no header");
    }
    const std::size_t length_bytes = bytes[6] == 1 ? 2 : 4;
    const std::size_t header_bytes = read_unsigned(bytes.substr(8, length_bytes), false);
    bytes.remove_prefix(8 + length_bytes);
    if (header_bytes > bytes.size()) {
        refuse_as_damaged(source, "it ends inside its header");
    }
    const std::string_view header = bytes.substr(0, header_bytes);
    bytes.remove_prefix(header_bytes);

    const NumberType type = read_type(header_value(header, "descr", source), source);
    NumericArray array{{}, read_shape(header_value(header, "shape", source), source)};
    const std::size_t count = checked_value_count(array.shape, source);
    const std::size_t stride = type.bytes * (type.is_complex ? 2 : 1);
    if (bytes.size() < count * stride) {
        refuse_as_damaged(
            source, fmt::format("it ends after {} of its {} values", bytes.size() / stride, count));
    }
    if (bytes.substr(count * stride).starts_with(magic)) {
        throw InputError(fmt::format(
            "{}: several arrays were saved into this file. Save them as one array.", source));
    }
    const bool fortran_order = header_value(header, "fortran_order", source).starts_with("True");
    const auto read_part = [&](std::size_t offset) {
        std::vector<double> values(count);
        for (std::size_t i = 0; i < count; ++i) {
            values[i] = read_number(bytes.substr(i * stride + offset, type.bytes), type);
        }
        return fortran_order ? to_c_order(values, array.shape) : values;
    };
    array.real = read_part(0);
    if (type.is_complex) {
        array.imaginary = read_part(type.bytes);
    }
    return array;
}

std::string format_npy(const NumericArray& array) {
    std::string header = fmt::format("{{'descr': '{}', 'fortran_order': False, 'shape': (",
                                     array.imaginary.empty() ? "<f8" : "<c16");
    for (const std::size_t length : array.shape) {
        header += fmt::format("{}, ", length);
    }
    header += "), }";
    constexpr std::size_t alignment = 64;
    constexpr std::size_t preamble_bytes = 10;
    header.append(alignment - 1 - (preamble_bytes + header.size()) % alignment, ' ');
    header += '\n';

    std::string bytes(magic);
    bytes += to_little_endian(1, 2);  // version 1.0
    bytes += to_little_endian(header.size(), 2);
    bytes += header;
    for (std::size_t i = 0; i < array.real.size(); ++i) {
        bytes += to_little_endian(std::bit_cast<std::uint64_t>(array.real[i]), 8);
        if (!array.imaginary.empty()) {
            bytes += to_little_endian(std::bit_cast<std::uint64_t>(array.imaginary[i]), 8);
        }
    }
    return bytes;
}

}  // namespace ghostphase
