#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/base/image.hpp"

namespace ghostphase {

/// What a .npy file or a MATLAB variable holds. The last index runs fastest, as in C.
struct NumericArray {
    std::string name;
    std::vector<std::size_t> shape;
    std::vector<double> real{};
    std::vector<double> imaginary{};   ///< empty unless complex
    bool has_place_in_record = false;  ///< it is a field of records, and follows the one before it
};

NumericArray to_array(std::string name, const RealImage& image);
NumericArray to_array(std::string name, const ComplexImage& image);

/// The number of values. Throws InputError, naming `source`, if that is beyond the limit.
std::size_t checked_value_count(std::span<const std::size_t> shape, const std::string& source);

/// Turns Fortran's and MATLAB's order, in which the first index runs fastest, into C's.
std::vector<double> to_c_order(std::span<const double> values, std::span<const std::size_t> shape);
std::vector<double> to_fortran_order(std::span<const double> values,
                                     std::span<const std::size_t> shape);

/// "1024 x 3".
std::string describe_shape(std::span<const std::size_t> shape);

}  // namespace ghostphase
