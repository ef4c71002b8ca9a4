#include <gtest/gtest.h>

#include "core/settings/settings_file.hpp"
#include "drivers/open_bench.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/paths.hpp"

namespace ghostphase {
namespace {

using test::refuses;

class SettingsFile : public testing::Test {
protected:
    void load(std::string_view text, const char* section = "scan") {
        load_settings_file(settings, section, scratch.write("my.json", text));
    }
    auto loading(const std::string& text, const char* section = "scan") {
        return [=, this] { load(text, section); };
    }
    auto assigning(const char* text) {
        return [=, this] { apply_assignment(settings, text); };
    }

    test::ScratchFolder scratch;
    Settings settings{full_schema()};
};

TEST_F(SettingsFile, EveryDeclarationIsCompleteAndAllowsItsDefault) {
    for (const SettingSpec& spec : settings.schema().specs()) {
        EXPECT_NO_THROW(settings.set(spec.key, spec.default_value)) << spec.key;
        EXPECT_FALSE(spec.help.empty() || spec.label.empty()) << spec.key;
        EXPECT_FALSE(settings.schema().is_section(spec.key)) << spec.key;
    }
}

TEST_F(SettingsFile, ReadsEveryOrdinaryWayOfWritingIt) {
    std::string utf16 = "\xFF\xFE";
    for (const char letter : std::string(R"({"size": 16, "masks": {"order": "natural"}})")) {
        utf16 += {letter, '\0'};
    }
    for (const std::string& text : std::vector<std::string>{
             utf16, "\xEF\xBB\xBF{\"size\": 16.0,\r\n\"masks.order\": \"natural\"}",
             "// a, }\n{\"size\": 16, /* \" */ \"masks\": {\"order\": \"natural\", // last\n},}",
             R"({"$schema": "x", "scan": {"size": 16, "masks": {"order": "natural"}}})",
             R"({"scan.size": 16, "scan.masks.order": "natural"})"}) {
        settings = Settings(full_schema());
        load(text);
        EXPECT_EQ(settings.integer("scan.size"), 16);
        EXPECT_EQ(settings.text("scan.masks.order"), "natural");
    }
}

TEST_F(SettingsFile, TakesValuesAsPeopleTypeThem) {
    load(R"({" Size ": "16", "dwell_s": " 0.05 s", "protocol": "Three Step", "object": " VORTEX",
             "Masks": {"order ": "coarse_to_fine"}, "save_tags": "Yes"})");
    EXPECT_EQ(settings.integer("scan.size"), 16);
    EXPECT_EQ(settings.number("scan.dwell_s"), 0.05);
    EXPECT_EQ(settings.text("scan.protocol"), "three-step");
    EXPECT_EQ(settings.text("scan.object"), "vortex");
    EXPECT_EQ(settings.text("scan.masks.order"), "coarse-to-fine");
    EXPECT_TRUE(settings.flag("scan.save_tags"));
    load(R"({"counter": {"driver": "MultiHarp ", "port": 1040042, "command": ["x", 0.5]},
             "slm_a": {"size_px": "1272x1024", "centre_px": ["600", 500]}})",
         "bench");
    EXPECT_EQ(settings.text("bench.counter.driver"), "multiharp");
    EXPECT_EQ(settings.text("bench.counter.port"), "1040042");
    EXPECT_THAT(settings.text_list("bench.counter.command"), testing::ElementsAre("x", "0.5"));
    EXPECT_EQ(settings.integer_pair("bench.slm_a.size_px"), (std::array{1272, 1024}));
    EXPECT_EQ(settings.integer_pair("bench.slm_a.centre_px"), (std::array{600, 500}));

    const Path file = scratch.write("Ring", "");
    load(R"({"object": "Ring"})");
    EXPECT_EQ(settings.file("scan.object"), file);
    EXPECT_THAT(loading(R"({"dwell_s": "50 ms"})"), refuses("must be a number"));
    EXPECT_THAT(loading(R"({" BENCH.settle_s": 1})"), refuses("cannot hold bench"));
}

TEST_F(SettingsFile, CommasAndSlashesInsideTextStay) {
    load(R"({"object": "a,}//b\",].png"})");
    EXPECT_EQ(settings.file("scan.object"), scratch / "a,}/b\",].png");
}

