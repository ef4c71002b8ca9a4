#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

struct zip;

namespace ghostphase {

/// A zip archive in memory. All that is read from one may unpack to `largest_table_bytes`,
/// whatever sizes it declares. Every failure is an InputError.
class ZipArchive {
public:
    /// `source` names it in messages.
    ZipArchive(std::string bytes, std::string source);
    ZipArchive(const ZipArchive&) = delete;
    ZipArchive& operator=(const ZipArchive&) = delete;
    ~ZipArchive();

    const std::string& source() const { return source_; }
    /// In the archive's own order.
    const std::vector<std::string>& names() const { return names_; }
    bool has(const std::string& name) const;
    /// Gives a member to `take`, piece by piece.
    void read(const std::string& name, const std::function<void(std::string_view)>& take);

private:
    [[noreturn]] void refuse_as_too_large() const;

    std::string bytes_;
    std::string source_;
    std::unique_ptr<zip, void (*)(zip*)> archive_;
    std::vector<std::string> names_;
    std::size_t unpacked_bytes_ = 0;
};

}  // namespace ghostphase
