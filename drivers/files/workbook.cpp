#include <fmt/core.h>

#include <QXmlStreamReader>
#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/formats/limits.hpp"
#include "core/formats/numeric_array.hpp"
#include "drivers/files/packed_tables.hpp"

namespace ghostphase {
namespace {

// Excel's own limits.
constexpr std::size_t most_sheet_rows = 1 << 20;
constexpr std::size_t most_sheet_columns = 1 << 14;
/// More of a cell's text serves neither as a name nor as a number.
constexpr std::size_t longest_cell_text = 200;

[[noreturn]] void refuse_part(const ZipArchive& archive, const std::string& part,
                              const std::string& reason) {
    throw InputError(fmt::format("{}: its part {} is damaged ({}). Save the workbook again.",
                                 archive.source(), excerpt(part), excerpt(reason)));
}

/// Calls `visit` at each start, text and end of an element, as the part is unpacked.
void walk_xml(ZipArchive& archive, const std::string& part,
              const std::function<void(const QXmlStreamReader&)>& visit) {
    constexpr int deepest_element = 64;
    QXmlStreamReader xml;
    int depth = 0;
    bool has_ended = false;
    archive.read(part, [&](std::string_view piece) {
        xml.addData(QByteArray(piece.data(), static_cast<qsizetype>(piece.size())));
        while (!has_ended && xml.readNext() != QXmlStreamReader::Invalid) {
            depth += xml.isStartElement() ? 1 : (xml.isEndElement() ? -1 : 0);
            has_ended = depth == 0 && xml.isEndElement();
            if (xml.isDTD() || depth > deepest_element) {  // entities could unpack without limit
                refuse_part(archive, part, "no workbook has such XML");
            }
            visit(xml);
        }
        if (xml.hasError() && xml.error() != QXmlStreamReader::PrematureEndOfDocumentError) {
            refuse_part(archive, part, xml.errorString().toStdString());
        }
    });
    if (!has_ended) {
        refuse_part(archive, part, "it is cut off");
    }
}

bool starts(const QXmlStreamReader& xml, QStringView name) {
    return xml.isStartElement() && xml.name() == name;
}

bool ends(const QXmlStreamReader& xml, QStringView name) {
    return xml.isEndElement() && xml.name() == name;
}

/// Whatever its namespace, which differs between the two dialects of the format.
std::string attribute(const QXmlStreamReader& xml, QStringView name) {
    for (const QXmlStreamAttribute& found : xml.attributes()) {
        if (found.name() == name) {
            return found.value().toString().toStdString();
        }
    }
    return {};
}

/// Gathers a value, or a text from its runs, without the hints for pronouncing it.
class CellText {
public:
    void visit(const QXmlStreamReader& xml) {
        if (xml.isCharacters() && is_inside_ && !is_hint_ && text_.size() < longest_cell_text) {
            text_ += xml.text().left(longest_cell_text).toString().toStdString();
        } else if (xml.name() == u"t" || xml.name() == u"v") {
            is_inside_ = xml.isStartElement();
        } else if (xml.name() == u"rPh") {
            is_hint_ = xml.isStartElement();
        }
    }

    std::string take() { return std::exchange(text_, {}); }

private:
    std::string text_;
    bool is_inside_ = false;
    bool is_hint_ = false;
};

std::string as_quoted_cell(std::string text) {
    std::ranges::replace_if(text, [](char letter) { return letter >= 0 && letter < ' '; }, ' ');
    std::ranges::replace(text, '"', '\'');
    return trim(text).empty() ? "" : '"' + text + '"';
}

std::vector<std::string> read_shared_texts(ZipArchive& archive, const std::string& part) {
    std::vector<std::string> texts;
    CellText text;
    walk_xml(archive, part, [&](const QXmlStreamReader& xml) {
        text.visit(xml);
        if (ends(xml, u"si")) {
            texts.push_back(as_quoted_cell(text.take()));
            if (texts.size() > most_sheet_rows * 4) {
                refuse_part(archive, part, "it holds far too many texts");
            }
        }
    });
    return texts;
}

/// Writes a sheet's cells out as lines with tabs.
class SheetWriter {
public:
    /// `room_bytes` is what is left of the limit for all sheets.
    SheetWriter(const ZipArchive& archive, const std::string& part,
                const std::vector<std::string>& shared_texts, std::size_t& room_bytes)
        : archive_(archive), part_(part), shared_texts_(shared_texts), room_bytes_(room_bytes) {}

    void visit(const QXmlStreamReader& xml) {
        text_.visit(xml);
        if (starts(xml, u"row")) {
            row_ = place(parse_number(attribute(xml, u"r")), row_, most_sheet_rows);
            column_ = 0;
        } else if (starts(xml, u"c")) {
            column_ = place(column_of(attribute(xml, u"r")), column_, most_sheet_columns);
            type_ = attribute(xml, u"t");
            text_.take();
        } else if (ends(xml, u"c")) {
            write(cell(text_.take()));
        }
    }

