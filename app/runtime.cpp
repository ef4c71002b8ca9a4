#include "app/runtime.hpp"

#include <QApplication>
#include <QEventLoop>
#include <QTimer>
#include <array>
#include <clocale>
#include <thread>

#include "app/console.hpp"
#include "app/terminal.hpp"
#include "core/base/error.hpp"
#include "core/base/log.hpp"
#include "core/base/version.hpp"
#include "core/lab/worker.hpp"
#include "drivers/open_bench.hpp"

namespace ghostphase {
namespace {

// Qt keeps references to these for as long as the application lives.
int argument_count = 1;
std::array<char, 11> program_name = {"ghostphase"};
std::array<char*, 2> argument_values = {program_name.data(), nullptr};

void print_qt_message(QtMsgType type, const QMessageLogContext& /*context*/,
                      const QString& message) {
    // Qt misses this folder over ssh and under sudo, but nothing here uses it.
    if (!message.contains("XDG_RUNTIME_DIR")) {
        program_log().log(
            type == QtDebugMsg || type == QtInfoMsg ? spdlog::level::info : spdlog::level::warn,
            "Qt: {}", message.toStdString());
        print_note(message.toStdString());
    }
}

}  // namespace

Runtime::Runtime(Screens screens) {
    qInstallMessageHandler(print_qt_message);
    if (screens == Screens::none) {
        application_ = std::make_unique<QCoreApplication>(argument_count, argument_values.data());
    } else if (screens == Screens::offscreen) {
        qputenv("QT_QPA_PLATFORM", "offscreen");
        application_ = std::make_unique<QApplication>(argument_count, argument_values.data());
    } else if (has_screen()) {
        application_ = std::make_unique<QApplication>(argument_count, argument_values.data());
    } else {
        throw Fault(FaultKind::unavailable,
                    "There is no screen to open a window on. Run this on the bench computer's "
                    "desktop, or set DISPLAY to it.");
    }
    // Qt has just adopted the user's locale, and C libraries would write decimal commas.
    std::setlocale(LC_NUMERIC, "C");
    QCoreApplication::setApplicationName("ghostphase");
    QCoreApplication::setApplicationVersion(QString::fromStdString(program_version()));
    catch_signals();
}

Runtime::Runtime(const Settings& bench)
    : Runtime(bench_needs_screens(bench) ? Screens::needed : Screens::none) {}

Runtime::~Runtime() = default;

PostToMainThread Runtime::poster() const {
    return [application = application_.get()](std::function<void()> work) {
        QMetaObject::invokeMethod(application, std::move(work), Qt::QueuedConnection);
    };
}

void Runtime::serve_while(const std::function<bool()>& goes_on) {
    QEventLoop loop;
    ask_again_ = [&] {
        if (!goes_on()) {
            loop.quit();
        }
    };
    QTimer tick;
    tick.callOnTimeout(ask_again_);
    tick.start(20);
    if (goes_on()) {
        loop.exec();
    }
    ask_again_ = nullptr;
}

void Runtime::wake() {
    if (ask_again_) {
        ask_again_();
    }
}

void Runtime::run(const std::function<void(const std::stop_token&)>& work) {
    std::exception_ptr failure;
    Worker worker(poster());
    worker.run(work, [&](const std::exception_ptr& thrown) {
        failure = thrown;
        wake();
    });
    serve_while([&] {
        if (interrupted()) {
            worker.request_stop();
        }
        return worker.is_busy();
    });
    if (failure) {
        std::rethrow_exception(failure);
    }
}

void Runtime::run_with_progress(const std::string& label,
                                const std::function<void(const Progress&)>& work) {
    run([&](const std::stop_token& stop) {
        ProgressBar bar(label);
        work({stop, [&](double share) { bar.show(share); }});
    });
}

void Runtime::run_with_clock(const std::string& label,
                             const std::function<void(const std::stop_token&)>& work) {
    ProgressBar clock(label);
    QTimer tick;
    tick.callOnTimeout([&] { clock.show_elapsed(); });
    tick.start(std::chrono::milliseconds(200));
    run(work);
}

bool Runtime::interrupted() {
    return signal_was_caught();
}

}  // namespace ghostphase
