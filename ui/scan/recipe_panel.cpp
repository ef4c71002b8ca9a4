#include "ui/scan/recipe_panel.hpp"

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <array>

#include "core/measurement/protocol.hpp"
#include "ui/control/recipes.hpp"
#include "ui/control/settings_model.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/setting_editor.hpp"
#include "ui/widgets/settings_form.hpp"

namespace ghostphase::ui {
namespace {

enum RecipeIndex { efficient_index, paper_index, other_index };

constexpr std::array main_keys = {"scan.name",     "scan.object",          "scan.region",
                                  "scan.size",     "scan.masks.family",    "scan.dwell_s",
                                  "scan.budget_s", "scan.target_error_rad"};

bool applies(const SettingSpec& spec, const Settings& settings) {
    const bool random = settings.text("scan.masks.family") == "random";
    if (spec.key == "scan.dwell_s") {
        return !settings.has_value("scan.budget_s");
    }
    if (spec.key == "scan.masks.seed") {
        return random;
    }
    return spec.key != "scan.masks.order" || !random;
}

}  // namespace

RecipePanel::RecipePanel(SettingsModel& model)
    : model_(model),
      recipes_(make_combo_box(
          "Efficient: spends a time budget where photons tell most, and fits the picture.\n"
          "The paper's scan: every mask, a cosine and a sine step, with equal dwell.")) {
    recipes_->setObjectName("recipe");
    connect(recipes_, &QComboBox::activated, this, &RecipePanel::choose_recipe);
    connect(&model, &SettingsModel::changed, this, &RecipePanel::show_recipe);
    setLayout(make_column({make_label("Next scan", "heading"), make_main_form(),
                           make_paragraph("Drop a picture here to scan it.", "muted"),
                           make_fold("More settings", make_folded_form())}));
    show_recipe();
}

QWidget* RecipePanel::make_main_form() {
    auto* form = new SettingsForm(model_);
    form->add_row("Recipe", recipes_);
    for (const char* key : main_keys) {
        SettingSpec spec = model_.settings().schema().at(key);
        if (spec.key == "scan.size") {
            spec.choices = {"16", "32", "64", "128", "256", "512"};
        }
        form->add(spec)->set_placeholder("none");
    }
    form->show_only(applies);
    return form;
}

QWidget* RecipePanel::make_folded_form() {
    auto* form = new SettingsForm(model_);
    for (const SettingSpec& spec : specs_below(model_.settings().schema(), "scan.")) {
        if (std::ranges::find(main_keys, spec.key) == main_keys.end()) {
            form->add(spec)->set_placeholder(spec.key == "scan.object_amplitude" ? "none"
                                                                                 : "automatic");
        }
    }
    form->show_only(applies);
    return form;
}

void RecipePanel::choose_recipe(int index) {
    if (index != other_index) {
        Settings settings = model_.settings();
        (index == efficient_index ? use_efficient_recipe : use_paper_recipe)(settings);
        model_.take_section("scan", settings);
    }
}

void RecipePanel::show_recipe() {
    const std::string protocol = model_.settings().text("scan.protocol");
    recipes_->clear();
    recipes_->addItems({"Efficient", "The paper's scan"});
    if (protocol == "cos-sin") {
        recipes_->setCurrentIndex(paper_index);
    } else if (protocol != efficient_protocol) {
        recipes_->addItem(QString::fromStdString(protocol));
        recipes_->setCurrentIndex(other_index);
    }
}

}  // namespace ghostphase::ui
