#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/judging/mishap.hpp"
#include "core/measurement/record.hpp"

namespace ghostphase {

/// The rows on both sides of a moment at which the bench may have changed.
struct Divide {
    std::span<const Record> records;
    /// Rows before `row` count if they are not left out, and the others unless they are spoiled.
    std::span<const Mark> marks;
    std::size_t begin = 0;
    std::size_t row = 0;
    std::size_t end = 0;

    bool is_usable(std::size_t place) const {
        return place < row ? !marks[place].is_left_out() : marks[place].grade != Grade::spoiled;
    }
};

/// The factor by which the pairs have changed, if the steps of ordinary masks agree on a sudden and
/// clear one.
std::optional<double> sudden_factor(const Divide& divide);

/// The best estimate of that factor, also from masks that were measured on both sides.
std::optional<double> pair_factor(const Divide& divide);

/// Whether the masks that were measured on both sides have all changed by one factor.
bool one_factor_explains(const Divide& divide);

/// The rows before the divide whose counts say most about the field: a knock that changes more than
/// the coupling changes them.
std::vector<std::size_t> telling_rows(const Divide& divide);

}  // namespace ghostphase
