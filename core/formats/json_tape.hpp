#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace ghostphase {

/// JSON as one flat list of its values, each followed by all that it holds. Unlike a tree of
/// ordered objects it takes linear time, however many keys an object has.
struct JsonTape {
    enum class Kind : std::uint8_t { number, text, array, object };

    struct Value {
        double number = 0;      ///< NaN for null; for a text, its place in `texts`
        std::uint32_t key = 0;  ///< in `texts`, for a member of an object
        std::uint32_t end = 0;  ///< the place after all that it holds
        Kind kind = Kind::number;
    };

    std::vector<Value> values;
    std::vector<std::string> texts{""};
    std::string error;  ///< why the text is not JSON; empty if it is

    const std::string& key(std::size_t at) const { return texts[values[at].key]; }
    const std::string& text(std::size_t at) const {
        return texts[static_cast<std::size_t>(values[at].number)];
    }
    std::vector<std::size_t> children(std::size_t at) const;
};

/// Takes Python's NaN and Infinity for null, and an object on each line for a list of them. Passes
/// over comments, trailing commas and the fence of a pasted block.
/// Throws InputError, naming `source`, beyond the limits.
JsonTape parse_json_tape(std::string_view text, const std::string& source);

}  // namespace ghostphase
