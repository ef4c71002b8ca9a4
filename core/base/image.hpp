#pragma once

#include <complex>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace ghostphase {

using Complex = std::complex<double>;

/// Pixels row by row, row 0 on top. Solvers map it into Eigen, which stays out of the headers.
template <typename Pixel>
class Image {
public:
    Image() = default;
    Image(int width, int height, Pixel value = {})
        : width_(width),
          height_(height),
          pixels_(static_cast<std::size_t>(width) * height, value) {}

    int width() const { return width_; }
    int height() const { return height_; }
    std::size_t size() const { return pixels_.size(); }
    bool empty() const { return pixels_.empty(); }
    template <typename Other>
    bool has_shape_of(const Image<Other>& other) const {
        return width_ == other.width() && height_ == other.height();
    }

    Pixel& operator()(int row, int column) { return pixels_[offset(row) + column]; }
    const Pixel& operator()(int row, int column) const { return pixels_[offset(row) + column]; }
    Pixel& operator[](std::size_t index) { return pixels_[index]; }
    const Pixel& operator[](std::size_t index) const { return pixels_[index]; }

    std::span<Pixel> row(int row) { return {data() + offset(row), offset(1)}; }
    std::span<const Pixel> row(int row) const { return {data() + offset(row), offset(1)}; }
    Pixel* data() { return pixels_.data(); }
    const Pixel* data() const { return pixels_.data(); }
    auto begin() { return pixels_.begin(); }
    auto end() { return pixels_.end(); }
    auto begin() const { return pixels_.begin(); }
    auto end() const { return pixels_.end(); }

    bool operator==(const Image&) const = default;

private:
    std::size_t offset(int row) const { return static_cast<std::size_t>(row) * width_; }

    int width_ = 0;
    int height_ = 0;
    std::vector<Pixel> pixels_;
};

using RealImage = Image<double>;
using ComplexImage = Image<Complex>;
using GreyImage = Image<std::uint8_t>;
/// 0xFFRRGGBB.
using RgbImage = Image<std::uint32_t>;

/// The image of `function(pixel)`.
template <typename Pixel, typename Function>
auto map_pixels(const Image<Pixel>& image, Function function) {
    Image<decltype(function(image[0]))> mapped(image.width(), image.height());
    for (std::size_t i = 0; i < image.size(); ++i) {
        mapped[i] = function(image[i]);
    }
    return mapped;
}

inline RealImage amplitude_of(const ComplexImage& field) {
    return map_pixels(field, [](Complex pixel) { return std::abs(pixel); });
}

/// e^{i·phase}
inline ComplexImage phasors_of(const RealImage& phase_rad) {
    return map_pixels(phase_rad, [](double phase) { return std::polar(1.0, phase); });
}

}  // namespace ghostphase
