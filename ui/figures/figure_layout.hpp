#pragma once

#include <QRectF>

#include "ui/figures/figure.hpp"

namespace ghostphase::ui::drawing {

inline constexpr double title_room = 30;
inline constexpr double panel_title_room = 26;
inline constexpr int caption_flags =
    Qt::AlignLeft | Qt::AlignTop | Qt::TextWordWrap | Qt::TextDontClip;

/// In units of which a label is `label_size` high.
struct Layout {
    QSizeF size;
    double points_per_unit = 1;
    QRectF title;
    std::vector<QRectF> panels;  ///< each with its title
    QRectF caption;
};

/// Throws InputError if the panels cannot fit the width.
Layout lay_out(const Figure& figure);

}  // namespace ghostphase::ui::drawing
