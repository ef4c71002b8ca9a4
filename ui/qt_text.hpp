#pragma once

#include <QString>
#include <string>
#include <vector>

#include "core/base/files.hpp"

namespace ghostphase::ui {

inline QString qt(const std::string& utf8) {
    return QString::fromStdString(utf8);
}

inline QString path_text(const Path& path) {
    return qt(to_utf8(path));
}

inline Path path_of(const QString& text) {
    return to_path(text.toStdString());
}

/// A number as typed, with a decimal point or a decimal comma in any locale. Throws InputError,
/// also for "1,000" where the locale would read the comma as a thousands mark.
double parse_typed_number(const QString& text);
/// In full, with the locale's decimal mark. `parse_typed_number` reads it back.
QString editable_number(double value);
/// For reading only: rounded, and with thousands set apart by thin spaces.
QString rounded_number(double value, int digits = 3);
/// "250 µm", "1.2 mm".
QString length_text(double length_m);

/// "21:40", "tomorrow 06:15" or a date: the local time so many seconds from now.
QString finishing_time(double seconds_from_now);

QString lines_text(const std::vector<std::string>& lines);

/// Qt guesses whether a tooltip is markup. This one wraps, and shows `text` as it is.
QString plain_tooltip(const QString& text);

}  // namespace ghostphase::ui
