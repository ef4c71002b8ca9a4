#pragma once

#include "core/analysis/fitted_scan.hpp"
#include "core/analysis/worked_picture.hpp"

namespace ghostphase {

/// Works a request out, doing again only what has changed since the last. One thread at a time.
class Analyst {
public:
    explicit Analyst(const FileCodecs& codecs) : codecs_(codecs) {}

    /// Throws InputError or Cancelled.
    Analysis work_out(const AnalysisRequest& request, const std::stop_token& stop = {});

private:
    /// A scan in one of its roles, and its draws after the work that was last done on them.
    struct Held {
        std::optional<FittedScan> scan;
        PixelMap map;  ///< where the main picture's pixels lie in it
        ReviewOptions work;
        std::shared_ptr<const Result> worked_for;
        std::vector<ComplexImage> worked_draws;
    };

    void hold_main(Analysis& analysis, const std::stop_token& stop);
    void hold_other(Held& held, const SharedSource& source, std::string_view role,
                    Analysis& analysis, const std::stop_token& stop);
    Result on_main_grid(const Held& held, Result result) const;
    std::span<const ComplexImage> draws_of(Held& held, const WorkedPicture& picture,
                                           ReviewOptions work, Analysis& analysis,
                                           const std::stop_token& stop);
    WorkedPicture picture_for_areas(const WorkedPicture& main, const ReviewOptions& whole,
                                    Analysis& analysis, const std::stop_token& stop);
    WorkedPicture compare(const WorkedPicture& main, const ReviewOptions& whole,
                          ReviewOptions options, Analysis& analysis, const std::stop_token& stop);
    WorkedPicture simulate(const ComplexImage& object, const WorkedPicture& main,
                           ReviewOptions whole, const std::stop_token& stop);

    const FileCodecs& codecs_;
    Held main_;
    Held unshrunk_;  ///< what areas are measured on under `regularised`
    Held second_;
    Held flat_;
    ComplexImage object_;  ///< on SLM A, if it is known
    std::optional<Result> simulated_;
};

}  // namespace ghostphase
