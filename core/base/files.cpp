#include "core/base/files.hpp"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <fstream>
#include <optional>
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

/// Another user's counts as locked.
bool is_locked(const Path& temporary) {
    try {
        return !SystemFile(temporary).try_lock();
    } catch (const Fault&) {
        return true;
    }
}

/// Whoever still writes a temporary file holds its lock. The others were left by a kill.
void remove_abandoned_temporaries(const Path& path) {
    const std::string stem = to_utf8(path.filename()) + '.';
    std::error_code error;
    for (std::filesystem::directory_iterator
             entry(path.has_parent_path() ? path.parent_path() : ".", error),
         end;
         !error && entry != end; entry.increment(error)) {
        const std::string name = to_utf8(entry->path().filename());
        if (name.size() != stem.size() + 13 || !name.starts_with(stem) ||
            !name.ends_with(".part") ||
            name.find_first_not_of("0123456789abcdef", stem.size()) != stem.size() + 8) {
            continue;
        }
        std::error_code ignored;
        if (entry->is_regular_file(ignored) && !is_locked(entry->path())) {
            std::filesystem::remove(entry->path(), ignored);
        }
    }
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
    remove_abandoned_temporaries(path);
    std::error_code error;
    try {
        std::optional<SystemFile> held;
        try {
            held.emplace(temporary).try_lock();
        } catch (const Fault&) {
            throw disk_fault(path, {errno, std::generic_category()});
        }
        write(temporary);
        SystemFile(temporary).sync();
#ifdef _WIN32
        held.reset();  // an open file cannot be renamed there
#endif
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