TEST_F(SettingsFile, MistakesNameFilePlaceAndRemedy) {
    EXPECT_THAT(loading(R"({"dwel_s": 1})"), refuses("my.json"));
    EXPECT_THAT(loading(R"({"dwel_s": 1})"), refuses("Did you mean \"scan.dwell_s\""));
    EXPECT_THAT(loading(R"({"order": "natural"})"), refuses("Did you mean \"scan.masks.order\""));
    EXPECT_THAT(loading(R"({"size": "big"})"), refuses("a whole number from 2 to 512"));
    EXPECT_THAT(loading(R"({"size": 8.5})"), refuses("a whole number"));
    EXPECT_THAT(loading(R"({"dwell_s": 0})"), refuses("scan.dwell_s is 0"));
    EXPECT_THAT(loading(R"({"masks": "random"})"), refuses("group of settings"));
    EXPECT_THAT(loading("{\n\"size\": 8\n\"dwell_s\": 1}"), refuses("line 3"));
    EXPECT_THAT(loading(R"({"object": "C:\data\a.png"})"), refuses("Write paths with /"));
    EXPECT_THAT(loading(R"({"size": 8, "size": 16})"), refuses("twice"));
    EXPECT_THAT(loading(std::string(100000, '[')), refuses("32 levels"));
    EXPECT_THAT(loading(std::string(5 << 20, ' ')), refuses("4 MiB"));
}

TEST_F(SettingsFile, ABadFileChangesNothing) {
    EXPECT_THAT(loading(R"({"size": 8, "dwell_s": -1})"), refuses("dwell_s"));
    EXPECT_EQ(settings.integer("scan.size"), 64);
}

TEST_F(SettingsFile, AScanFileCannotReachTheBench) {
    EXPECT_THAT(loading(R"({"bench": {"counter": {"command": ["x"]}}})"),
                refuses("cannot hold bench"));
    EXPECT_THAT(loading(R"({"bench.settle_s": 1})"), refuses("cannot hold bench"));
    load(R"({"format_version": 1, "scan": {"size": 8}, "bench": {"settle_s": 1}})");
    EXPECT_EQ(settings.integer("scan.size"), 8);
    EXPECT_FALSE(settings.is_given("bench.settle_s"));
}

TEST_F(SettingsFile, AScriptBesideTheBenchFileIsFound) {
    const Path script = scratch.write("my bridge.py", "");
    load(R"({"counter": {"command": ["python3", "my bridge.py", "0.5"]}})", "bench");
    EXPECT_THAT(settings.text_list("bench.counter.command"),
                testing::ElementsAre("python3", script.string(), "0.5"));
}

TEST_F(SettingsFile, AnAssignmentIsJsonOrElseText) {
    for (const char* text : {"scan.dwell_s=.5", "scan.protocol=cos", "scan.masks={\"seed\": 7}",
                             "bench.simulator.noise=false", "scan.object=2"}) {
        apply_assignment(settings, text);
    }
    EXPECT_EQ(settings.number("scan.dwell_s"), 0.5);
    EXPECT_EQ(settings.text("scan.protocol"), "cos");
    EXPECT_EQ(settings.integer("scan.masks.seed"), 7);
    EXPECT_FALSE(settings.flag("bench.simulator.noise"));
    EXPECT_EQ(settings.file("scan.object"), std::filesystem::absolute("2"));
    EXPECT_THAT(assigning("scan.size"), refuses("key=value"));
    EXPECT_THAT(assigning("size=8"), refuses("scan.size"));
    EXPECT_THAT(assigning("scan.dwell_s=1,5"), refuses("must be a number"));
}

TEST_F(SettingsFile, ASavedFolderCanBeMoved) {
    settings.set("scan.object", (scratch / "old/картинки/a.png").string());
    settings.set("scan.dwell_s", 0.1 + 0.2);
    save_settings_file(settings, "scan", scratch / "old/scan.json");
    std::filesystem::rename(scratch / "old", scratch / "new");
    Settings loaded(full_schema());
    load_settings_file(loaded, "scan", scratch / "new/scan.json");
    EXPECT_EQ(loaded.file("scan.object"), scratch / "new/картинки/a.png");
    EXPECT_EQ(loaded.number("scan.dwell_s"), 0.1 + 0.2);
}

TEST_F(SettingsFile, EveryExampleLoads) {
    for (const auto& [folder, section] : {std::pair{"scans", "scan"}, {"benches", "bench"}}) {
        for (const auto& file :
             std::filesystem::directory_iterator(test::source_folder() / "config" / folder)) {
            EXPECT_NO_THROW(load_settings_file(settings, section, file.path())) << file.path();
        }
    }
}

}  // namespace
}  // namespace ghostphase
