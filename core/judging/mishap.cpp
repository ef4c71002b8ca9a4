#include "core/judging/mishap.hpp"

namespace ghostphase {

MishapWords words_for(Mishap mishap) {
    constexpr std::string_view cables =
        "Check the cables, their plugs and the counter's thresholds.";
    constexpr std::string_view counter = "Check the counter, and the script that reads it.";
    constexpr std::string_view pairs =
        "Check the beam, the fibre coupling and the counter's delay.";
    using enum Mishap;
    switch (mishap) {
        case none:
            break;
        case no_light:
            return {"blocked beam or dead laser", "the singles of both arms have fallen",
                    "Check the laser, its shutter and the beam's path."};
        case arm_a_dark:
            return {"arm A blocked or its detector tripped", "its singles have fallen",
                    "Check the beam's path in arm A, SLM A and that detector."};
        case arm_b_dark:
            return {"arm B blocked or its detector tripped",
                    "its singles are below what the mask passes",
                    "Check the beam's path in arm B, SLM B and that detector."};
        case no_pairs:
            return {"no pairs, as from a blocked beam or a dead laser",
                    "the coincidences have gone", pairs};
        case stray_light:
            return {"room light", "the singles have risen, and the pairs have not",
                    "Turn the light off, or close the door."};
        case burst:
            return {"burst on both cables", "the singles of both arms jump in this gate", cables};
        case burst_a:
            return {"burst on cable A", "the singles of arm A jump in this gate", cables};
        case burst_b:
            return {"burst on cable B", "the singles of arm B are above what the mask passes",
                    cables};
        case overflow:
            return {"overflow word", "more coincidences than singles, or a full register", counter};
        case zeros:
            return {"zeros from the counter", "it gave 0 where even the dark would count", counter};
        case not_cleared:
            return {"counter not cleared", "the counts include those of the gate before", counter};
        case frozen_counter:
            return {"frozen counter", "it repeats its last answer, which shot noise never does",
                    counter};
        case frozen_slm:
            return {"frozen SLM B", "the counts do not follow the mask",
                    "Check SLM B, its controller and its cable."};
        case lag:
            return {"counter or display one gate behind", "the counts lag, and fit the mask before",
                    "Restart the counter, or raise bench.settle_s."};
        case steps_disagree:
            return {"impossible count", "no object gives both it and the mask's other step",
                    cables};
        case open_mask_differs:
            return {"reference changed", "a repeat of a known mask does not agree with the rest",
                    pairs};
        case odd_count:
            return {"odd count", "it is far from those of the masks around it", cables};
        case not_repeated:
            return {"count that did not repeat", "it was odd, and its retake disagreed", cables};
        case partly_lit:
            return {"partly lit gate", "the trouble began or ended during it", pairs};
        case coupling_changed:
            return {"coupling changed", "the rates of all masks have jumped together", pairs};
        case bench_changed:
            return {"bench changed, as by a knock",
                    "masks measured before now give other rates, and no one factor explains them",
                    "Realign it. If the scan is paused and resumed, it goes on regardless."};
        case by_hand:
            return {"left out by hand", "", ""};
        case blank:
            return {"no count", "its cell is empty", ""};
    }
    return {};
}

}  // namespace ghostphase
