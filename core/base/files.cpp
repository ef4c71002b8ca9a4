#include "core/base/files.hpp"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <fstream>
#include <random>

#include "core/base/error.hpp"
#include "core/base/system_file.hpp"

namespace ghostphase {
namespace {

[[noreturn]] void refuse_as_too_large(const Path& path, std::size_t limit_bytes) {
    throw InputError(fmt::format(
        "{}: the file is larger than the limit of {:g} MiB. Check that it is the right file.",
        to_utf8(path), static_cast<double>(limit_bytes) / (1 << 20)));
}

}  // namespace

Path to_path(std::string_view utf8) {
    return {std::u8string(utf8.begin(), utf8.end())};
}

std::string to_utf8(const Path& path) {
    const std::u8string text = path.u8string();
    return {text.begin(), text.end()};
}

std::string read_file(const Path& path, std::size_t limit_bytes) {
    std::error_code error;
    if (std::filesystem::is_directory(path, error)) {
        throw InputError(fmt::format("{}: this is a folder. Name a file.", to_utf8(path)));
    }
    std::ifstream file(path, std::ios::binary);
    if (!file) {
        throw InputError(fmt::format("{}: cannot be read ({}). Check the path and its permissions.",
                                     to_utf8(path), std::generic_category().message(errno)));
    }
    std::string bytes;
    if (const auto size = std::filesystem::file_size(path, error); !error) {
        if (size > limit_bytes) {
            refuse_as_too_large(path, limit_bytes);
        }
        bytes.reserve(size);
    }
    // Pipes have no size, and a running scan's files grow.
    std::array<char, 1 << 16> block{};
    while (file.read(block.data(), block.size()) || file.gcount() > 0) {
        bytes.append(block.data(), file.gcount());
        if (bytes.size() > limit_bytes) {
            refuse_as_too_large(path, limit_bytes);
        }
    }
    if (file.bad()) {
        throw InputError(fmt::format("{}: reading failed. Check the disk.", to_utf8(path)));
    }
    return bytes;
}

std::string read_file_start(const Path& path, std::size_t most_bytes) {
    std::string bytes(most_bytes, '\0');
    std::ifstream file(path, std::ios::binary);
    bytes.resize(file.read(bytes.data(), std::ssize(bytes)).gcount());
    return bytes;
}

void replace_file(const Path& path, const std::function<void(const Path& temporary)>& write) {
    // A name of its own, since two programs may write the same result at once.
    Path temporary = path;
    temporary += fmt::format(".{:08x}.part", std::random_device()());
    std::error_code error;
    try {
        write(temporary);
        SystemFile(temporary).sync();
        std::filesystem::rename(temporary, path, error);
        if (error) {
            throw disk_fault(path, error);
        }
    } catch (...) {
        std::filesystem::remove(temporary, error);
        throw;
    }
    sync_folder(path.parent_path());
}

void replace_file(const Path& path, std::string_view bytes) {
    replace_file(path, [&](const Path& temporary) {
        std::ofstream file(temporary, std::ios::binary);
        file.write(bytes.data(), static_cast<std::streamsize>(bytes.size()));
        file.close();
        if (!file) {
            throw disk_fault(path, {errno, std::generic_category()});
        }
    });
}

void make_folder(const Path& folder) {
    std::error_code error;
    if (!folder.empty() && !std::filesystem::create_directories(folder, error) && error) {
        throw disk_fault(folder, error);
    }
}

}  // namespace ghostphase
