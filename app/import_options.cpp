#include "app/import_options.hpp"

#include <fmt/core.h>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/formats/table_lines.hpp"
#include "core/masks/orders.hpp"
#include "core/settings/typed_value.hpp"

namespace ghostphase {
namespace {

constexpr int longest_lag = 100'000;

void read_size(const std::string& text, ImportOptions& options) {
    const auto side = [&](std::string_view part) {
        const auto number = parse_number(part);
        if (!number || *number < 1 || *number > largest_hadamard_size ||
            *number != static_cast<int>(*number)) {
            throw InputError(
                fmt::format("--size: \"{}\" is not a size. Give a whole number up to {}, or width "
                            "and height as in 32x24.",
                            excerpt(text), largest_hadamard_size));
        }
        return static_cast<int>(*number);
    };
    const std::size_t cross = text.find_first_of("xX");
    options.size = side(text.substr(0, cross));
    if (cross != std::string::npos) {
        options.height = side(text.substr(cross + 1));
    }
}

}  // namespace

std::vector<Option> table_options() {
    return {
        {"--protocol", "P",
         "For a table: the steps that were measured, such as cos-sin or three-step"},
        {"--size", "N",
         "For a partial table: the side of the picture. With --masks also WIDTHxHEIGHT"},
        {"--order", "O",
         "The table's mask order (default natural): a file of natural indices, or one of " +
             join(mask_order_names())},
        {"--masks", "FILE", "The lab's own masks, one per row, as 0 and 1 or as -1 and 1"},
        {"--lag", "K", "Each reading belongs to the mask shown K measurements earlier"},
        {"--columns", "A,B",
         "The columns of readings in the order of the steps, by name or by number from 1"},
        {"--mask-column", "C", "The column of mask numbers, by name or by number from 1"},
        {"--first-mask", "0|1", "What the table calls its first mask"},
        {.name = "--layout",
         .value_name = "L",
         .help =
             "Whether the table has a mask in each row, in each column or in each cell of a matrix",
         .choices = arrangement_names()},
        {.name = "--decimal",
         .value_name = "MARK",
         .help = "The table's decimal mark, where its numbers do not tell",
         .choices = {"point", "comma"}},
        {"--variable", "NAME",
         "The sheet, variable or dataset to read, where a file has several that fit"},
    };
}

ImportOptions read_import_options(const Arguments& arguments) {
    ImportOptions options{
        .protocol = as_listed(arguments.text("--protocol").value_or(""), fixed_protocol_names()),
        .order = as_listed(arguments.text("--order").value_or("natural"), mask_order_names()),
        .masks = arguments.path("--masks"),
        .lag = arguments.integer("--lag", -longest_lag, longest_lag).value_or(0),
        .arrangement = arrangement_named(arguments.text("--layout").value_or("auto")),
        .mask_column = arguments.text("--mask-column"),
        .first_mask = arguments.integer("--first-mask", 0, 1),
        .table = {.variable = arguments.text("--variable").value_or("")}};
    if (const auto size = arguments.text("--size")) {
        read_size(*size, options);
    }
    if (const auto columns = arguments.text("--columns")) {
        std::vector<std::string_view> names;
        split_cells(*columns, ',', names);
        options.columns.assign(names.begin(), names.end());
    }
    if (const auto mark = arguments.text("--decimal")) {
        options.table.decimal_mark = *mark == "comma" ? DecimalMark::comma : DecimalMark::point;
    }
    return options;
}

}  // namespace ghostphase