    /// Every line gets the same number of cells and a last tab, which settles the delimiter.
    std::string finish() {
        checked_value_count(std::array{lines_.size(), columns_}, archive_.source());
        std::string text;
        for (const auto& [line, columns] : lines_) {
            const std::size_t padding = columns_ + 1 - std::max<std::size_t>(columns, 1);
            spend(padding + 1);
            text.append(line).append(padding, '\t') += '\n';
        }
        return text;
    }

private:
    /// 28 for "AB12".
    static std::optional<double> column_of(std::string_view reference) {
        double column = 0;
        for (const char letter : reference.substr(0, reference.find_first_of("0123456789"))) {
            column = 26 * column + (letter - 'A' + 1);
        }
        return reference.empty() ? std::nullopt : std::optional(column);
    }

    /// A row or a cell without a number follows the one before it.
    std::size_t place(std::optional<double> given, std::size_t before, std::size_t most) const {
        const double number = given.value_or(static_cast<double>(before + 1));
        if (!(number > static_cast<double>(before) && number <= static_cast<double>(most))) {
            refuse_part(archive_, part_, "its cells are out of order");
        }
        return static_cast<std::size_t>(number);
    }

    std::string cell(const std::string& value) const {
        if (type_ != "s" || value.empty()) {
            return parse_number(value) ? std::string(trim(value)) : as_quoted_cell(value);
        }
        const double index = parse_number(value).value_or(-1);
        if (!(index >= 0 && index < static_cast<double>(shared_texts_.size()))) {
            refuse_part(archive_, part_, "a cell's text is missing");
        }
        return shared_texts_[static_cast<std::size_t>(index)];
    }

    void write(const std::string& text) {
        if (text.empty() || row_ == 0) {  // a cell that has only a colour or a border
            return;
        }
        lines_.resize(row_);
        auto& [line, columns] = lines_.back();
        const std::size_t tabs = column_ - std::max<std::size_t>(columns, 1);
        spend(tabs + text.size());
        line.append(tabs, '\t') += text;
        columns = column_;
        columns_ = std::max(columns_, column_);
    }

    void spend(std::size_t bytes) {
        if (bytes > room_bytes_) {
            throw InputError(
                fmt::format("{}: written out, the sheets are larger than the limit of "
                            "{} MiB. Save the table alone.",
                            archive_.source(), largest_table_bytes >> 20));
        }
        room_bytes_ -= bytes;
    }

    const ZipArchive& archive_;
    const std::string& part_;
    const std::vector<std::string>& shared_texts_;
    std::size_t& room_bytes_;
    std::vector<std::pair<std::string, std::size_t>> lines_;  ///< each with its last column
    std::size_t columns_ = 0;
    std::size_t row_ = 0;
    std::size_t column_ = 0;
    std::string type_;
    CellText text_;
};

}  // namespace

std::vector<PackedTable> read_workbook(ZipArchive& archive) {
    std::map<std::string, std::string> sheet_parts;
    std::string texts_part;
    walk_xml(archive, "xl/_rels/workbook.xml.rels", [&](const QXmlStreamReader& xml) {
        if (starts(xml, u"Relationship") && sheet_parts.size() < most_tables_in_file) {
            const std::string target = attribute(xml, u"Target");
            const std::string part = target.starts_with('/') ? target.substr(1) : "xl/" + target;
            const std::string type = attribute(xml, u"Type");
            if (type.ends_with("/worksheet")) {
                sheet_parts[attribute(xml, u"Id")] = part;
            } else if (type.ends_with("/sharedStrings")) {
                texts_part = part;
            }
        }
    });
    std::vector<std::pair<std::string, std::string>> sheets;
    walk_xml(archive, "xl/workbook.xml", [&](const QXmlStreamReader& xml) {
        if (starts(xml, u"sheet")) {
            if (auto part = sheet_parts.extract(attribute(xml, u"id"))) {  // else it is a chart
                sheets.emplace_back(attribute(xml, u"name"), part.mapped());
            }
        }
    });
    const auto texts = archive.has(texts_part) ? read_shared_texts(archive, texts_part)
                                               : std::vector<std::string>();
    std::vector<PackedTable> tables;
    std::size_t room_bytes = largest_table_bytes;
    for (const auto& [name, part] : sheets) {
        SheetWriter writer(archive, part, texts, room_bytes);
        walk_xml(archive, part, [&](const QXmlStreamReader& xml) { writer.visit(xml); });
        tables.push_back({name, writer.finish(), true});
    }
    return tables;
}

}  // namespace ghostphase
