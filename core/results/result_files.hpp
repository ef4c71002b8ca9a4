#pragma once

#include <map>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <span>

#include "core/formats/file_codecs.hpp"
#include "core/reconstruction/reconstruct.hpp"
#include "core/session/session.hpp"

namespace ghostphase {

/// A result, and what is recorded beside it.
struct ResultBundle {
    const Result& result;
    const ScanData& data;
    ReconstructionOptions options{};
    const SessionInfo* session = nullptr;
    /// Against the true object; see `known_phase_error_rad`.
    std::optional<double> phase_error_rad{};
    /// The files or the folder that the counts came from. They are never overwritten.
    std::vector<Path> inputs{};
    /// How another lab's table was read: "protocol", "order" and so on.
    std::map<std::string, std::string> import_settings{};
    /// What was done to the pictures after the reconstruction.
    std::vector<std::string> processing{};
    /// From reading the counts. The result has its own.
    std::vector<std::string> input_warnings{};
    /// A flat field was divided out, so the field has no unit.
    bool is_transmission = false;
    /// Further entries of summary.json: what was measured on the picture.
    std::shared_ptr<const nlohmann::ordered_json> findings{};
    /// Makes the axes of result.h5 lengths on the sample.
    std::optional<double> axis_pixel_um{};

    /// Of the field and the partial images.
    std::string field_units() const;
    /// Both kinds.
    std::vector<std::string> warnings() const;
};

/// What SLM A showed, on the picture's pixels. Empty if its file is gone, or if a sample may have
/// been in the arm.
ComplexImage shown_object(const SessionInfo& session, const FileCodecs& codecs);
/// Nothing if `object` is empty, or if the result has no meaningful phase.
std::optional<double> known_phase_error_rad(const Result& result, const ComplexImage& object);

/// What belongs in a session's own result folder. It refers to its arguments.
ResultBundle session_bundle(const Path& session_folder, const SessionInfo& info,
                            const ScanData& data, const Result& result, const FileCodecs& codecs);

/// Throws InputError if a result in `folder` would replace one of `inputs`.
void check_result_folder(const Path& folder, std::span<const Path> inputs);

/// Makes the folder and writes each picture as CSV, PNG, TIFF and .npy, then field.npy, result.mat,
/// result.h5 and last summary.json. Each file is replaced atomically. Throws Fault(disk).
void write_result_files(const Path& folder, const ResultBundle& bundle, const FileCodecs& codecs);

/// The content of summary.json.
nlohmann::ordered_json summarise_result(const ResultBundle& bundle);

}  // namespace ghostphase
