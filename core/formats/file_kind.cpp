#include "core/formats/file_kind.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <fstream>

#include "core/base/error.hpp"
#include "core/base/text_encoding.hpp"
#include "core/formats/limits.hpp"
#include "core/formats/numeric_array.hpp"
#include "core/formats/table_lines.hpp"

namespace ghostphase {
namespace {

using namespace std::string_view_literals;

/// Titles and headers may hold digits too. A table this near to its limit is judged once loaded.
constexpr std::size_t most_title_lines = 1000;

void refuse_foreign_format(const Path& file, std::string_view start) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 2> formats = {{
        {"\xD0\xCF\x11\xE0", "an old or a password-protected Excel workbook"},
        {"\x1F\x8B", "a compressed file"},
    }};
    for (const auto& [magic, name] : formats) {
        if (start.starts_with(magic)) {
            throw InputError(fmt::format("{}: this is {}. Save the table as CSV or as plain .xlsx.",
                                         to_utf8(file), name));
        }
    }
}

/// The signature may follow a block of the writer's own, as it does MATLAB's header.
bool is_hdf5(std::string_view start) {
    for (std::size_t at = 0; at < start.size(); at = std::max<std::size_t>(2 * at, 512)) {
        if (start.substr(at).starts_with("\x89HDF\r\n\x1A\n")) {
            return true;
        }
    }
    return false;
}

/// By the first lines; 0 if those do not tell.
std::size_t columns_at_start(const Path& file, const TableOptions& options) {
    std::string text = decode_text(read_file_start(file, 4 << 20));
    text.resize(text.find_last_of("\r\n") + 1);
    try {
        return find_layout(text, to_utf8(file), options).columns;
    } catch (const InputError&) {
        return 0;  // the rest of the file may settle it
    }
}

/// One pass in constant memory. It takes each line with a digit for a row, unless it is a comment.
void check_limits(const Path& file, const TableOptions& options) {
    const std::size_t columns = columns_at_start(file, options);
    std::ifstream stream(file, std::ios::binary);
    std::array<char, 1 << 16> block{};
    std::size_t line = 1;
    std::size_t length = 0;
    std::size_t rows = 0;
    bool is_judged = false;
    while (stream.read(block.data(), block.size()) || stream.gcount() > 0) {
        for (const char byte : std::string_view(block.data(), stream.gcount())) {
            ++length;
            if (byte == '\n' || byte == '\r') {
                line += byte == '\n' ? 1 : 0;
                length = 0;
                is_judged = false;
            } else if (!is_judged) {
                rows += is_digit(byte) ? 1 : 0;
                is_judged = is_digit(byte) || byte == '#' || byte == '%' || byte == '/';
            }
        }
        if (length > longest_line_bytes) {
            refuse_long_line(to_utf8(file), line);
        }
        checked_value_count(std::array{rows - std::min(rows, most_title_lines), columns},
                            to_utf8(file));
    }
}

}  // namespace

FileKind file_kind(const Path& file) {
    std::error_code error;
    if (!std::filesystem::is_regular_file(file, error)) {  // a look would use up a pipe
        return FileKind::text;
    }
    constexpr std::size_t header_bytes = 128;
    std::string start = read_file_start(file, 8200);
    if (is_hdf5(start)) {
        return FileKind::hdf5;
    }
    if (start.starts_with("PK\x03\x04") || start.starts_with("PK\x05\x06")) {
        return FileKind::zip;
    }
    start.resize(header_bytes);
    refuse_foreign_format(file, start);
    if (start.starts_with("\x93NUMPY")) {
        return FileKind::npy;
    }
    // Level 4 has no signature, but starts with a small binary number.
    const bool is_level_4 = file.extension() == ".mat" && start.substr(0, 4).find("\0\0"sv) < 3;
    if (is_level_4 ||
        (start.starts_with("MATLAB") && (start.ends_with("IM") || start.ends_with("MI")))) {
        return FileKind::mat;
    }
    constexpr std::array pictures = {"\x89PNG"sv, "II*\0"sv, "MM\0*"sv,
                                     "II+\0"sv,   "MM\0+"sv, "\xFF\xD8\xFF"sv};
    const bool is_bmp = start.starts_with("BM") && start.substr(15, 3) == "\0\0\0"sv;
    return is_bmp || std::ranges::any_of(pictures,
                                         [&](auto magic) { return start.starts_with(magic); })
               ? FileKind::picture
               : FileKind::text;
}

std::string read_table_bytes(const Path& file, const TableOptions& options) {
    std::error_code error;
    const auto size = std::filesystem::file_size(file, error);
    if (!error && size > longest_line_bytes && size <= largest_table_bytes) {
        check_limits(file, options);
    }
    return read_file(file, largest_table_bytes);
}

}  // namespace ghostphase
