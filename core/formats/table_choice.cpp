// Which of a file's tables is meant.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/formats/table_file.hpp"

namespace ghostphase {
namespace {

using Candidates = std::vector<NamedTable*>;

bool is_worth_listing(const NamedTable& named) {
    const Table& table = named.table;
    const bool is_unread = table.values.empty() && !table.array_shape.empty() &&
                           std::ranges::min(table.array_shape) > 0;
    return is_unread || !named.problem.empty() ||
           std::ranges::count_if(table.values, [](double value) { return !std::isnan(value); }) > 1;
}

std::string list_tables(const Candidates& candidates) {
    constexpr std::size_t most_listed = 20;
    std::vector<std::string> entries;
    for (const NamedTable* named : candidates) {
        const Table& table = named->table;
        if (entries.size() == most_listed) {
            entries.push_back(fmt::format("and {} more", candidates.size() - most_listed));
            break;
        }
        entries.push_back(fmt::format("{} ({})", excerpt(named->name),
                                      !named->problem.empty() ? "unreadable"
                                      : !table.array_shape.empty()
                                          ? describe_shape(table.array_shape)
                                          : fmt::format("{} x {}", table.rows(), table.columns())));
    }
    return join(entries);
}

[[noreturn]] void refuse_choice(const std::string& source, const std::string& complaint,
                                const Candidates& candidates, const std::string& more = {}) {
    throw InputError(fmt::format(
        "{}: {} {}. Name the one that you mean with reconstruct --variable, or save it alone.{}",
        source, complaint, list_tables(candidates), more));
}

Table take(NamedTable& named) {
    if (!named.problem.empty()) {
        throw InputError(named.problem);
    }
    return std::move(named.table);
}

/// A table whose lists were joined stands for them.
void drop_members(Candidates& candidates) {
    std::set<std::string> members;
    for (const NamedTable* named : candidates) {
        members.insert(named->members.begin(), named->members.end());
    }
    std::erase_if(candidates,
                  [&](const NamedTable* named) { return members.contains(named->name); });
}

/// An exact name is preferred to one in another case or in some group.
Candidates named_by(const Candidates& all, const std::string& wanted) {
    Candidates exact = all;
    std::erase_if(exact, [&](const NamedTable* named) { return named->name != wanted; });
    Candidates loose = all;
    std::erase_if(loose, [&](const NamedTable* named) { return !may_mean(wanted, named->name); });
    return exact.empty() ? loose : exact;
}

Table take_best(const Candidates& candidates, const std::string& source,
                const std::function<TableFit(const Table&)>& fit) {
    const auto size_of = [](const NamedTable* named) { return named->table.values.size(); };
    const NamedTable* largest = std::ranges::max(candidates, {}, size_of);
    Candidates best;
    TableFit best_fit = TableFit::partial;
    std::string misfit;
    for (NamedTable* named : candidates) {
        try {
            if (!named->problem.empty()) {
                throw InputError(named->problem);
            }
            // A few numbers beside a far larger table are its settings, whatever they would fit.
            const bool is_note =
                size_of(named) < 32 && size_of(largest) > size_of(named) * size_of(named);
            const TableFit found = is_note ? TableFit::none : fit(named->table);
            if (found > best_fit) {
                best.clear();
                best_fit = found;
            }
            if (found == best_fit) {
                best.push_back(named);
            }
        } catch (const InputError& error) {
            misfit = named == largest || misfit.empty() ? std::string(" ") + error.what() : misfit;
        }
    }
    drop_members(best);
    if (best.empty()) {
        refuse_choice(source, "none of its tables fits. It holds", candidates, misfit);
    }
    if (best.size() > 1) {
        refuse_choice(source, "it is unclear which table to read. These fit:", best);
    }
    return take(*best[0]);
}

}  // namespace

Table choose_table(std::vector<NamedTable> tables, const std::string& source,
                   const std::string& wanted, const std::function<TableFit(const Table&)>& fit) {
    if (tables.size() == 1 && tables[0].name.empty()) {
        return take(tables[0]);
    }
    Candidates all;
    Candidates listed;
    for (NamedTable& named : tables) {
        all.push_back(&named);
        if (is_worth_listing(named)) {
            listed.push_back(&named);
        }
    }
    const Candidates candidates = wanted.empty() ? listed : named_by(all, wanted);
    if (candidates.empty() && listed.empty()) {
        throw InputError(fmt::format(
            "{}: the file holds no numeric array or table. Save one; in MATLAB, table2array "
            "converts a table.",
            source));
    }
    if (candidates.empty()) {
        refuse_choice(source, fmt::format("there is no \"{}\". It holds", excerpt(wanted)), listed);
    }
    return candidates.size() == 1 ? take(*candidates[0]) : take_best(candidates, source, fit);
}

}  // namespace ghostphase
