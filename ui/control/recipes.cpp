#include "ui/control/recipes.hpp"

#include "core/measurement/protocol.hpp"
#include "ui/qt_text.hpp"

namespace ghostphase::ui {
namespace {

void use_protocol(Settings& settings, std::string_view protocol) {
    for (const char* key : {"scan.budget_s", "scan.dwell_s", "scan.method", "scan.reference",
                            "scan.masks.family", "scan.masks.count"}) {
        settings.set(key, SettingValue());
    }
    settings.set("scan.protocol", std::string(protocol));
}

}  // namespace

void use_efficient_recipe(Settings& settings) {
    constexpr int budget_s = 1000;
    use_protocol(settings, efficient_protocol);
    settings.set("scan.budget_s", budget_s);
}

void use_paper_recipe(Settings& settings) {
    use_protocol(settings, "cos-sin");
}

QString describe_recipe(const Settings& settings) {
    const QString name = qt(settings.text("scan.name"));
    const bool is_part = settings.number_list("scan.region") != std::vector<double>{0, 0, 1};
    return QString("%1%2, %3 × %3%4, %5")
        .arg(name.isEmpty() ? name : name + ": ",
             path_text(to_path(settings.text("scan.object")).filename()),
             QString::number(settings.integer("scan.size")), is_part ? " of a region" : "",
             qt(settings.text("scan.protocol")));
}

}  // namespace ghostphase::ui
