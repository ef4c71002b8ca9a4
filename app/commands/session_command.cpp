#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "app/console.hpp"
#include "app/output_path.hpp"
#include "core/analysis/session_zip.hpp"
#include "core/base/error.hpp"
#include "core/session/catalogue.hpp"
#include "drivers/files/zip_files.hpp"
#include "drivers/open_bench.hpp"

namespace ghostphase {
namespace {

ExitStatus run_session(const Arguments& arguments) {
    const Path folder = *arguments.path("SESSION");
    read_session_info(folder);
    const auto archive = read_output_path(arguments, "--zip", {});
    if (archive && archive->extension() != ".zip") {
        throw InputError(to_utf8(*archive) + ": end the archive's name in .zip.");
    }
    if (const auto name = arguments.text("--name")) {
        rename_session(folder, *name);
    }
    if (const auto notes = arguments.text("--notes")) {
        save_session_notes(folder, *notes);
    }
    const Session session = read_session(folder, full_schema());
    const std::string name = session_name(session.info, folder);
    const std::string run = describe_run(session.info, session.data);
    std::string summary = fmt::format("Name: {}\nNotes: {}\n{}", name, session.info.notes, run);
    nlohmann::ordered_json json = {{"name", name}, {"notes", session.info.notes}, {"run", run}};
    const auto add = [&](const char* key, const std::string& text) {
        summary += "\n\n" + text;
        json[key] = text;
    };
    if (arguments.has("--settings")) {
        add("settings", list_settings(session.info.settings));
    }
    if (arguments.has("--log")) {
        add("log", read_log_end(folder));
    }
    if (archive) {
        pack_session(folder, *archive, library_zip());
        summary += "\n\nPacked into " + to_utf8(*archive) + '.';
        json["zip"] = to_utf8(*archive);
    }
    print_warnings(session.warnings);
    print_report(arguments, summary, json);
    return ExitStatus::done;
}

}  // namespace

Command session_command() {
    return {"session",
            "Show a session's rates, settings and log; rename it, or pack it for a colleague",
            {{"SESSION", "", "Its folder", true},
             {"--name", "TEXT", "Give it this name"},
             {"--notes", "TEXT", "Replace its notes"},
             {"--settings", "", "Also list its settings"},
             {"--log", "", "Also show its log"},
             {"--zip", "FILE.zip", "Pack it, with its analysis and the scans that this uses"}},
            run_session};
}

}  // namespace ghostphase
