#include "app/output_path.hpp"

#include <fmt/core.h>

#include "core/base/error.hpp"

namespace ghostphase {

std::optional<Path> read_output_path(const Arguments& arguments, const std::string& option,
                                     const std::vector<std::string>& other_options) {
    auto file = arguments.path(option);
    if (!file) {
        return file;
    }
    std::error_code error;
    const Path place = weakly_canonical(absolute(*file, error), error);
    if (is_directory(place, error)) {
        throw InputError(fmt::format("{} {} is a folder. Name a file.", option, to_utf8(*file)));
    }
    for (const std::string& other_option : other_options) {
        const auto other = arguments.path(other_option);
        if (other && weakly_canonical(absolute(*other, error), error) == place) {
            throw InputError(fmt::format("{} would overwrite {}. Give it another name.", option,
                                         to_utf8(*other)));
        }
    }
    if (file->has_parent_path()) {
        make_folder(file->parent_path());
    }
    return file;
}

}  // namespace ghostphase
