#include "core/import/input_warnings.hpp"

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/base/text_encoding.hpp"
#include "core/formats/file_kind.hpp"
#include "core/formats/matrix_file.hpp"

namespace ghostphase {
namespace {

std::vector<std::string> warnings_about(const Path& file, const FileCodecs& codecs) {
    try {
        const FileKind kind = file_kind(file);
        if (kind == FileKind::zip) {
            return read_matrix_file(file, codecs).warnings;
        }
        // A look would use up a pipe.
        if (std::error_code error; kind != FileKind::text || !is_regular_file(file, error)) {
            return {};
        }
        const std::string text = decode_text(read_table_bytes(file));
        const bool is_json = trim(text).starts_with('{') || trim(text).starts_with('[');
        return is_json ? std::vector<std::string>() : find_layout(text, to_utf8(file), {}).warnings;
    } catch (const InputError&) {
        return {};
    }
}

}  // namespace

std::vector<std::string> input_warnings(const Settings& settings, const FileCodecs& codecs) {
    std::vector<Path> files;
    std::vector<std::string> warnings;
    for (const SettingSpec& spec : settings.schema().specs()) {
        const auto file = spec.type == SettingType::path ? settings.file(spec.key) : std::nullopt;
        if (file && std::ranges::count(files, *file) == 0) {
            files.push_back(*file);
            std::ranges::move(warnings_about(*file, codecs), std::back_inserter(warnings));
        }
    }
    return warnings;
}

}  // namespace ghostphase
