#include "core/formats/matrix_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/formats/cell.hpp"
#include "core/formats/file_kind.hpp"
#include "core/formats/numeric_array.hpp"
#include "core/formats/table_file.hpp"
#include "core/formats/table_labels.hpp"

namespace ghostphase {
namespace {

/// One stray word makes a first row look like a header, and a matrix has no length to betray that.
void refuse_damaged_first_row(const Table& table) {
    const auto is_number = [](const std::string& name) {
        return read_cell(name, {}).kind == Cell::Kind::number;
    };
    const auto word = std::ranges::find_if_not(table.header, is_number);
    if (word != table.header.end() &&
        2 * std::ranges::count_if(table.header, is_number) >= table.columns()) {
        throw InputError(
            fmt::format("{}, first row, column {}: \"{}\" is not a number. Correct it, or remove "
                        "the row if it is a header.",
                        table.source, word - table.header.begin() + 1, excerpt(*word)));
    }
}

/// Of several tables, an array or a sheet is more likely the picture than lists side by side.
TableFit fit_as_matrix(const Table& table) {
    if (table.array_shape.size() > 2 || table.rows() < 2 || table.columns() < 2) {
        return TableFit::none;
    }
    return table.array_shape.empty() && table.lines.empty() ? TableFit::partial : TableFit::whole;
}

}  // namespace

MatrixFile read_matrix_file(const Path& file, const FileCodecs& codecs) {
    // A broken picture should be called one, and not a strange table.
    const Path extension = file.extension();
    if (file_kind(file) == FileKind::picture || extension == ".png" || extension == ".bmp" ||
        extension == ".tif" || extension == ".tiff") {
        Picture picture = codecs.read_picture(file);
        return {std::move(picture.values),
                picture.is_float ? std::nullopt : std::optional(picture.full_scale)};
    }
    const Table table = choose_table(read_tables(file, codecs), to_utf8(file), "", fit_as_matrix);
    if (table.array_shape.size() > 2) {
        throw InputError(fmt::format("{}: the array is {}. Save one with two dimensions.",
                                     table.source, describe_shape(table.array_shape)));
    }
    const Labels labels = find_labels(table);
    if (labels.columns == 0) {
        refuse_damaged_first_row(table);
    }
    RealImage values(table.columns() - labels.columns, table.rows() - labels.rows);
    if (values.empty()) {
        refuse_as_empty(table);
    }
    for (int row = 0; row < values.height(); ++row) {
        for (int column = 0; column < values.width(); ++column) {
            values(row, column) = table.number(row + labels.rows, column + labels.columns);
        }
    }
    return {std::move(values), std::nullopt, table.warnings};
}

void write_matrix_csv(const Path& file, const RealImage& values) {
    std::string text;
    for (int row = 0; row < values.height(); ++row) {
        for (int column = 0; column < values.width(); ++column) {
            text += format_number(values(row, column));
            text += column + 1 < values.width() ? ',' : '\n';
        }
    }
    replace_file(file, text);
}

}  // namespace ghostphase
