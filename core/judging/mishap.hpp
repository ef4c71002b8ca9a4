#pragma once

#include <cstdint>
#include <string_view>

namespace ghostphase {

/// What is wrong with a gate.
enum class Mishap : std::uint8_t {
    none,
    no_light,
    arm_a_dark,
    arm_b_dark,
    no_pairs,
    stray_light,
    burst,
    burst_a,
    burst_b,
    overflow,
    zeros,
    not_cleared,
    frozen_counter,
    frozen_slm,
    lag,
    steps_disagree,
    open_mask_differs,
    odd_count,
    not_repeated,
    partly_lit,
    coupling_changed,
    bench_changed,
    by_hand,
    blank,
};

struct MishapWords {
    std::string_view name;    ///< "room light"
    std::string_view sign;    ///< how it shows in the counts
    std::string_view remedy;  ///< a whole sentence
};

MishapWords words_for(Mishap mishap);

enum class Grade : std::uint8_t {
    sound,
    odd,       ///< worth taking again, but used unless the retake disagrees
    doubtful,  ///< left out unless it comes back the same
    spoiled,   ///< left out
};

/// What judging has made of one row.
struct Mark {
    Mishap mishap = Mishap::none;
    Grade grade = Grade::sound;

    bool is_sound() const { return grade == Grade::sound; }
    bool is_left_out() const { return grade >= Grade::doubtful; }
    bool can_be_confirmed() const { return grade == Grade::odd || grade == Grade::doubtful; }
};

}  // namespace ghostphase
