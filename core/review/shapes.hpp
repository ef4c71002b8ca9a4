#pragma once

#include <cmath>
#include <complex>

namespace ghostphase {

/// A place in a picture. The centre of the top left pixel is (0, 0).
struct PicturePoint {
    double column = 0;
    double row = 0;

    bool operator==(const PicturePoint&) const = default;
};

struct Circle {
    PicturePoint centre;
    double radius_px = 0;

    bool contains(int row, int column) const {
        return std::hypot(column - centre.column, row - centre.row) <= radius_px;
    }
    bool operator==(const Circle&) const = default;
};

struct CropBox {
    int left = 0;
    int top = 0;
    int width = 0;
    int height = 0;

    bool operator==(const CropBox&) const = default;
};

/// Where the pixels of one picture lie in another. Places are column + i·row.
struct PixelMap {
    std::complex<double> origin = 0;
    std::complex<double> per_column = 1;
    std::complex<double> per_row{0, 1};

    PicturePoint operator()(double column, double row) const {
        const std::complex<double> place = origin + column * per_column + row * per_row;
        return {place.real(), place.imag()};
    }
    /// The side of a pixel, in those of the other picture.
    double scale() const { return std::sqrt(std::abs(per_column) * std::abs(per_row)); }
    bool operator==(const PixelMap&) const = default;
};

}  // namespace ghostphase
