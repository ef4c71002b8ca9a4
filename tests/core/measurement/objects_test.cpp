#include "core/measurement/objects.hpp"

#include <gtest/gtest.h>

#include "core/base/geometry.hpp"
#include "core/session/session.hpp"
#include "drivers/files/library_codecs.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/paths.hpp"

namespace ghostphase {
namespace {

class Objects : public testing::Test {
protected:
    ComplexImage load(const char* key, const Path& file) {
        settings.set("scan.size", 2);
        settings.set(key, file.string());
        return load_object(settings, library_codecs());
    }

    test::ScratchFolder scratch;
    Settings settings{core_schema()};
};

TEST_F(Objects, APicturesWhiteIsTwoPiAndItsMiddleSquareIsUsed) {
    GreyImage picture(4, 2, 200);
    picture(0, 1) = 0;
    picture(0, 2) = 51;
    library_codecs().write_png(scratch / "a.png", picture);
    const ComplexImage object = load("scan.object", scratch / "a.png");
    EXPECT_EQ(object(0, 0), 1.0);
    EXPECT_NEAR(std::arg(object(0, 1)), two_pi / 5, 1e-12);
}

TEST_F(Objects, TablesGivePhaseAndAmplitude) {
    load("scan.object", scratch.write("phase.csv", "0,1\n2,-3\n"));
    const ComplexImage object =
        load("scan.object_amplitude", scratch.write("a.csv", "1,1\n0.5,0\n"));
    EXPECT_EQ(object(1, 0), std::polar(0.5, 2.0));
    EXPECT_EQ(object(1, 1), 0.0);
}

TEST_F(Objects, MistakesAreExplained) {
    EXPECT_THAT([&] { load("scan.object_amplitude", scratch.write("a.csv", "1,1\n255,0\n")); },
                test::refuses("row 2, column 1"));
    EXPECT_THAT([&] { load("scan.object", "pi_slit"); }, test::refuses("Did you mean \"pi-slit\""));
}

TEST_F(Objects, ADoubtfulCellIsNeverGuessed) {
    EXPECT_THAT([&] { load("scan.object", scratch.write("a.csv", "0,1,2\n0,(0.5),1\n0,1,2\n")); },
                test::refuses("(0.5)"));
    EXPECT_THAT(
        [&] { load("scan.object", scratch.write("b.csv", "about 0,1,2\n0,0.5,1\n0,1,2\n")); },
        test::refuses("about 0"));
}

TEST_F(Objects, PhaseErrorIgnoresAConstantAndTheRim) {
    const ComplexImage truth = built_in_object("spiral-flower", 16);
    ComplexImage field = truth;
    for (std::size_t i = 0; i < field.size(); ++i) {
        field[i] *= std::polar(3.0, 3.1 + (i % 2 == 0 ? 0.2 : -0.2));
    }
    field(0, 0) *= -1;
    EXPECT_NEAR(phase_error_rad(field, truth), 0.2, 1e-12);
}

}  // namespace
}  // namespace ghostphase
