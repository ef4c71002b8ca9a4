#include "drivers/transports/vendor_library.hpp"

#include <fmt/core.h>

#include <QLibrary>

#include "core/base/error.hpp"
#include "core/base/log.hpp"
#include "core/base/text.hpp"

namespace ghostphase {

VendorLibrary::VendorLibrary(const std::vector<std::string>& files, const std::string& remedy)
    : remedy_(remedy) {
    std::string reason = "not found";
    for (const std::string& file : files) {
        QLibrary library(QString::fromStdString(file));
        library.setLoadHints(QLibrary::ExportExternalSymbolsHint | QLibrary::PreventUnloadHint);
        if (library.load()) {
            file_ = library.fileName().toStdString();
            return;
        }
        // A file that is there and still fails, for want of another library say, tells more.
        const QString error = library.errorString();
        const QString bare_name = QString::fromStdString(file).section('/', -1);
        if (!error.section(": cannot open shared object", 0, 0)
                 .section(": ", -1)
                 .contains(bare_name)) {
            reason = error.toStdString();
        }
    }
    throw Fault(FaultKind::unavailable, fmt::format("The library {} cannot be loaded ({}). {}",
                                                    join(files, " or "), reason, remedy));
}

void VendorLibrary::refuse(const std::string& complaint) const {
    throw Fault(FaultKind::unavailable,
                fmt::format("The library {} {}. {}", file_, complaint, remedy_));
}

bool VendorLibrary::logs_calls() {
    return program_log().should_log(spdlog::level::debug);
}

void VendorLibrary::log_call(const std::string& function, const std::vector<std::string>& arguments,
                             int result) {
    program_log().debug("To the library: {}({}) gave {}", function, join(arguments), result);
}

VendorLibrary::AnyFunction* VendorLibrary::find_symbol(const std::string& symbol) const {
    return QLibrary::resolve(QString::fromStdString(file_), symbol.c_str());
}

}  // namespace ghostphase
