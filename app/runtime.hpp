#pragma once

#include <functional>
#include <memory>
#include <stop_token>

#include "core/base/progress.hpp"
#include "core/lab/lab_services.hpp"
#include "core/settings/settings.hpp"

class QCoreApplication;

namespace ghostphase {

/// Whether a display server can be reached.
bool has_screen();

/// Qt's application object, and Ctrl-C, for the length of one command.
class Runtime {
public:
    enum class Screens {
        none,
        offscreen,  ///< fonts and painting, but no window
        needed,
    };

    /// Throws Fault if screens are needed and there are none.
    explicit Runtime(Screens screens);
    /// With screens if this bench has monitors.
    explicit Runtime(const Settings& bench);
    ~Runtime();
    Runtime(const Runtime&) = delete;
    Runtime& operator=(const Runtime&) = delete;

    /// Runs `work` on another thread while this one serves the SLM windows, and rethrows what it
    /// throws. Ctrl-C, SIGTERM or a closed terminal triggers the token.
    void run(const std::function<void(const std::stop_token&)>& work);
    /// The same under a progress bar.
    void run_with_progress(const std::string& label,
                           const std::function<void(const Progress&)>& work);
    /// The same for work that cannot tell how far it is, under a running clock.
    void run_with_clock(const std::string& label,
                        const std::function<void(const std::stop_token&)>& work);

    /// For a lab, which must not outlive this object.
    PostToMainThread poster() const;
    /// Serves the SLM windows and what is posted, for as long as `goes_on` says so. That is asked
    /// 50 times a second, and after each `wake`.
    void serve_while(const std::function<bool()>& goes_on);
    void wake();

    /// Whether such a signal has arrived.
    static bool interrupted();

private:
    std::unique_ptr<QCoreApplication> application_;
    std::function<void()> ask_again_;
};

}  // namespace ghostphase
