#include "core/measurement/row_set.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "core/base/error.hpp"
#include "core/base/text.hpp"

namespace ghostphase {
namespace {

void skip_any_of(std::string_view& text, std::string_view characters) {
    text.remove_prefix(std::min(text.find_first_not_of(characters), text.size()));
}

std::optional<std::size_t> take_row_number(std::string_view& text) {
    constexpr std::size_t most_digits = 9;
    const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
    if (digits == 0 || digits > most_digits) {
        return std::nullopt;
    }
    const std::size_t row = std::stoul(std::string(text.substr(0, digits)));
    text.remove_prefix(digits);
    skip_any_of(text, " \t");
    return row;
}

/// Messages write "100 to 104", and a word processor turns a hyphen into a dash.
bool take_range_sign(std::string_view& text) {
    for (const std::string_view sign : {"-", "–", "to", ".."}) {
        if (text.starts_with(sign)) {
            text.remove_prefix(sign.size());
            skip_any_of(text, " \t");
            return true;
        }
    }
    return false;
}

}  // namespace

RowSet RowSet::parse(std::string_view text, std::string_view source) {
    constexpr std::string_view separators = ",; \t\r\n";
    RowSet rows;
    std::string_view rest = text;
    for (skip_any_of(rest, separators); !rest.empty(); skip_any_of(rest, separators)) {
        const auto first = take_row_number(rest);
        const auto last = first && take_range_sign(rest) ? take_row_number(rest) : first;
        if (!first || !last || *last < *first) {
            throw InputError(
                fmt::format("{}: \"{}\" is not a list of rows. Give each row's index, or a rising "
                            "range, as in 7,100-104.",
                            source, excerpt(text)));
        }
        rows.add(*first, *last);
    }
    return rows;
}

void RowSet::add(std::size_t first, std::size_t last) {
    const auto begin = std::ranges::partition_point(
        ranges_, [&](const Range& range) { return range.last + 1 < first; });
    auto end = begin;
    for (; end != ranges_.end() && end->first <= last + 1; ++end) {
        first = std::min(first, end->first);
        last = std::max(last, end->last);
    }
    ranges_.insert(ranges_.erase(begin, end), {first, last});
}

void RowSet::add(const RowSet& rows) {
    for (const Range& range : rows.ranges_) {
        add(range.first, range.last);
    }
}

void RowSet::remove(const RowSet& rows) {
    for (const Range& hole : rows.ranges_) {
        std::vector<Range> kept;
        for (const Range& range : ranges_) {
            if (range.first < hole.first) {
                kept.push_back({range.first, std::min(range.last, hole.first - 1)});
            }
            if (range.last > hole.last) {
                kept.push_back({std::max(range.first, hole.last + 1), range.last});
            }
        }
        ranges_ = std::move(kept);
    }
}

bool RowSet::contains(std::size_t row) const {
    const auto range = std::ranges::lower_bound(ranges_, row, {}, &Range::last);
    return range != ranges_.end() && range->first <= row;
}

std::size_t RowSet::size() const {
    std::size_t rows = 0;
    for (const Range& range : ranges_) {
        rows += range.last - range.first + 1;
    }
    return rows;
}

std::string RowSet::text() const {
    std::vector<std::string> parts;
    parts.reserve(ranges_.size());
    for (const auto& [first, last] : ranges_) {
        parts.push_back(first == last ? std::to_string(first) : fmt::format("{}-{}", first, last));
    }
    return join(parts, ",");
}

std::string RowSet::describe() const {
    constexpr std::size_t most_ranges = 12;
    std::vector<std::string> parts;
    std::size_t unnamed = size();
    for (const auto& [first, last] :
         std::span(ranges_).first(std::min(ranges_.size(), most_ranges))) {
        parts.push_back(first == last ? std::to_string(first)
                                      : fmt::format("{} to {}", first, last));
        unnamed -= last - first + 1;
    }
    return (size() == 1 ? "row " : "rows ") + join(parts) +
           (unnamed > 0 ? fmt::format(" and {} more", unnamed) : "");
}

void HandChoices::add(const HandChoices& later) {
    left_out.add(later.left_out);
    left_out.remove(later.restored);
    restored.remove(later.left_out);
    restored.add(later.restored);
}

}  // namespace ghostphase
