#include "app/user_folders.hpp"

#include <QCoreApplication>
#include <QStandardPaths>

#include "ui/qt_text.hpp"

namespace ghostphase {

Path config_folder() {
    QCoreApplication::setApplicationName("ghostphase");  // there may be no Runtime yet
    return ui::path_of(QStandardPaths::writableLocation(QStandardPaths::AppConfigLocation));
}

Path program_log_file() {
    return config_folder() / "logs" / "ghostphase.log";
}

Path default_sessions_folder() {
    return ui::path_of(QStandardPaths::writableLocation(QStandardPaths::DocumentsLocation)) /
           "ghostphase";
}

}  // namespace ghostphase
