#include "core/import/own_masks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/formats/table_labels.hpp"

namespace ghostphase {
namespace {

/// A header of pixel numbers and a column of mask numbers cannot be masks.
Labels mask_labels(const Table& table) {
    const int rows = table.columns() > 3 && row_counts_up(table, 0, 1) ? 1 : 0;
    const bool has_numbers = table.rows() - rows > 2 && column_counts_up(table, 0, rows);
    return {rows, has_numbers || has_no_numbers(table, 0) ? 1 : 0};
}

/// The masks follow one another in the table's values, or they are interleaved.
struct MaskLayout {
    std::size_t count = 0;
    std::size_t pixels = 0;
    bool interleaved = false;
    std::optional<std::size_t> width{};
};

/// The usual one first.
std::vector<MaskLayout> mask_layouts(const Table& table, const ImportOptions& options) {
    if (table.values.empty()) {
        refuse_as_empty(table);
    }
    if (const auto& shape = table.array_shape; shape.size() == 3) {
        return {{shape[0], shape[1] * shape[2], false, shape[2]},
                {shape[2], shape[0] * shape[1], true, shape[1]}};
    }
    const Labels labels = mask_labels(table);
    const auto rows = static_cast<std::size_t>(table.rows() - labels.rows);
    const auto columns = static_cast<std::size_t>(table.columns() - labels.columns);
    const auto height = static_cast<std::size_t>(options.height.value_or(options.size.value_or(1)));
    if (options.size == columns && rows % height == 0) {  // one picture below another
        return {{rows / height, columns * height}};
    }
    return {{rows, columns}, {columns, rows, true}};
}

std::optional<std::size_t> width_of(const MaskLayout& layout, const ImportOptions& options) {
    const std::size_t width =
        options.size ? *options.size : layout.width.value_or(std::lround(std::sqrt(layout.pixels)));
    const std::size_t height = options.height                  ? *options.height
                               : layout.width && !options.size ? layout.pixels / width
                                                               : width;
    return layout.pixels > 0 && width * height == layout.pixels ? std::optional(width)
                                                                : std::nullopt;
}

/// The two levels are 0 and 1, -1 and 1, or black and white.
std::int8_t sign_at(const Table& table, int row, int column, double& off_level) {
    const double value = table.number(row, column);
    if (value == 1 || value == 255) {
        return 1;
    }
    if ((value != 0 && value != -1) || (!std::isnan(off_level) && value != off_level)) {
        throw InputError(
            fmt::format("{}: a mask holds either 0 and 1, or -1 and 1, but here is {}. Save the "
                        "masks that way.",
                        table.place(row, column), format_number(value)));
    }
    off_level = value;
    return -1;
}

}  // namespace

std::vector<std::size_t> possible_mask_counts(const Table& table, const ImportOptions& options) {
    std::vector<std::size_t> counts;
    for (const MaskLayout& layout : mask_layouts(table, options)) {
        counts.push_back(layout.count);
    }
    return counts;
}

ExplicitMasks read_own_masks(const Table& table, std::size_t mask_count,
                             const ImportOptions& options) {
    const auto layouts = mask_layouts(table, options);
    MaskLayout layout = layouts.front();
    const MaskLayout& other = layouts.back();
    if (layout.count != mask_count && width_of(other, options) &&
        (other.count == mask_count
             ? layout.width || layout.count < mask_count || !width_of(layout, options)
             : layout.count < mask_count && other.count > mask_count)) {
        layout = other;
    }
    const auto width = width_of(layout, options);
    if (!width || *width > largest_hadamard_size ||
        layout.pixels / *width > largest_hadamard_size) {
        throw InputError(
            fmt::format("{}: each mask has {} pixels. Give their width and height, at most {} "
                        "each, as in --size 32x24.",
                        table.source, layout.pixels, largest_hadamard_size));
    }
    ExplicitMasks masks{static_cast<int>(*width),
                        static_cast<int>(layout.pixels / *width),
                        {static_cast<int>(layout.pixels), static_cast<int>(layout.count)}};
    const Labels labels = layout.width ? Labels{} : mask_labels(table);
    double off_level = std::nan("");
    std::size_t index = 0;
    for (int row = labels.rows; row < table.rows(); ++row) {
        for (int column = labels.columns; column < table.columns(); ++column, ++index) {
            masks.signs[layout.interleaved
                            ? index % layout.count * layout.pixels + index / layout.count
                            : index] = sign_at(table, row, column, off_level);
        }
    }
    return masks;
}

std::optional<std::vector<int>> as_hadamard_masks(const ExplicitMasks& masks) {
    if (masks.width != masks.height || masks.width < 2 ||
        !std::has_single_bit(static_cast<unsigned>(masks.width))) {
        return std::nullopt;
    }
    std::vector<int> indices;
    for (int mask = 0; mask < masks.signs.height(); ++mask) {
        const auto signs = masks.signs.row(mask);
        unsigned index = 0;
        for (unsigned bit = 1; bit < signs.size(); bit *= 2) {
            index |= signs[bit] < 0 ? bit : 0;
        }
        for (unsigned pixel = 0; pixel < signs.size(); ++pixel) {
            if ((signs[pixel] < 0) != (std::popcount(index & pixel) % 2 == 1)) {
                return std::nullopt;
            }
        }
        indices.push_back(static_cast<int>(index));
    }
    return indices;
}

std::vector<int> read_order(const Table& table) {
    if (table.values.empty()) {
        refuse_as_empty(table);
    }
    const int first_column =
        table.columns() == 2 && table.rows() > 2 && column_counts_up(table, 0) ? 1 : 0;
    std::vector<int> order;
    for (int row = 0; row < table.rows(); ++row) {
        for (int column = first_column; column < table.columns(); ++column) {
            const double value = table.number(row, column);
            if (value < 0 || value > largest_hadamard_size * largest_hadamard_size ||
                !is_whole(value)) {
                throw InputError(
                    fmt::format("{}: {} is not the natural index of a mask. Correct it.",
                                table.place(row, column), format_number(value)));
            }
            order.push_back(static_cast<int>(value));
        }
    }
    if (std::ranges::min(order) == 1 &&
        (order.front() == 1 || std::ranges::max(order) == std::ssize(order))) {
        std::ranges::for_each(order, [](int& index) { --index; });
    }
    return order;
}

}  // namespace ghostphase
