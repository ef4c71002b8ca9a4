#include <QAbstractButton>
#include <QLabel>
#include <QLineEdit>
#include <QListWidget>
#include <QPlainTextEdit>
#include <QProcess>
#include <QSlider>
#include <QTest>

#include "core/base/geometry.hpp"
#include "core/base/text.hpp"
#include "core/formats/matrix_file.hpp"
#include "core/session/session.hpp"
#include "tests/ui/window_fixture.hpp"
#include "ui/pictures/picture_grid.hpp"
#include "ui/qt_text.hpp"
#include "ui/review/review_controller.hpp"
#include "ui/widgets/curve_plot.hpp"

namespace ghostphase::test {
namespace {

using testing::HasSubstr;

class ReviewFlow : public WindowFixture {
protected:
    Path scan_and_review(const QString& object) {
        choose_small_scan(object);
        Path session = scan();
        click("Review");
        settle();
        return session;
    }
    void settle() const {
        const auto* controller = window->findChild<ui::ReviewController*>();
        wait_until([controller] { return !controller->is_busy(); });
    }
    void choose_session(const QString& list, const Path& session) const {
        wait_until([this] { return find<QListWidget>("sessions")->count() == 2; });
        choose(list, ui::path_text(session.filename()));
    }
    ui::PictureGrid* pictures() const { return find<ui::PictureGrid>("reviewed pictures"); }
    const ui::PictureLayer& layer(int index) const {
        settle();
        return pictures()->view(index)->layer();
    }
    /// From corner to corner, in the pixels of a picture of 16.
    void drag(QPointF from, QPointF to) const {
        ui::PictureView* view = pictures()->view(0);
        const QRectF area = view->picture_area();
        const auto at = [&](QPointF pixel) {
            return (area.topLeft() + pixel * area.width() / 16).toPoint();
        };
        QTest::mousePress(view, Qt::LeftButton, {}, at(from));
        QTest::mouseMove(view, at(to));
        QTest::mouseRelease(view, Qt::LeftButton, {}, at(to));
        settle();
    }
    /// Between a slit of `pi-slit` and the middle.
    double step_rad() const { return wrap_phase(layer(0).values(8, 5) - layer(0).values(8, 8)); }
};

TEST_F(ReviewFlow, BrowsesByThumbnailSwitchesMethodAndReplays) {
    choose_small_scan("pi-slit");
    scan();
    window->show_page(Page::review);
    auto* sessions = find<QListWidget>("sessions");
    wait_until([sessions] { return sessions->count() == 1; });
    EXPECT_THAT(sessions->item(0)->text().toStdString(), HasSubstr("pi-slit"));
    const QImage thumbnail = sessions->item(0)->icon().pixmap(16).toImage();
    EXPECT_NE(thumbnail.pixel(5, 8), thumbnail.pixel(8, 8));

    QTest::mouseClick(sessions->viewport(), Qt::LeftButton, {}, {20, 20});
    EXPECT_NEAR(std::abs(step_rad()), pi, 1e-6);
    EXPECT_THAT(label("review title"), HasSubstr("exact  ·  simulated"));

    // The first two masks cannot hold a slit.
    find<QSlider>("replay")->setValue(4);
    EXPECT_NEAR(step_rad(), 0, 1e-3);
    QTest::keyClick(find<QSlider>("replay"), Qt::Key_End);
    const RealImage exact = layer(2).values;
    choose("review.method", "correlation");
    EXPECT_NE(layer(2).values, exact);
    choose("review.view", "three terms");
    EXPECT_NEAR(layer(0).values(8, 5),
                layer(1).values(8, 5) + layer(2).values(8, 5) + layer(3).values(8, 5), 1e-6);
    EXPECT_EQ(pictures()->count(), 8);
}

TEST_F(ReviewFlow, ProcessesAndExportsWithoutTouchingTheCounts) {
    const Path session = scan_and_review("pi-slit");
    const std::string counts = read_file(session / "counts.csv", 1'000'000);
    click("Blank outside the lit circle");
    EXPECT_TRUE(std::isnan(layer(0).values(0, 15)));
    click("Optical path in nm");
    EXPECT_NEAR(std::abs(layer(0).values(8, 5) - layer(0).values(8, 8)), 405, 0.01);

    pictures()->link().zoom(2, {0.5, 0.5});
    click("Crop to the zoomed view");
    EXPECT_EQ(layer(0).values.width(), 8);
    on_dialog([this] {
        wait_until([this] { return !find<QLabel>("figure preview")->pixmap().isNull(); });
        EXPECT_EQ(find<QListWidget>("figure panels")->item(0)->text(), "optical path");
        answer_with_file(home / "figure.pdf");
        // Later: no dialog is answered while this one is being worked.
        QTimer::singleShot(0, button("Save…"), &QAbstractButton::click);
    });
    click("Export figure…");
    wait_until([this] { return !banner().empty(); });
    EXPECT_TRUE(read_file(home / "figure.pdf", 50'000'000).starts_with("%PDF"));

    click("Dismiss");
    settle();
    answer_with_file(home.path());
    click("Export data…");
    wait_until([this] { return !banner().empty(); });
    const Path exported = home / (to_utf8(session.filename()) + "_exact");
    EXPECT_EQ(read_matrix_file(exported / "cos.csv", *services.codecs).values, layer(2).values);
    EXPECT_EQ(read_file(session / "counts.csv", 1'000'000), counts);

    type("review.picture.crop", "1 2 3");
    settle();
    EXPECT_THAT(label("review warnings"), HasSubstr("takes 4 numbers"));
    EXPECT_FALSE(button("Export figure…")->isEnabled());
}

TEST_F(ReviewFlow, ComparesTwoScansAlongASection) {
    const Path blank = scan_and_review("blank");
    scan_and_review("pi-slit");
    choose_session("second session", blank);
    const RealImage& difference = layer(2).values;
    EXPECT_NEAR(std::abs(wrap_phase(difference(8, 5) - difference(8, 8))), pi, 1e-6);

    choose("review.section.shape", "line");
    type("review.section.line", "0 8 15 8");
    settle();
    auto* plot = find<ui::CurvePlot>("Cross-section");
    const auto& curves = plot->content().curves;
    ASSERT_EQ(curves.size(), 3);
    EXPECT_NEAR(curves[0].x.back(), 15 * 0.512, 1e-9);
    EXPECT_NEAR(curves[0].y.front(), curves[2].y.front(), 1e-6) << "measured and simulated";

    answer_with_file(home / "section.csv");
    plot->actions().front()->trigger();
    EXPECT_THAT(read_file(home / "section.csv", 100'000),
                testing::StartsWith("curve,\"distance (mm)\",\"phase (rad)\",sigma\n"));
}

TEST_F(ReviewFlow, AFlatFieldTakesOutTheBeam) {
    const Path blank = scan_and_review("blank");
    scan_and_review("pi-slit");
    EXPECT_LT(layer(1).values(8, 2), 0.7 * layer(1).values(8, 8));
    choose_session("flat field", blank);
    EXPECT_NEAR(layer(1).values(8, 2) / layer(1).values(8, 8), 1, 0.05);
}

TEST_F(ReviewFlow, DraggingAHandleMovesTheSection) {
    scan_and_review("azimuthal-ring");
    choose("review.section.shape", "circle");
    settle();
    QCoreApplication::processEvents();
    ui::PictureView* view = pictures()->view(0);
    const QRectF area = view->picture_area();
    const QPoint target = (area.center() + QPointF(area.width() / 8, 0)).toPoint();
    QTest::mousePress(view, Qt::LeftButton, {}, area.center().toPoint());
    QTest::mouseMove(view, target);
    QTest::mouseRelease(view, Qt::LeftButton, {}, target);
    const Settings& choices = window->findChild<ui::ReviewController*>()->choices().settings();
    EXPECT_THAT(choices.number_list("review.section.circle"),
                testing::Pointwise(testing::DoubleNear(0.15), {9.5, 7.5, 4.0}));
}

TEST_F(ReviewFlow, ImportsATableAfterAPreview) {
    choose_small_scan("pi-slit");
    choose("scan.protocol", "three-step");
    choose("scan.masks.order", "natural");
    std::string table = "Messung\nI0;I1;I2\n";
    for (const Record& record : read_session(scan()).data.records) {
        table += ui::qt(format_number(record.counts.coincidences)).replace('.', ',').toStdString();
        table += record.measurement.step_index == 2 ? "\r\n" : ";";
    }

    window->show_page(Page::review);
    answer_with_file(home.write("<b>old.csv", table));
    on_dialog([this] {
        choose("protocol", "three-step");
        wait_until([this] { return button("Import")->isEnabled(); });
        EXPECT_EQ(front()->findChild<ui::PictureGrid*>()->main_layer().values.width(), 16);
        click("Import");
    });
    click("Import table…");
    EXPECT_NEAR(std::abs(step_rad()), pi, 1e-6);
    EXPECT_THAT(label("review title"), HasSubstr("<b>old.csv"));
}

TEST_F(ReviewFlow, KeepsNotesWithTheirSessionAndRefusesAnotherFolder) {
    const Path session = scan_and_review("blank");
    find<QPlainTextEdit>("session notes")->insertPlainText("<h1>lamp on</h1>");
    scan_and_review("ring");
    EXPECT_EQ(read_session_info(session).notes, "<h1>lamp on</h1>");
    EXPECT_EQ(find<QPlainTextEdit>("session notes")->toPlainText(), "");

    window->open_session(home / "config");
    settle();
    EXPECT_THAT(banner(), HasSubstr("config"));
}

TEST_F(ReviewFlow, AReusedRecipeStillTakesEveryMaskAtAnotherSize) {
    scan_and_review("ring");
    choose("scan.object", "blank");
    click("Use recipe");
    type("scan.size", "32");
    EXPECT_EQ(workbench->model.settings().text("scan.object"), "ring");
    EXPECT_EQ(estimate_scan(workbench->model.settings(), *services.codecs).measurements,
              2 * 32 * 32);
    EXPECT_FALSE(workbench->model.settings().has_value("scan.method"));
    EXPECT_FALSE(workbench->model.settings().has_value("scan.reference"));
}

TEST_F(ReviewFlow, ExportsTheSameFilesAsTheCommand) {
    const Path blank = scan_and_review("blank");
    const Path session = scan_and_review("azimuthal-ring");
    choose_session("flat field", blank);
    click("Unwrap");
    click("Optical path in nm");
    choose("review.section.shape", "line");
    type("review.section.line", "0 8 15 8");
    settle();
    click("Draw an area");
    drag({7, 7}, {9, 9});
    click("Draw an area");
    drag({9, 5}, {7, 4});
    EXPECT_THAT(label("review findings"), HasSubstr("Area 2: phase 1.57"));
    answer_with_file(home.path());
    click("Export data…");
    wait_until([this] { return !banner().empty(); });

    const Path typed = home / "typed";
    ASSERT_EQ(QProcess::execute(QCoreApplication::applicationDirPath() + "/ghostphase",
                                {"reconstruct", ui::path_text(canonical(session)), "--flat-field",
                                 ui::path_text(canonical(blank)), "--unwrap", "--optical-path",
                                 "--section-line", "0,8,15,8", "--area", "7,7,2,2", "--area",
                                 "7,4,2,1", "--out", ui::path_text(typed)}),
              0);
    const auto files_in = [](const Path& folder) {
        std::map<Path, std::size_t> hashes;
        for (const auto& file : std::filesystem::directory_iterator(folder)) {
            // These two hold the time at which they were written.
            const Path ending = file.path().extension();
            const bool is_dated = ending == ".h5" || ending == ".mat";
            hashes[file.path().filename()] =
                is_dated ? 0 : std::hash<std::string>()(read_file(file, 10'000'000));
        }
        return hashes;
    };
    EXPECT_EQ(files_in(home / (to_utf8(session.filename()) + "_exact")), files_in(typed));
    EXPECT_TRUE(exists(typed / "optical_path_nm.csv") && exists(typed / "section_line.csv"));
}

TEST_F(ReviewFlow, OpensOnTheNewestSessionWithItsNameAndItsAnalysis) {
    scan_and_review("blank");
    scan_and_review("pi-slit");
    find<QLineEdit>("session name")->insert("slits <b>");
    QTest::keyClick(find<QLineEdit>("session name"), Qt::Key_Return);
    type("review.sample.refractive_index", "1.5");
    settle();

    restart();
    window->show_page(Page::review);
    wait_until([this] { return label("review title").starts_with("slits <b>"); });
    EXPECT_NEAR(std::abs(layer(0).values(8, 5) - layer(0).values(8, 8)), 810, 0.01);
    choose("flat field", "slits <b>");
    find<QLineEdit>("search")->setText("SLITS");
    const auto* sessions = find<QListWidget>("sessions");
    EXPECT_TRUE(!sessions->item(0)->isHidden() && sessions->item(1)->isHidden());
}

TEST_F(ReviewFlow, ASquareOnARegionsPictureIsTheNextScan) {
    workbench->model.set("scan.region", std::vector{0.5, 0.0, 0.5});
    scan_and_review("sample");
    click("Scan a square");
    drag({4, 8}, {12, 13});
    EXPECT_EQ(workbench->model.settings().number_list("scan.region"),
              (std::vector{0.625, 0.25, 0.25}));
    choose("review.section.shape", "line");
    settle();
    EXPECT_EQ(find<ui::CurvePlot>("Cross-section")->content().curves.size(), 1);
}

TEST(PlotCsv, NoLabelBecomesAFormula) {
    const ScratchFolder folder;
    ui::write_plot_csv(folder / "plot.csv",
                       {"x", "y", {{.name = "=SUM(\"A1\")", .x = {0.5, 1}, .y = {-2, NAN}}}});
    EXPECT_EQ(read_file(folder / "plot.csv", 1000),
              "curve,\"x\",\"y\"\n\"'=SUM(\"\"A1\"\")\",0.5,-2\n\"'=SUM(\"\"A1\"\")\",1,\n");
}

}  // namespace
}  // namespace ghostphase::test
