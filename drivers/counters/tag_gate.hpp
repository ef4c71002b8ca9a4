#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/counting/pair_counter.hpp"

namespace ghostphase {

/// Counts the gates of a device with tags, and passes the same tags on to a sink.
class TagGate {
public:
    /// Throws InputError if no pair could ever fall into the window.
    TagGate(const CoincidenceWindow& window, double tick_ps);

    /// `sink` may be null.
    void open(TagSink* sink);
    void add(const TagBlock& block);
    /// `name` is the device's, for the Fault that is thrown if tags came far out of order.
    Counts close(double dwell_s, const std::string& name);

    /// The tick and the window in effect, for the session.
    std::map<std::string, std::string> describe() const;

private:
    CoincidenceWindow window_;
    double tick_ps_;
    PairCounter engine_;
    TagSink* sink_ = nullptr;
};

/// Throws Fault if a tag is from the future. Such a damaged one would otherwise close the gate
/// early and unnoticed. Both times count from the start of the stream.
void check_tag_time(double tag_s, double elapsed_s, const std::string& name);

/// Gathers the tags of devices whose records hold a mask of the inputs that fired.
class TagLists {
public:
    TagLists(int bit_a, int bit_b) : mask_a_(1U << bit_a), mask_b_(1U << bit_b) {}

    void add(std::int64_t time_ps, unsigned inputs) {
        if ((inputs & mask_a_) != 0) {
            a_ps_.push_back(time_ps);
        }
        if ((inputs & mask_b_) != 0) {
            b_ps_.push_back(time_ps);
        }
    }

    void move_to(TagGate& gate) {
        gate.add({a_ps_, b_ps_});
        a_ps_.clear();
        b_ps_.clear();
    }

private:
    unsigned mask_a_;
    unsigned mask_b_;
    std::vector<std::int64_t> a_ps_;
    std::vector<std::int64_t> b_ps_;
};

}  // namespace ghostphase
