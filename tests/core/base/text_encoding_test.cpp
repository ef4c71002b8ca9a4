#include "core/base/text_encoding.hpp"

#include <gtest/gtest.h>

namespace ghostphase {
namespace {

std::string bytes_of(std::u16string_view text, bool big_endian) {
    std::string bytes;
    for (const char16_t unit : text) {
        bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
        bytes += static_cast<char>(big_endian ? unit : unit >> 8);
    }
    return bytes;
}

TEST(DecodeText, KeepsUtf8AndDropsItsMark) {
    EXPECT_EQ(decode_text("φ = 120°, 𝜋"), "φ = 120°, 𝜋");
    EXPECT_EQ(decode_text("\xEF\xBB\xBFmask"), "mask");
    EXPECT_EQ(decode_text(""), "");
}

TEST(DecodeText, ReadsUtf16BothWaysRoundWithOrWithoutAMark) {
    for (const bool big_endian : {false, true}) {
        EXPECT_EQ(decode_text(bytes_of(u"\uFEFF測定 𝜋", big_endian)), "測定 𝜋");
        EXPECT_EQ(decode_text(bytes_of(u"φ = 120°", big_endian)), "φ = 120°");
    }
}

TEST(DecodeText, TakesWhatIsNotUtf8AsWindows1252) {
    EXPECT_EQ(decode_text("5 \xB5s \x96 \x80 \x9F"), "5 µs – € Ÿ");
    EXPECT_EQ(decode_text("\xC0\xAF"), "À¯");  // an overlong "/"
    EXPECT_EQ(decode_text("caf\xE9"), "café");
}

}  // namespace
}  // namespace ghostphase
