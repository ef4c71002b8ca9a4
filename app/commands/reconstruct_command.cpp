#include <fmt/core.h>

#include "app/console.hpp"
#include "app/import_options.hpp"
#include "app/result_report.hpp"
#include "app/review_options.hpp"
#include "app/runtime.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/formats/file_kind.hpp"
#include "core/settings/settings_file.hpp"
#include "drivers/files/library_codecs.hpp"
#include "drivers/open_bench.hpp"

namespace ghostphase {
namespace {

/// Counts from any source.
struct Input {
    ImportedScan scan;
    std::optional<SessionInfo> session{};
};

/// The session that the path is, or whose counts or description it is.
std::optional<Path> session_folder_of(const Path& input) {
    if (is_session(input)) {
        return input;
    }
    const Path parent = input.has_parent_path() ? input.parent_path() : ".";
    const bool belongs = input.filename() == "counts.csv" || input.filename() == "session.json";
    return belongs && is_session(parent) ? std::optional(parent) : std::nullopt;
}

Input read_input(std::vector<Path> paths, const Arguments& arguments) {
    const ImportOptions options = read_import_options(arguments);
    Input input;
    std::error_code error;
    const auto folder = session_folder_of(paths[0]);
    if (!folder && std::filesystem::is_directory(paths[0], error)) {
        if (!std::filesystem::exists(paths[0] / "counts.csv", error)) {
            throw InputError(
                fmt::format("{}: this folder holds no session.json and no counts.csv. Name a "
                            "session or a table.",
                            to_utf8(paths[0])));
        }
        paths[0] /= "counts.csv";
    }
    if (!folder &&
        (file_kind(paths[0]) != FileKind::text ||
         !std::filesystem::is_regular_file(paths[0], error) || !is_counts_file(paths[0]))) {
        return {import_tables(paths, options, library_codecs())};
    }
    if (paths.size() > 1) {
        throw InputError(fmt::format("{} holds a whole scan. Name it alone.", to_utf8(paths[0])));
    }
    if (folder) {
        Session session = read_session(*folder, full_schema());
        input = {{.data = std::move(session.data), .warnings = std::move(session.warnings)},
                 std::move(session.info)};
    } else {
        input.scan.data = read_counts_file(paths[0], options.size, input.scan.warnings);
    }
    for (const Option& option : table_options()) {
        if (arguments.has(option.name) && (folder || option.name != "--size")) {
            input.scan.warnings.push_back(fmt::format(
                "{} was not used: it is for plain tables, and these counts say what was measured.",
                option.name));
        }
    }
    return input;
}

/// The session's own choice, then --set, then --method.
ReconstructionOptions read_method(const Input& input, const Arguments& arguments) {
    Settings settings = input.session ? input.session->settings : Settings(core_schema());
    Schema allowed;
    declare_reconstruction_settings(allowed);
    for (const std::string& assignment : arguments.all("--set")) {
        apply_assignment(settings, assignment);
        const std::string_view key =
            trim(std::string_view(assignment).substr(0, assignment.find('=')));
        if (allowed.find(key) == nullptr) {
            std::vector<std::string> keys;
            for (const SettingSpec& spec : allowed.specs()) {
                keys.push_back(spec.key);
            }
            throw InputError(
                fmt::format("--set {}: that cannot change after the scan. These can: {}.",
                            excerpt(key), join(keys)));
        }
    }
    if (const auto method = arguments.text("--method")) {
        settings.set("scan.method", *method);
    }
    return read_reconstruction_options(settings);
}

ExitStatus run_reconstruct(const Arguments& arguments) {
    std::vector<Path> paths;
    for (const std::string& name : arguments.all("INPUT")) {
        paths.push_back(to_path(name));
    }
    const Path out = *arguments.path("--out");
    std::vector<Path> inputs = review_inputs(arguments);
    inputs.insert(inputs.begin(), paths.begin(), paths.end());
    check_result_folder(out, inputs);

    const Input input = read_input(paths, arguments);
    const ReconstructionOptions method = read_method(input, arguments);
    Result result;
    std::optional<ReviewJob> review_job;
    Runtime(Runtime::Screens::none)
        .run_with_clock("Reconstructing", [&](const std::stop_token& stop) {
            review_job.emplace(arguments, [&](const Path& path) {
                return reconstruct(read_input({path}, arguments).scan.data, method, nullptr, stop);
            });
            result = reconstruct(input.scan.data, method, nullptr, stop);
        });
    const ComplexImage object =
        input.session ? shown_object(*input.session, library_codecs()) : ComplexImage();
    const Reviewed reviewed = review_job->apply(result);
    const SessionInfo* session = input.session ? &*input.session : nullptr;
    ResultReport report = write_result(
        out, {.result = reviewed.result,
              .data = input.scan.data,
              .options = method,
              .session = session,
              .phase_error_rad = known_phase_error_rad(review_job->comparable(result), object),
              .inputs = inputs,
              .import_settings = input.scan.settings,
              .processing = reviewed.steps,
              .input_warnings = input.scan.warnings,
              .is_transmission = reviewed.is_transmission});
    const std::vector<std::string> extras =
        review_job->write_extras(out, {result, input.scan.data, method, session}, object);
    if (!extras.empty()) {
        report.summary += "\nAlso there: " + join(extras);
        report.json["extra_files"] = extras;
    }
    if (!input.scan.description.empty()) {
        report.summary.insert(0, input.scan.description + '\n');
    }
    print_warnings(report.warnings);
    print_report(arguments, report.summary, report.json);
    return ExitStatus::done;
}

}  // namespace

Command reconstruct_command() {
    std::vector<Option> options = {
        {.name = "INPUT",
         .help = "A session folder, a counts.csv, another lab's table, or one table for each step",
         .required = true,
         .repeatable = true},
        {.name = "--out",
         .value_name = "DIR",
         .help = "The folder for the result",
         .required = true},
        {.name = "--method",
         .value_name = "M",
         .help = "How counts become a picture (default: as in the session, else exact)",
         .choices = method_names()},
        {.name = "--set",
         .value_name = "KEY=VALUE",
         .help = "An assumption of the method, such as scan.phase_only=true",
         .repeatable = true}};
    for (Option& option : table_options()) {
        options.push_back(std::move(option));
    }
    return {"reconstruct", "Turn the counts of a session or a table into pictures",
            with_review_options(options), run_reconstruct};
}

}  // namespace ghostphase
