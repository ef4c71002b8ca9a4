#include "core/formats/json_tape.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <nlohmann/json.hpp>
#include <unordered_map>
#include <utility>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/formats/limits.hpp"

namespace ghostphase {
namespace {

constexpr std::size_t deepest_tape = 32;

/// With the same lines, so that the parser's line numbers stay true.
std::string to_strict_json(std::string_view text) {
    std::string strict;
    strict.reserve(text.size());
    bool is_quoted = false;
    bool has_closed = false;
    bool is_list_of_lines = false;
    int depth = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char letter = text[at];
        if (is_quoted && letter == '\\') {
            strict += text.substr(at++, 2);
            continue;
        }
        if (!is_quoted && (letter == '#' || letter == '`' || text.substr(at).starts_with("//"))) {
            at = std::min(text.find('\n', at), text.size()) - 1;
            continue;
        }
        if (!is_quoted && (letter == ']' || letter == '}')) {
            if (const std::size_t last = strict.find_last_not_of(" \t\r\n");
                last != std::string::npos && strict[last] == ',') {
                strict[last] = ' ';
            }
        }
        is_quoted = is_quoted != (letter == '"');
        if (!is_quoted && (letter == 'N' || letter == 'I' || letter == '-')) {
            std::size_t length = 0;
            for (const std::string_view word : {"NaN", "Infinity", "-Infinity"}) {
                length = text.substr(at).starts_with(word) ? word.size() : length;
            }
            if (length > 0) {
                strict += "null";
                at += length - 1;
                continue;
            }
        } else if (!is_quoted && (letter == '{' || letter == '[')) {
            if (depth++ == 0 && has_closed && letter == '{') {
                strict += ',';
                is_list_of_lines = true;
            }
        } else if (!is_quoted && (letter == '}' || letter == ']')) {
            has_closed = --depth == 0 && letter == '}';
        }
        strict += letter;
    }
    return is_list_of_lines ? '[' + strict + ']' : strict;
}

class TapeWriter final : public nlohmann::json_sax<nlohmann::json> {
public:
    TapeWriter(JsonTape& tape, const std::string& source) : tape_(tape), source_(source) {}

    bool null() override { return add(std::numeric_limits<double>::quiet_NaN()); }
    bool boolean(bool value) override { return add(value ? 1 : 0); }
    bool number_integer(std::int64_t value) override { return add(static_cast<double>(value)); }
    bool number_unsigned(std::uint64_t value) override { return add(static_cast<double>(value)); }
    bool number_float(double value, const std::string& /*text*/) override { return add(value); }
    bool string(std::string& text) override { return add(place_of(text), JsonTape::Kind::text); }
    bool binary(binary_t& /*bytes*/) override { return false; }
    bool key(std::string& text) override {
        key_ = place_of(text);
        return true;
    }
    bool start_object(std::size_t /*size*/) override { return open(JsonTape::Kind::object); }
    bool start_array(std::size_t /*size*/) override { return open(JsonTape::Kind::array); }
    bool end_object() override { return end_array(); }
    bool end_array() override {
        tape_.values[open_.back()].end = static_cast<std::uint32_t>(tape_.values.size());
        open_.pop_back();
        return true;
    }

    bool parse_error(std::size_t /*byte*/, const std::string& /*token*/,
                     const nlohmann::json::exception& error) override {
        std::string_view reason = error.what();
        reason.remove_prefix(reason.find("] ") + 2);
        tape_.error = reason.substr(0, std::min<std::size_t>(reason.find("; last read"), 200));
        return false;
    }

private:
    std::uint32_t place_of(const std::string& text) {
        const auto [entry, is_new] = places_.try_emplace(text, tape_.texts.size());
        if (is_new) {
            tape_.texts.push_back(text);
        }
        return entry->second;
    }

    bool add(double number, JsonTape::Kind kind = JsonTape::Kind::number) {
        if (tape_.values.size() == most_json_values || open_.size() > deepest_tape) {
            throw InputError(
                fmt::format("{}: the JSON is beyond the limit of {} values or {} levels. Save the "
                            "table as .npy.",
                            source_, most_json_values, deepest_tape));
        }
        tape_.values.push_back({number, std::exchange(key_, 0),
                                static_cast<std::uint32_t>(tape_.values.size() + 1), kind});
        return true;
    }

    bool open(JsonTape::Kind kind) {
        open_.push_back(tape_.values.size());
        return add(0, kind);
    }

    JsonTape& tape_;
    const std::string& source_;
    std::unordered_map<std::string, std::uint32_t> places_;
    std::vector<std::size_t> open_;
    std::uint32_t key_ = 0;
};

}  // namespace

std::vector<std::size_t> JsonTape::children(std::size_t at) const {
    std::vector<std::size_t> places;
    for (std::size_t child = at + 1; child < values[at].end; child = values[child].end) {
        places.push_back(child);
    }
    return places;
}

JsonTape parse_json_tape(std::string_view text, const std::string& source) {
    JsonTape tape;
    TapeWriter writer(tape, source);
    nlohmann::json::sax_parse(to_strict_json(text), &writer);
    return tape;
}

}  // namespace ghostphase
