#include "core/import/table_import.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/formats/table_dialect.hpp"
#include "core/formats/table_file.hpp"
#include "core/import/column_choice.hpp"
#include "core/import/import_advice.hpp"
#include "core/import/own_masks.hpp"
#include "core/masks/orders.hpp"

namespace ghostphase {
namespace {

constexpr std::array<std::string_view, 4> arrangements = {"auto", "rows", "columns", "matrix"};

const Protocol& protocol_of(std::size_t files, const std::string& source,
                            const ImportOptions& options) {
    if (options.protocol.empty()) {
        throw InputError(
            fmt::format("{}: a plain table does not say which steps were measured. Give "
                        "--protocol, one of: {}.",
                        source, join(fixed_protocol_names())));
    }
    const Protocol& protocol = fixed_protocol(options.protocol);
    if (files != 1 && files != protocol.steps.size()) {
        throw InputError(
            fmt::format("There are {} files, but the protocol {} has {} steps. Give one table, or "
                        "one for each step.",
                        files, protocol.name, protocol.steps.size()));
    }
    return protocol;
}

void add_records(ScanData& data, const PlacedReadings& file, const Protocol& protocol,
                 const std::vector<int>& order, int lag) {
    const Readings& readings = file.readings;
    const std::ptrdiff_t measurements = std::ssize(file.places) * readings.steps;
    for (std::ptrdiff_t i = std::max(-lag, 0);
         i < measurements && i + lag < std::ssize(readings.values); ++i) {
        if (const double value = readings.values[i + lag]; !std::isnan(value)) {
            const int step = readings.first_step + static_cast<int>(i % readings.steps);
            data.records.push_back({.time_s = static_cast<double>(data.records.size() + 1),
                                    .measurement = {.mask = order[file.places[i / readings.steps]],
                                                    .step_index = step,
                                                    .step = protocol.steps[step],
                                                    .dwell_s = 1},
                                    .counts = {1, value}});
        }
    }
}

void check_length(ImportedScan& scan, const PlacedReadings& file, std::size_t mask_count,
                  const ImportOptions& options) {
    const std::size_t needed = std::ranges::max(file.places) + 1;
    if (needed > mask_count) {
        throw InputError(fmt::format(
            "{}: the length is wrong: its readings need {} masks, but there are {}. Check "
            "--protocol and {}.",
            file.readings.source, needed, mask_count, options.masks ? "--masks" : "--size"));
    }
    if (file.places.size() < mask_count) {
        scan.warnings.push_back(
            fmt::format("{}: a partial scan, with {} of {} masks; the others are missing.",
                        file.readings.source, file.places.size(), mask_count));
    }
}

void add_advice(ImportedScan& scan, const ImportAdvice& advice, std::span<const Table> files,
                const ImportOptions& options) {
    scan.suggested_order = advice.order;
    scan.suggested_lag = advice.lag;
    if (advice.order) {
        const bool is_walsh = advice.order->starts_with("sequency");
        scan.warnings.push_back(fmt::format(
            "The readings fit another mask order far better than {}. Try --order {}.{}",
            options.order, *advice.order,
            is_walsh ? fmt::format(" If the picture is then transposed or broken up, try the other "
                                   "Walsh order, --order {}.",
                                   *advice.order == "sequency" ? "sequency-1d" : "sequency")
                     : ""));
    }
    if (advice.lag) {
        scan.warnings.push_back(fmt::format(
            "The readings seem to be out of step with their masks. Try --lag {}.", *advice.lag));
    }
    if (options.protocol.starts_with("cos-sin") && files.size() == 2 &&
        mentions(to_utf8(to_path(files[0].source).stem()), {"sin", "sine"}) &&
        mentions(to_utf8(to_path(files[1].source).stem()), {"cos", "cosine"})) {
        scan.warnings.emplace_back(
            "The first file was taken as the cosine scan, but its name says sine. Give the cosine "
            "scan first.");
    }
}

void describe(ImportedScan& scan, const std::vector<PlacedReadings>& files,
              const ImportOptions& options) {
    const std::string masks = options.masks
                                  ? "the masks of " + to_utf8(*options.masks)
                                  : fmt::format("Hadamard masks in {} order", options.order);
    // Where the file has several tables, its source ends with the name of the one that was read.
    const std::string& source = files[0].readings.source;
    const std::size_t bracket = source.ends_with(']') ? source.rfind(" [") : std::string::npos;
    scan.description = fmt::format(
        "Read a {} scan of {} x {} pixels with {}: {}{}{}.", options.protocol, scan.data.width(),
        scan.data.height(), masks, files.size() > 1 ? "one file for each step, " : "",
        files[0].readings.description,
        bracket == std::string::npos ? "" : " of" + source.substr(bracket));
    scan.settings = {{"protocol", options.protocol},
                     {"lag", std::to_string(options.lag)},
                     {"description", scan.description}};
    scan.settings[options.masks ? "masks" : "order"] =
        options.masks ? to_utf8(*options.masks) : options.order;
}

bool names_a_file(const std::string& order) {
    std::error_code error;
    return std::ranges::count(mask_order_names(), order) == 0 &&
           (std::filesystem::exists(to_path(order), error) || order.find('.') != std::string::npos);
}

ScanLength scan_length(const ImportTables& tables, const ImportOptions& options) {
    ScanLength length{.lag = options.lag};
    if (tables.masks) {
        length.mask_counts = possible_mask_counts(*tables.masks, options);
    } else if (tables.order) {
        length.mask_counts = {read_order(*tables.order).size()};
    } else if (options.size) {
        length.mask_counts = {static_cast<std::size_t>(*options.size) * *options.size};
    }
    return length;
}

TableFit fit_as_masks(const Table& table) {
    const auto is_level = [](double value) {
        return value == 0 || std::abs(value) == 1 || value == 255;
    };
    // Labels may stand around them.
    const auto levels = static_cast<std::size_t>(std::ranges::count_if(table.values, is_level));
    return table.columns() > 1 && 3 * levels >= 2 * table.values.size() ? TableFit::whole
                                                                        : TableFit::none;
}

TableFit fit_as_order(const Table& table) {
    std::vector<int> order = read_order(table);
    std::ranges::sort(order);
    return std::ranges::adjacent_find(order) == order.end() ? TableFit::whole : TableFit::none;
}

ImportedScan import_files(std::span<const Path> files, const ImportOptions& options,
                          const FileCodecs& codecs) {
    const auto read_other = [&](const Path& file, TableFit (*fit)(const Table&)) {
        return choose_table(read_tables(file, codecs), to_utf8(file), "", fit);
    };
    ImportTables tables;
    if (options.masks) {
        tables.masks = read_other(*options.masks, fit_as_masks);
    }
    if (names_a_file(options.order)) {
        tables.order = read_other(to_path(options.order), fit_as_order);
    }
    for (const Path& file : files) {
        std::vector<NamedTable> candidates = read_tables(file, codecs, options.table);
        const Protocol& protocol = protocol_of(files.size(), to_utf8(file), options);
        check_size(options);
        const ScanLength length = scan_length(tables, options);
        const int steps = static_cast<int>(protocol.steps.size() / files.size());
        const auto fit = [&](const Table& table) {
            const PlacedReadings placed =
                place(find_readings(table, steps, length, options), length, options);
            const std::size_t masks = std::ranges::max(placed.places) + 1;
            if (!length.mask_counts.empty() && masks > std::ranges::max(length.mask_counts)) {
                return TableFit::none;
            }
            return length.completed_by(masks, 1) ? TableFit::whole : TableFit::partial;
        };
        tables.readings.push_back(
            choose_table(std::move(candidates), to_utf8(file), options.table.variable, fit));
    }
    return import_tables(std::move(tables), options);
}

/// Nothing if the files make no scan with this mark.
std::optional<ImportedScan> import_with(DecimalMark mark, std::span<const Path> files,
                                        ImportOptions options, const FileCodecs& codecs) {
    options.table.decimal_mark = mark;
    try {
        return import_files(files, options, codecs);
    } catch (const InputError&) {
        return std::nullopt;
    }
}

}  // namespace

std::vector<std::string> arrangement_names() {
    return {arrangements.begin(), arrangements.end()};
}

Arrangement arrangement_named(std::string_view name) {
    const auto* const found = std::ranges::find(arrangements, name);
    if (found == arrangements.end()) {
        throw InputError(fmt::format("\"{}\" is not a table layout. Choose one of: {}.",
                                     excerpt(name), join(arrangement_names())));
    }
    return static_cast<Arrangement>(found - arrangements.begin());
}

ImportedScan import_tables(std::span<const Path> files, const ImportOptions& options,
                           const FileCodecs& codecs) {
    try {
        return import_files(files, options, codecs);
    } catch (const UnclearCommas&) {
        auto as_points = import_with(DecimalMark::point, files, options, codecs);
        auto as_commas = import_with(DecimalMark::comma, files, options, codecs);
        if (as_points.has_value() == as_commas.has_value()) {
            throw;
        }
        return std::move(as_points ? *as_points : *as_commas);
    }
}

ImportedScan import_tables(ImportTables tables, const ImportOptions& options) {
    const std::vector<Table>& files = tables.readings;
    if (files.empty()) {
        throw InputError("Name a table.");
    }
    const Protocol& protocol = protocol_of(files.size(), files[0].source, options);
    check_size(options);
    if (tables.masks && options.order != "natural") {
        throw InputError(
            "The masks of --masks are taken in the order of their file. Leave --order out.");
    }
    const std::vector<int> listed_order =
        tables.order ? read_order(*tables.order) : std::vector<int>();
    const ScanLength length = scan_length(tables, options);

    const int steps = static_cast<int>(protocol.steps.size() / files.size());
    std::vector<PlacedReadings> placed;
    for (const Table& file : files) {
        Readings readings = find_readings(file, steps, length, options);
        readings.first_step = static_cast<int>(placed.size());
        placed.push_back(place(std::move(readings), length, options));
    }

    ImportedScan scan;
    scan.data.photon_counts = false;
    const std::vector<int> order =
        choose_masks(scan.data, placed, tables.masks, listed_order, options);
    const bool may_reorder = !tables.masks;
    for (const std::optional<Table>* table : {&tables.masks, &tables.order}) {
        if (table->has_value()) {
            std::ranges::copy((*table)->warnings, std::back_inserter(scan.warnings));
        }
    }
    tables.masks.reset();
    for (const PlacedReadings& file : placed) {
        scan.warnings.insert(scan.warnings.end(), file.readings.warnings.begin(),
                             file.readings.warnings.end());
        check_length(scan, file, order.size(), options);
        add_records(scan.data, file, protocol, order, options.lag);
    }
    if (scan.data.records.empty()) {
        throw InputError(
            fmt::format("{}: no reading is left. Check --columns and --lag.", files[0].source));
    }
    add_advice(scan, advise(placed, protocol, scan.data, order, options.lag, may_reorder), files,
               options);
    describe(scan, placed, options);
    return scan;
}

}  // namespace ghostphase
