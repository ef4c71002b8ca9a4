#include <cmath>
#include <sstream>

#include "tests/emulators/serial_emulator.hpp"

namespace emulators {
namespace {

/// Counts a gate for each line "A B LAG_PS REACH_PS GATE_PS SYNCED", where the lag is by how much B
/// is held back behind A. Without a sync, the gate takes tags that were still on their way.
class TimeTaggerLight final : public SerialProtocol {
public:
    explicit TimeTaggerLight(Lab& lab) : lab_(lab) {}

    double serve(std::string& input, std::string& output) override {
        const double now_s = lab_.light.now_s();
        if (const std::size_t end = input.find('\n'); end != std::string::npos) {
            double gate_ps = 0;
            int synced = 0;
            std::istringstream(input) >> a_ >> b_ >> lag_ps_ >> reach_ps_ >> gate_ps >> synced;
            input.erase(0, end + 1);
            lab_.light.look();
            opens_s_ = now_s - (synced != 0 ? 0 : 0.02);
            closes_s_ = opens_s_ + gate_ps * 1e-12;
            is_open_ = gate_ps > 0;
        }
        if (is_open_ && now_s >= closes_s_) {
            is_open_ = false;
            const Totals totals = lab_.totals(opens_s_, closes_s_);
            const double late_ps =
                b_ == lab_.wiring.b ? lab_.wiring.delay_ps : -lab_.wiring.delay_ps;
            const bool meet = lab_.is_pair(a_, b_) && std::abs(late_ps + lag_ps_) <= reach_ps_;
            std::ostringstream line;
            line << (lab_.trouble == Trouble::garbled ? "-1" : "") << lab_.singles(totals, a_)
                 << ' ' << lab_.singles(totals, b_) << ' ' << (meet ? totals.pairs : 0) << ' '
                 << (lab_.trouble == Trouble::overflow) << '\n';
            output += line.str();
        }
        return is_open_ ? closes_s_ - now_s : idle_s;
    }

private:
    Lab& lab_;
    int a_ = 0;
    int b_ = 0;
    double lag_ps_ = 0;
    double reach_ps_ = 0;
    double opens_s_ = 0;
    double closes_s_ = 0;
    bool is_open_ = false;
};

}  // namespace

std::unique_ptr<Emulator> emulate_swabian(Wiring wiring) {
    return on_pseudo_terminal(wiring,
                              [](Lab& lab) { return std::make_unique<TimeTaggerLight>(lab); });
}

}  // namespace emulators
