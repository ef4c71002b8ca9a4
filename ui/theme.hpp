#pragma once

#include <QRgb>

namespace ghostphase::ui {

namespace colours {
inline constexpr QRgb canvas = 0xFF101114;  ///< behind pictures and plots
inline constexpr QRgb window = 0xFF191B1F;
inline constexpr QRgb control = 0xFF2B2E35;
inline constexpr QRgb line = 0xFF3A3E47;
inline constexpr QRgb text = 0xFFD5D8DE;
inline constexpr QRgb muted = 0xFF9096A2;
inline constexpr QRgb blue = 0xFF6AA9F0;
inline constexpr QRgb amber = 0xFFE8B04C;
inline constexpr QRgb green = 0xFF68C58F;
inline constexpr QRgb red = 0xFFF08578;
}  // namespace colours

/// A dark look for the whole application, so that the monitor lights the lab as little as it can.
/// On a tall screen that the desktop does not scale, the font grows instead.
void apply_dark_theme(int screen_height_px = 0);
/// Completes the theme. Call it once the widgets stand: under a style sheet, Qt styles a widget
/// again each time that it or an ancestor gets a parent.
void apply_style_sheet();

/// A length in font sizes. Every size in the window is given so, and grows with the font.
int em(double count);

}  // namespace ghostphase::ui
