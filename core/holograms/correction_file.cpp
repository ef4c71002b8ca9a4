#include "core/holograms/correction_file.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/base/error.hpp"
#include "core/base/geometry.hpp"
#include "core/base/text.hpp"
#include "core/base/text_encoding.hpp"
#include "core/formats/matrix_file.hpp"

namespace ghostphase {
namespace {

constexpr int santec_codes = 1024;

void check_santec_codes(const Path& file, const RealImage& codes) {
    const auto bad = std::ranges::find_if(
        codes, [](double code) { return !is_whole(code) || code < 0 || code >= santec_codes; });
    if (bad != codes.end()) {
        const auto index = bad - codes.begin();
        throw InputError(
            fmt::format("{}: the pixel at Y = {}, X = {} is {}. A Santec correction holds whole "
                        "codes from 0 to 1023. Take the factory's file.",
                        to_utf8(file), index / codes.width(), index % codes.width(), *bad));
    }
}

}  // namespace

WavefrontCorrection read_correction(const Path& file, const FileCodecs& codecs) {
    const MatrixFile matrix = read_matrix_file(file, codecs);
    const std::string start = read_file_start(file, 32);
    double per_turn = two_pi;
    if (matrix.full_scale) {
        per_turn = *matrix.full_scale + 1;
    } else if (decode_text(start).find("Y/X") != std::string::npos ||
               std::ranges::all_of(matrix.values, is_whole)) {
        check_santec_codes(file, matrix.values);
        per_turn = santec_codes;
    }
    const auto phase = [per_turn](double value) { return to_turns(value / per_turn * two_pi); };
    return {.phase = map_pixels(matrix.values, phase), .is_hamamatsu = start.starts_with("BM")};
}

}  // namespace ghostphase
