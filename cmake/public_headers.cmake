# The headers that are installed. Release 0.1.0 installed all that it had, and each of those paths
# and names stays valid. List a new header only if it is meant for users, or if an installed one
# includes it.

ghostphase_public_headers(base byte_order calendar clock error files geometry image progress
    region split_mix system_file text text_encoding version)
ghostphase_public_headers(bench bench bench_settings counter display)
ghostphase_public_headers(calibration arm_match calibration delay delay_peak field_choice knife_edge
    phase_fit rate_fit step_fit stripe_frames sweeper)
ghostphase_public_headers(counting coincidences counts delay_histogram delay_range histogram_file
    t2_decoder t2_kernel tag_join tag_kernels tag_store tags)
ghostphase_public_headers(counting/files byte_source record_reader tag_file)
ghostphase_public_headers(formats cell data_tree file_codecs file_kind limits matrix_file npy
    numeric_array table table_dialect table_labels table_layout table_lines table_reader)
ghostphase_public_headers(holograms arm cell_layout correction_file encoding frame frame_pool
    hologram_renderer modulator panel_presets pattern phase_table pixel_geometry row_kernels screen
    slm_profile slm_settings test_patterns zernike)
ghostphase_public_headers(import column_choice import_advice mask_places own_masks readings sheet
    table_import)
ghostphase_public_headers(judging night verdict)
ghostphase_public_headers(masks mask orders walsh_transform)
ghostphase_public_headers(measurement mask_pattern objects protocol recipe record row_set
    scan_data)
ghostphase_public_headers(model coefficient_map gate_model mask_operator plane symmetric)
ghostphase_public_headers(pictures colour_map colour_range dark_notice oklab)
ghostphase_public_headers(planning auto_reference_planner efficient_planner fixed_planner
    forecast planner planners reference_search round interim_fit time_account)
ghostphase_public_headers(reconstruction background blur coefficient correlation direct_solve drift
    drift_curve error_bars estimate linear_system reconstruct result root_check
    spectrum statistics tally trend)
ghostphase_public_headers(reconstruction/regularised edge_prior field_features fit misfit
    phase_errors posterior regularised)
ghostphase_public_headers(results nexus result_files result_pictures)
ghostphase_public_headers(review expected_result flat_field lit_circle phase_tools review sections
    shapes three_terms)
ghostphase_public_headers(scan gate_taker live_result measurement_queue resume scan scan_control
    scan_engine scan_progress scan_state singles_guard)
ghostphase_public_headers(session counts_csv counts_journal input_copies layout recount scan_log
    session session_json session_writer)
ghostphase_public_headers(settings json_text schema settings settings_file)

# Headers that have moved: the old path, the headers that it now stands for ("one;two"), and
# optionally C++ in [[ ]] that gives the old names their meaning.
ghostphase_forwarding_header(bench/arm holograms/arm)
ghostphase_forwarding_header(bench/counts counting/counts)
ghostphase_forwarding_header(bench/screen holograms/screen)
ghostphase_forwarding_header(counting/recount session/recount)
ghostphase_forwarding_header(formats/nexus results/nexus)
ghostphase_forwarding_header(formats/result_files results/result_files)
ghostphase_forwarding_header(formats/result_pictures results/result_pictures)
ghostphase_forwarding_header(formats/text_encoding base/text_encoding)
ghostphase_forwarding_header(planning/mask_outlook planning/forecast [[
struct MaskOutlook {
    Planes expected;
    Planes doubt;
};
inline MaskOutlook mask_outlook(const Planes& field, const Planes& pattern, bool phase_only) {
    const CoefficientMap map({.masks = {.size = field.width()}}, pattern);
    const Forecast forecast = forecast_coefficients(map, field, phase_only);
    return {forecast.expected, forecast.variance};
}
]])
ghostphase_forwarding_header(planning/round_plan "planning/round;planning/mask_outlook" [[
struct RoundBrief {
    int size = 0;
    std::span<const int> allowed_masks;
    std::span<const Record> past;
    int reference = 0;
    double time_s = 0;
    double overhead_s = 0;
    double reference_rate_hz = 0;
    double background_hz = 0;
    int monitor_every = 0;
    const MaskOutlook* outlook = nullptr;
};
inline std::vector<Measurement> plan_round(const RoundBrief& old) {
    const Forecast forecast =
        old.outlook ? Forecast{old.outlook->expected, old.outlook->doubt} : Forecast{};
    return gates_of_round({old.size, old.allowed_masks, old.past, old.reference, old.time_s,
                           old.overhead_s, old.reference_rate_hz, old.background_hz,
                           old.monitor_every, old.outlook ? &forecast : nullptr});
}
]])
ghostphase_forwarding_header(planning/sketch planning/interim_fit [[
using Sketch = InterimFit;
inline std::optional<Sketch> sketch_field(const ScanData& data, bool phase_only,
                                          const std::stop_token& stop) {
    return interim_fit(data, phase_only, stop);
}
]])
ghostphase_forwarding_header(reconstruction/drift_tracker reconstruction/drift_curve [[
using Look = Observation;
]])
ghostphase_forwarding_header(reconstruction/mask_operator model/mask_operator)
ghostphase_forwarding_header(reconstruction/symmetric model/symmetric)
ghostphase_forwarding_header(reconstruction/regularised/grid_masks reconstruction/spectrum [[
class GridMasks : public CoefficientMap {
public:
    GridMasks(const ScanData& data, const Spectrum& spectrum, int coarsening)
        : CoefficientMap(data, grid_pattern(data, spectrum.reference, coarsening),
                         spectrum.mask_numbers()),
          masks_(spectrum.mask_numbers()) {}
    int slot(std::size_t index) const { return CoefficientMap::slot(masks_.at(index)); }

private:
    std::vector<int> masks_;
};
]])
ghostphase_forwarding_header(reconstruction/regularised/phase_doubt
    reconstruction/regularised/phase_errors [[
struct PhaseDoubt {
    RealImage sigma_rad;
    double overall_rad = 0;
};
// Without the evidence nothing can be refitted, so this is the spread of the posterior alone.
inline PhaseDoubt phase_doubt(const Fit& fit, const Planes& field) {
    constexpr int draws = 4;
    Plane variance(field.width(), field.height());
    SplitMix64 random(1);
    for (int draw = 0; draw < draws; ++draw) {
        const Planes error = resample(fit.posterior->draw_error(random), field.width());
        for (int i = 0; i < field.size(); ++i) {
            const Complex turn = (field.at(i) + error.at(i)) * std::conj(field.at(i));
            variance[i] += static_cast<float>(std::pow(std::arg(turn), 2) / draws);
        }
    }
    PhaseDoubt doubt{map_pixels(mean_around(variance, 1), [](double v) { return std::sqrt(v); })};
    double power = 0;
    for (int i = 0; i < field.size(); ++i) {
        doubt.overall_rad += std::norm(field.at(i)) * variance[i];
        power += std::norm(field.at(i));
    }
    doubt.overall_rad = std::sqrt(doubt.overall_rad / (power + 1e-300));
    return doubt;
}
]])
ghostphase_forwarding_header(reconstruction/regularised/plane model/plane)
ghostphase_forwarding_header(scan/mask_pattern measurement/mask_pattern)
ghostphase_forwarding_header(scan/objects measurement/objects)
ghostphase_forwarding_header(scan/planner planning/planner)
ghostphase_forwarding_header(scan/protocol measurement/protocol)
ghostphase_forwarding_header(scan/recipe measurement/recipe)
ghostphase_forwarding_header(scan/record measurement/record)
ghostphase_forwarding_header(scan/scan_data measurement/scan_data)
