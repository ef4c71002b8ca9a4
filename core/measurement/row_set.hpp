#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace ghostphase {

/// Rows of counts.csv, by their `index`.
class RowSet {
public:
    struct Range {
        std::size_t first = 0;
        std::size_t last = 0;  ///< included

        bool operator==(const Range&) const = default;
    };

    /// From "7, 100-104". Throws an InputError that begins with `source`.
    static RowSet parse(std::string_view text, std::string_view source);

    void add(std::size_t first, std::size_t last);
    void add(std::size_t row) { add(row, row); }
    void add(const RowSet& rows);
    void remove(const RowSet& rows);

    bool contains(std::size_t row) const;
    bool empty() const { return ranges_.empty(); }
    std::size_t size() const;
    /// Rising, and never touching.
    const std::vector<Range>& ranges() const { return ranges_; }

    /// What `parse` reads.
    std::string text() const;
    /// For a message: "row 7", or "rows 7, 100 to 104". A long list is cut short.
    std::string describe() const;

    bool operator==(const RowSet&) const = default;

private:
    std::vector<Range> ranges_;
};

/// Where a user has overruled the judging. No row is in both.
struct HandChoices {
    RowSet left_out;
    RowSet restored;

    /// Where they disagree, `later` holds.
    void add(const HandChoices& later);
    bool empty() const { return left_out.empty() && restored.empty(); }

    bool operator==(const HandChoices&) const = default;
};

}  // namespace ghostphase
