#include <sys/resource.h>

#include <QAbstractButton>
#include <QApplication>
#include <QDropEvent>
#include <QLabel>
#include <QMimeData>
#include <QPlainTextEdit>
#include <csignal>

#include "core/base/geometry.hpp"
#include "core/formats/matrix_file.hpp"
#include "core/measurement/objects.hpp"
#include "core/session/session.hpp"
#include "tests/ui/window_fixture.hpp"
#include "ui/pictures/picture_grid.hpp"
#include "ui/qt_text.hpp"

namespace ghostphase::test {
namespace {

using testing::HasSubstr;
using testing::Not;

constexpr int no_limit = std::numeric_limits<int>::max();

class ScanFlow : public WindowFixture {
protected:
    const RealImage& shown_phase() const {
        return find<ui::PictureGrid>("live pictures")->view(0)->layer().values;
    }
    double shown_error_rad(const ComplexImage& truth) const {
        return phase_error_rad(
            map_pixels(shown_phase(), [](double phase) { return std::polar(1.0, phase); }), truth);
    }
    void wait_for_the_end() const {
        wait_until([this] { return !workbench->lab.scans.is_active(); });
    }
    void drop(const Path& file) const {
        QMimeData data;
        data.setUrls({QUrl::fromLocalFile(ui::path_text(file))});
        QWidget* target = find<QWidget>("live pictures");
        QDragEnterEvent enter({5, 5}, Qt::CopyAction, &data, Qt::LeftButton, {});
        QDropEvent release({5, 5}, Qt::CopyAction, &data, Qt::LeftButton, {});
        QApplication::sendEvent(target, &enter);
        QApplication::sendEvent(target, &release);
    }
};

/// No file of this process can grow past the limit while it lasts.
class FullDisk {
public:
    explicit FullDisk(rlim_t limit_bytes) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
        getrlimit(RLIMIT_FSIZE, &before_);
        const rlimit limit{limit_bytes, before_.rlim_max};
        setrlimit(RLIMIT_FSIZE, &limit);
    }
    ~FullDisk() {
        setrlimit(RLIMIT_FSIZE, &before_);
        std::signal(SIGXFSZ, handler_);
    }

private:
    void (*handler_)(int);
    rlimit before_{};
};

TEST_F(ScanFlow, TheFirstScanIsOneClickAndEfficient) {
    EXPECT_THAT(label("bench badge"), HasSubstr("SIMULATED"));
    const Session session = read_session(scan());

    EXPECT_EQ(session.info.settings.text("scan.protocol"), "efficient");
    EXPECT_EQ(label("scan state"), "Finished");
    EXPECT_THAT(label("Phase error"), HasSubstr(" rad"));
    const ComplexImage truth = built_in_object("spiral-flower", 64);
    const double regularised_rad = shown_error_rad(truth);
    EXPECT_LT(regularised_rad, 0.3);

    click("Unregularised");
    wait_until([this] { return workbench->scan_watcher.result()->method == Method::exact; });
    EXPECT_GT(shown_error_rad(truth), regularised_rad);
}

TEST_F(ScanFlow, ShowsTheObjectAndSavesTheVerySamePicture) {
    choose_small_scan();
    // 512 gates of 1 s, each after 50 ms of settling.
    wait_until([this] { return label("estimate").starts_with("Takes 8 min 58 s"); });
    const Path session = scan();

    EXPECT_LT(shown_error_rad(built_in_object("spiral-flower", 16)), 1e-6);
    EXPECT_EQ(read_matrix_file(session / "result/phase.csv", *services.codecs).values,
              shown_phase());
    EXPECT_EQ(banner(), "");
    EXPECT_FALSE(find<QPlainTextEdit>("log")->toPlainText().isEmpty());
}

TEST_F(ScanFlow, PacesTheSimulatorWithoutTouchingTheBench) {
    services.simulated_scan_s = 20;
    restart();
    choose_small_scan();
    click("Start");
    EXPECT_NEAR(workbench->lab.scans.settings().number("bench.simulator.speedup"), 537.6 / 20, 0.1);
    EXPECT_EQ(workbench->model.settings().number("bench.simulator.speedup"), 0);
}

TEST_F(ScanFlow, PausesContinuesStopsAndResumesByKeyboard) {
    start_held_scan();
    press(Qt::Key_F6);
    wait_until([this] { return label("scan state") == "Paused"; });
    press(Qt::Key_F6);
    wait_until([this] { return label("scan state") == "Scanning"; });
    EXPECT_THAT(label("scan progress"), HasSubstr("100 of 512"));
    press(Qt::Key_F7);
    wait_for_the_end();
    EXPECT_EQ(read_session(workbench->lab.scans.folder()).data.records.size(), 100);

    gate_limit = no_limit;
    click("Resume");
    wait_for_the_end();
    EXPECT_EQ(label("scan state"), "Finished");
    EXPECT_LT(shown_error_rad(built_in_object("spiral-flower", 16)), 1e-6);
}

TEST_F(ScanFlow, ExtendsAFinishedScan) {
    choose_small_scan();
    const Path session = scan();
    answer_with_text("600");
    click("Extend…");
    wait_for_the_end();
    EXPECT_EQ(workbench->lab.scans.folder(), session);
    EXPECT_NEAR(read_session(session).data.records.back().time_s, 537.6 + 600, 30);
}

TEST_F(ScanFlow, AFaultIsABannerOfPlainTextThatClearsItself) {
    start_held_scan();
    unplugged = true;
    wait_until([this] { return !banner().empty(); });
    EXPECT_THAT(banner(), HasSubstr("The <b>counter</b> has gone. Plug it in again."));
    EXPECT_EQ(QApplication::activeModalWidget(), nullptr);

    gate_limit = no_limit;
    unplugged = false;
    wait_for_the_end();
    EXPECT_EQ(banner(), "");
    EXPECT_EQ(label("scan state"), "Finished");
}

TEST_F(ScanFlow, CountsThatTheDiskRefusedAreSavedElsewhere) {
    start_held_scan();
    const Path session = workbench->lab.scans.folder();
    {
        const FullDisk full(std::filesystem::file_size(session / "counts.csv"));
        gate_limit = no_limit;
        wait_until([this] { return button("Save elsewhere…") != nullptr; });
        click("Stop");
        wait_for_the_end();
    }
    const std::size_t on_disk = read_session(session).data.records.size();

    make_folder(home / "stick");
    answer_with_file(home / "stick");
    click("Save elsewhere…");
    const Path copy = std::filesystem::directory_iterator(home / "stick")->path();
    EXPECT_GT(gates, on_disk);
    EXPECT_EQ(read_session(copy).data.records.size(), gates);

    click("Go on there");
    wait_for_the_end();
    EXPECT_EQ(read_session_info(copy).outcome, Outcome::completed);
}

TEST_F(ScanFlow, ClosingAsksFirstAndTheNextStartOffersToResume) {
    start_held_scan();
    const Path session = workbench->lab.scans.folder();
    find<QPlainTextEdit>("notes")->setPlainText("=1+1 <i>café</i>");
    on_dialog([this] { click("Keep scanning"); });
    EXPECT_FALSE(window->close());
    EXPECT_TRUE(workbench->lab.scans.is_measuring());
    on_dialog([this] { click("Stop and close"); });
    EXPECT_TRUE(window->close());

    gate_limit = no_limit;
    restart();
    EXPECT_THAT(banner(), HasSubstr(to_utf8(session.filename())));
    workbench->model.set("bench.settle_s", 0.1);
    click("Resume it");
    EXPECT_THAT(banner(), HasSubstr("bench.settle_s"));
    EXPECT_FALSE(workbench->lab.scans.is_active());
    click("Go on with this bench");
    wait_for_the_end();
    const SessionInfo info = read_session_info(session);
    EXPECT_EQ(info.outcome, Outcome::completed);
    EXPECT_EQ(info.notes, "=1+1 <i>café</i>");

    restart();
    EXPECT_EQ(banner(), "");
}

TEST_F(ScanFlow, ScansADroppedPictureAndRefusesWhatIsNone) {
    choose_small_scan();
    drop(home.write("letter.txt", "Dear colleague"));
    EXPECT_THAT(banner(), HasSubstr("letter.txt"));
    EXPECT_EQ(workbench->model.settings().text("scan.object"), "spiral-flower");

    RealImage phase(16, 16);
    phase(5, 9) = 1;
    write_matrix_csv(home / "my öbject.csv", phase);
    drop(home / "my öbject.csv");
    scan();
    EXPECT_NEAR(wrap_phase(shown_phase()(5, 9) - shown_phase()(9, 5)), 1, 1e-6);
}

TEST_F(ScanFlow, NothingStartsWhileAFieldHoldsARefusedValue) {
    choose_small_scan();
    type("scan.dwell_s", "-3");
    click("Start");
    EXPECT_FALSE(workbench->lab.scans.has_scan());
    EXPECT_THAT(banner(), HasSubstr("Dwell"));

    type("scan.dwell_s", "1");
    type("scan.size", "48");
    wait_until([this] { return label("estimate").find("power of two") != std::string::npos; });
}

TEST_F(ScanFlow, TheQueueSurvivesARestartAndPassesOverWhatCannotStart) {
    choose_small_scan("pi-slit");
    click("Add to queue");
    write_matrix_csv(home / "gone.csv", RealImage(16, 16));
    drop(home / "gone.csv");
    click("Add to queue");
    choose("scan.object", "azimuthal-ring");
    click("Add to queue");
    std::filesystem::remove(home / "gone.csv");

    restart();
    ASSERT_EQ(workbench->lab.queue.entries().size(), 3);
    EXPECT_FALSE(workbench->lab.scans.has_scan());
    click("Run queue");
    wait_until([this] { return !workbench->lab.queue.is_on(); });

    std::vector<std::string> objects;
    for (const auto& session : std::filesystem::directory_iterator(services.sessions_folder)) {
        objects.push_back(read_session_info(session).settings.text("scan.object"));
    }
    EXPECT_THAT(objects, testing::UnorderedElementsAre("pi-slit", "azimuthal-ring"));
    EXPECT_EQ(workbench->lab.queue.entries().size(), 1);
    EXPECT_THAT(banner(), HasSubstr("gone.csv"));
}

TEST_F(ScanFlow, StopAlsoHoldsTheQueue) {
    start_held_scan();
    click("Add to queue");
    EXPECT_TRUE(workbench->lab.queue.is_on());
    click("Stop");
    wait_until([this] { return !workbench->lab.queue.is_on(); });
    EXPECT_EQ(workbench->lab.queue.entries().size(), 1);
}

TEST_F(ScanFlow, SettingsSaveLoadAndAreRemembered) {
    choose_small_scan("ring");
    answer_with_file(home / "recipe");
    pick_from_menu("Save scan settings…");
    choose("recipe", "Efficient");
    answer_with_file(home / "recipe.json");
    pick_from_menu("Load scan settings…");
    restart();
    EXPECT_EQ(workbench->model.settings().text("scan.protocol"), "cos-sin");
    EXPECT_EQ(workbench->model.settings().text("scan.object"), "ring");
    EXPECT_FALSE(workbench->model.settings().has_value("scan.budget_s"));
}

TEST_F(ScanFlow, ADarkReferenceIsSaidInsteadOfShown) {
    choose_small_scan("vortex");
    scan();
    const ui::PictureLayer& phase = find<ui::PictureGrid>("live pictures")->view(0)->layer();
    EXPECT_TRUE(phase.image.isNull());
    EXPECT_THAT(phase.placeholder.toStdString(), HasSubstr("dark"));
}

TEST_F(ScanFlow, TheCursorReadsEveryPictureInMillimetres) {
    choose_small_scan("blank");
    scan();
    auto* pictures = find<ui::PictureGrid>("live pictures");
    // 16 cells across 1024 pixels of 8 µm: the centre of cell (row 4, column 12).
    pictures->link().set_cursor(QPointF(12.5, 4.5) / 16);
    const std::string text = pictures->read_out().toStdString();
    EXPECT_THAT(text, HasSubstr("x 2.3 mm, y 1.79 mm"));
    EXPECT_THAT(text, HasSubstr("Amplitude"));
    EXPECT_THAT(text, Not(HasSubstr("nan")));
}

}  // namespace
}  // namespace ghostphase::test
