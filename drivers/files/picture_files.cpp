#include "drivers/files/picture_files.hpp"

#include <fmt/core.h>

#include <QBuffer>
#include <QImage>
#include <QImageReader>
#include <QtEndian>

#include "core/base/error.hpp"
#include "core/formats/limits.hpp"
#include "drivers/files/tiff_files.hpp"

namespace ghostphase {
namespace {

template <typename Stored, typename ToGrey>
RealImage grey_values(const QImage& image, ToGrey to_grey) {
    RealImage values(image.width(), image.height());
    for (int row = 0; row < image.height(); ++row) {
        const auto* const stored = reinterpret_cast<const Stored*>(image.constScanLine(row));
        std::transform(stored, stored + image.width(), values.row(row).begin(), to_grey);
    }
    return values;
}

Picture to_picture(const QImage& image) {
    if (image.format() == QImage::Format_Grayscale8) {
        return {grey_values<std::uint8_t>(image, std::identity()), 255};
    }
    if (image.format() == QImage::Format_Grayscale16) {
        return {grey_values<std::uint16_t>(image, std::identity()), 65535};
    }
    if (image.depth() > 32) {
        return {
            grey_values<QRgba64>(image.convertToFormat(QImage::Format_RGBA64),
                                 [](QRgba64 c) { return grey_of(c.red(), c.green(), c.blue()); }),
            65535};
    }
    return {grey_values<QRgb>(image.convertToFormat(QImage::Format_ARGB32),
                              [](QRgb c) { return grey_of(qRed(c), qGreen(c), qBlue(c)); }),
            255};
}

/// Qt fills the rest of a short BMP with black, and libpng complains on the terminal.
bool ends_early(std::string_view bytes) {
    if (bytes.starts_with("BM")) {
        return bytes.size() < 6 || qFromLittleEndian<std::uint32_t>(&bytes[2]) > bytes.size();
    }
    return bytes.starts_with("\x89PNG") && bytes.rfind("IEND") == std::string_view::npos;
}

template <typename Pixel>
void write_png(const Path& file, const Image<Pixel>& image, QImage::Format format) {
    QImage view(reinterpret_cast<const uchar*>(image.data()), image.width(), image.height(),
                image.width() * sizeof(Pixel), format);
    // Else it is the screen's, and the window's file would differ from the command's.
    constexpr int dots_per_m = 3937;
    view.setDotsPerMeterX(dots_per_m);
    view.setDotsPerMeterY(dots_per_m);
    QBuffer buffer;
    constexpr int light_compression = 80;
    if (!view.save(&buffer, "PNG", light_compression)) {
        throw Fault(FaultKind::disk,
                    fmt::format("{}: the picture cannot be encoded.", to_utf8(file)));
    }
    replace_file(file, std::string_view(buffer.data().constData(), buffer.data().size()));
}

}  // namespace

Picture read_picture_file(const Path& file) {
    const std::string bytes = read_file(file, largest_picture_bytes);
    if (bytes.starts_with("II") || bytes.starts_with("MM")) {
        return read_tiff_file(file);
    }
    // Naming the format keeps Qt from loading every plug-in to find one.
    const char* const format = bytes.starts_with("\x89PNG")    ? "png"
                               : bytes.starts_with("BM")       ? "bmp"
                               : bytes.starts_with("\xFF\xD8") ? "jpeg"
                                                               : nullptr;
    if (format == nullptr) {
        refuse_picture(file, "its format is unknown");
    }
    QByteArray shared = QByteArray::fromRawData(bytes.data(), std::ssize(bytes));
    QBuffer buffer(&shared);
    QImageReader reader(&buffer, format);
    check_picture_size(file, reader.size().width(), reader.size().height());
    QImageReader::setAllocationLimit(0);  // ours is on the sides
    const QImage image = ends_early(bytes) ? QImage() : reader.read();
    if (image.isNull()) {
        refuse_picture(file, "it is damaged or incomplete");
    }
    return to_picture(image);
}

void write_png_file(const Path& file, const GreyImage& image) {
    write_png(file, image, QImage::Format_Grayscale8);
}

void write_png_file(const Path& file, const RgbImage& image) {
    write_png(file, image, QImage::Format_RGB32);
}

void check_picture_size(const Path& file, std::int64_t width, std::int64_t height) {
    if (std::max(width, height) > largest_picture_side_px) {
        throw InputError(fmt::format(
            "{}: the picture has {} x {} pixels, and the limit is {} a side. Scale it down.",
            to_utf8(file), width, height, largest_picture_side_px));
    }
}

void refuse_picture(const Path& file, std::string_view cause) {
    throw InputError(fmt::format(
        "{}: cannot be read as a picture: {}. Save it as PNG, TIFF or BMP.", to_utf8(file), cause));
}

double grey_of(double red, double green, double blue) {
    return green + 0.299 * (red - green) + 0.114 * (blue - green);  // ITU-R BT.601
}

}  // namespace ghostphase
