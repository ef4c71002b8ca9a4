#include "core/base/text_encoding.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <optional>
#include <string_view>

namespace ghostphase {
namespace {

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";
constexpr char32_t replacement_character = 0xFFFD;

void append_utf8(std::string& text, char32_t code) {
    if (code < 0x80) {
        text += static_cast<char>(code);
        return;
    }
    const int followers = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text += static_cast<char>((0xFF80U >> followers) | (code >> (6 * followers)));
    for (int i = followers - 1; i >= 0; --i) {
        text += static_cast<char>(0x80U | ((code >> (6 * i)) & 0x3FU));
    }
}

bool is_surrogate(char32_t code) {
    return code >= 0xD800 && code < 0xE000;
}

bool is_utf8(std::string_view bytes) {
    constexpr std::array<char32_t, 5> smallest = {0, 0, 0x80, 0x800, 0x10000};
    for (std::size_t i = 0; i < bytes.size();) {
        const auto lead = static_cast<unsigned char>(bytes[i++]);
        if (lead < 0x80) {
            continue;
        }
        const int length = std::countl_one(lead);
        if (length < 2 || length > 4) {
            return false;
        }
        char32_t code = lead & (0x7FU >> length);
        for (int k = 1; k < length; ++k, ++i) {
            if (i == bytes.size() || (bytes[i] & 0xC0) != 0x80) {
                return false;
            }
            code = (code << 6) | (bytes[i] & 0x3F);
        }
        if (code < smallest[length] || code > 0x10FFFF || is_surrogate(code)) {
            return false;
        }
    }
    return true;
}

/// Without a mark, UTF-16 shows in the zero half of each digit, space and Latin letter.
std::optional<std::endian> utf16_order(std::string_view bytes) {
    if (bytes.starts_with("\xFF\xFE")) {
        return std::endian::little;
    }
    if (bytes.starts_with("\xFE\xFF")) {
        return std::endian::big;
    }
    const std::size_t units = std::min<std::size_t>(bytes.size() / 2, 2048);
    std::size_t little = 0;
    std::size_t big = 0;
    for (std::size_t i = 0; i < units; ++i) {
        little += bytes[2 * i] != 0 && bytes[2 * i + 1] == 0 ? 1 : 0;
        big += bytes[2 * i] == 0 && bytes[2 * i + 1] != 0 ? 1 : 0;
    }
    if (2 * std::max(little, big) <= units) {
        return std::nullopt;
    }
    return little > big ? std::endian::little : std::endian::big;
}

std::string from_utf16(std::string_view bytes, std::endian order) {
    const std::size_t high = order == std::endian::little ? 1 : 0;
    const std::size_t units = bytes.size() / 2;
    const auto unit = [&](std::size_t i) -> char32_t {
        return static_cast<unsigned char>(bytes[2 * i + high]) << 8 |
               static_cast<unsigned char>(bytes[2 * i + 1 - high]);
    };
    std::string text;
    text.reserve(units);
    for (std::size_t i = 0; i < units; ++i) {
        char32_t code = unit(i);
        if ((code & 0xFC00) == 0xD800 && i + 1 < units && (unit(i + 1) & 0xFC00) == 0xDC00) {
            code = 0x10000 + ((code & 0x3FF) << 10) + (unit(++i) & 0x3FF);
        }
        append_utf8(text, is_surrogate(code) ? replacement_character : code);
    }
    return text;
}

std::string from_windows_1252(std::string_view bytes) {
    // Only 0x80 to 0x9F differ from Unicode's first 256 characters.
    constexpr std::u32string_view specials =
        U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
    static_assert(specials.size() == 0x20);
    std::string text;
    text.reserve(bytes.size());
    for (const char letter : bytes) {
        const auto byte = static_cast<unsigned char>(letter);
        append_utf8(text, byte >= 0x80 && byte < 0xA0 ? specials[byte - 0x80] : byte);
    }
    return text;
}

void remove_marks(std::string& text) {
    std::size_t length = 0;
    while (std::string_view(text).substr(length).starts_with(utf8_mark)) {
        length += utf8_mark.size();
    }
    text.erase(0, length);
}

}  // namespace

std::string decode_text(std::string bytes) {
    if (const auto order = utf16_order(bytes)) {
        bytes = from_utf16(bytes, *order);
    }
    remove_marks(bytes);
    if (is_utf8(bytes)) {
        return bytes;
    }
    return from_windows_1252(bytes);
}

}  // namespace ghostphase
