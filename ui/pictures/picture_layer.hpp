#pragma once

#include <QImage>
#include <QStringList>
#include <algorithm>
#include <optional>

#include "core/base/image.hpp"

namespace ghostphase::ui {

/// A picture ready to draw, with the numbers behind it. Any thread may make one.
struct PictureLayer {
    QString title;
    QString unit{};
    QString placeholder{};  ///< shown while `image` is null

    RealImage values{};
    RealImage sigma{};  ///< each value's error bar; may be empty
    QImage image{};
    QImage colour_bar{};  ///< one column, with the highest value on top
    QStringList ticks{};  ///< evenly spaced along the bar, from the bottom
    std::optional<double> pixel_size_m{};
    QPointF origin_px{};  ///< the middle of the uncropped field
    QPoint corner_px{};   ///< where a crop begins

    /// `place` runs from 0 to 1 across the picture.
    QPoint pixel_at(QPointF place) const {
        return {std::clamp(static_cast<int>(place.x() * values.width()), 0, values.width() - 1),
                std::clamp(static_cast<int>(place.y() * values.height()), 0, values.height() - 1)};
    }
};

}  // namespace ghostphase::ui
