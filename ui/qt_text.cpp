#include "ui/qt_text.hpp"

#include <QDateTime>
#include <QLocale>
#include <QRegularExpression>
#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "core/base/text.hpp"

namespace ghostphase::ui {
namespace {

constexpr QChar minus_sign(0x2212);
constexpr QChar thin_space(0x202F);

QString decimal_mark() {
    return QLocale().decimalPoint() == "," ? "," : ".";
}

}  // namespace

double parse_typed_number(const QString& text) {
    QString plain = text.trimmed().replace(minus_sign, '-');
    static const QRegularExpression grouped(R"(^[-+]?[1-9]\d{0,2}([.,])\d{3}$)");
    const auto match = grouped.match(plain);
    if (match.hasMatch() && match.captured(1) != decimal_mark()) {
        const QString mark = match.captured(1);
        throw InputError(QString("“%1” can be read in two ways. Type %2 or %3.")
                             .arg(plain, QString(plain).remove(mark),
                                  QString(plain).replace(mark, decimal_mark()))
                             .toStdString());
    }
    static const QRegularExpression space_between_thousands(R"((?<=\d)\p{Zs}(?=\d{3}(\D|$)))");
    plain.remove(space_between_thousands).replace(',', '.');
    const auto number = parse_number(plain.toStdString());
    if (!number) {
        throw InputError("“" + excerpt(text.toStdString()) + "” is not a number.");
    }
    return *number;
}

QString editable_number(double value) {
    const bool whole = is_whole(value) && std::abs(value) < 1e16;
    return whole ? QString::number(static_cast<qlonglong>(value))
                 : qt(format_number(value)).replace(".", decimal_mark());
}

QString rounded_number(double value, int digits) {
    const double size = std::abs(value);
    QString text;
    if (size >= std::pow(10.0, digits) - 0.5 && size < 1e12) {
        text = QString::number(std::llround(size));
        for (auto place = text.size() - 3; place > 0; place -= 3) {
            text.insert(place, thin_space);
        }
    } else {
        text = QString::number(size, 'g', digits).replace(".", decimal_mark());
    }
    return value < 0 ? minus_sign + text : text;
}

QString length_text(double length_m) {
    return std::abs(length_m) >= 0.9995e-3 ? rounded_number(length_m * 1e3) + " mm"
                                           : rounded_number(length_m * 1e6) + " µm";
}

QString finishing_time(double seconds_from_now) {
    const QDateTime now = QDateTime::currentDateTime();
    const QDateTime end = now.addSecs(std::llround(seconds_from_now));
    const auto days = now.date().daysTo(end.date());
    if (days > 1) {
        return end.toString("yyyy-MM-dd HH:mm");
    }
    return (days == 1 ? "tomorrow " : "") + end.toString("HH:mm");
}

QString lines_text(const std::vector<std::string>& lines) {
    return qt(join(lines, "\n"));
}

QString plain_tooltip(const QString& text) {
    return "<p>" + text.toHtmlEscaped().replace("\n", "<br>") + "</p>";
}

}  // namespace ghostphase::ui
