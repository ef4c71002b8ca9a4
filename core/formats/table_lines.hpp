#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ghostphase {

/// Walks over a text's lines, whatever ends them. A line goes on through a cell in quotes.
class LineCursor {
public:
    /// `source` names the text in errors, and must outlive the cursor.
    LineCursor(std::string_view text, std::string_view source) : rest_(text), source_(source) {}

    /// False at the end. Throws InputError for a line beyond the limit.
    bool next();
    std::string_view text() const { return line_; }
    /// Counts from 1, as editors do.
    std::size_t number() const { return number_; }
    /// Cuts off the text from `end` on.
    void stop_at(const char* end);

private:
    std::string_view rest_;
    std::string_view source_;
    std::string_view line_;
    std::size_t number_ = 0;
    std::size_t inner_breaks_ = 0;  ///< of the present line
};

[[noreturn]] void refuse_long_line(std::string_view source, std::size_t line);

/// Whether the line starts with "#", "%" or "//".
bool is_comment(std::string_view line);

/// The delimiter that stands for any run of spaces and tabs.
inline constexpr char blanks_delimiter = ' ';

/// Cells without their blanks and quotes, up to a comment. Stops one past the limit on columns.
void split_cells(std::string_view line, char delimiter, std::vector<std::string_view>& cells);

}  // namespace ghostphase
