#include "ui/review/import_dialog.hpp"

#include <QBoxLayout>
#include <QLabel>
#include <QPlainTextEdit>
#include <QPushButton>

#include "core/base/text_encoding.hpp"
#include "core/import/table_import.hpp"
#include "core/masks/orders.hpp"
#include "ui/pictures/picture_grid.hpp"
#include "ui/pictures/result_layers.hpp"
#include "ui/qt_text.hpp"
#include "ui/theme.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/setting_editor.hpp"
#include "ui/widgets/settings_form.hpp"

namespace ghostphase::ui {
namespace {

using enum SettingType;

SettingSpec whole_number(const char* key, const char* label, const char* unit, double minimum,
                         double maximum, const char* help) {
    return {.key = key,
            .label = label,
            .type = integer,
            .unit = unit,
            .minimum = minimum,
            .maximum = maximum,
            .help = help};
}

SettingSpec folded(SettingSpec spec) {
    spec.advanced = true;
    return spec;
}

/// Each key is the name of an option of `reconstruct`, so that messages can be reworded.
Settings default_choices() {
    auto schema = std::make_shared<Schema>();
    schema->add({
        {.key = "protocol",
         .label = "Protocol",
         .type = choice,
         .default_value = "cos-sin",
         .choices = fixed_protocol_names(),
         .help = "The steps that were taken for each mask."},
        {.key = "order",
         .label = "Order",
         .type = path,
         .default_value = "natural",
         .choices = mask_order_names(),
         .help = "The order in which the masks were shown, or a file of natural indices."},
        whole_number("size", "Size", "px", 1, largest_hadamard_size,
                     "The side of the picture. Unset: that of a complete scan."),
        whole_number("lag", "Lag", "readings", -1000, 1000,
                     "Each reading belongs to the mask shown this many measurements earlier."),
        {.key = "masks",
         .label = "Own masks",
         .type = path,
         .help = "A table of the lab's own masks, one to a row, as 0 and 1 or as ±1."},
        folded(
            whole_number("height", "Height", "px", 1, 1 << 16, "For masks that are not square.")),
        folded({.key = "arrangement",
                .label = "Arrangement",
                .type = choice,
                .default_value = arrangement_names().front(),
                .choices = arrangement_names(),
                .help = "Whether the table has its masks in rows, in columns or as a matrix."}),
        folded({.key = "columns",
                .label = "Columns",
                .type = text_list,
                .help = "The readings' columns in the order of the steps, by name or by number "
                        "from 1, with spaces between them."}),
        folded({.key = "mask-column",
                .label = "Mask column",
                .type = text,
                .help = "The column that numbers the masks, by name or by number from 1."}),
        folded(whole_number("first-mask", "First mask", "", 0, 1,
                            "What the table calls its first mask: 0 or 1.")),
        folded({.key = "decimal",
                .label = "Decimal mark",
                .type = choice,
                .choices = {"point", "comma"},
                .help = "For a table in which 1,234 could be read in two ways."}),
        folded({.key = "variable",
                .label = "Sheet or variable",
                .type = text,
                .help = "Which table to read, where the file has several that fit."}),
    });
    return Settings(schema);
}

ImportOptions options_of(const Settings& choices) {
    const auto whole = [&](const char* key) {
        return choices.has_value(key) ? std::optional(choices.integer(key)) : std::nullopt;
    };
    ImportOptions options{.protocol = choices.text("protocol"),
                          .size = whole("size"),
                          .height = whole("height"),
                          .order = choices.text("order"),
                          .masks = choices.file("masks"),
                          .lag = whole("lag").value_or(0),
                          .arrangement = arrangement_named(choices.text("arrangement")),
                          .columns = choices.text_list("columns"),
                          .first_mask = whole("first-mask")};
    if (choices.has_value("mask-column")) {
        options.mask_column = choices.text("mask-column");
    }
    if (choices.has_value("decimal")) {
        options.table.decimal_mark =
            choices.text("decimal") == "comma" ? DecimalMark::comma : DecimalMark::point;
    }
    options.table.variable = choices.text("variable");
    return options;
}

/// Returns how the files were understood.
std::string read_tables(Source& source, const Settings& choices, const FileCodecs& codecs) {
    if (source.files.size() == 1 && is_counts_file(source.files[0])) {
        source.data = read_counts_file(source.files[0], options_of(choices).size, source.warnings);
        return "A counts.csv of this program. Only “Size” applies to it.";
    }
    ImportedScan scan = import_tables(source.files, options_of(choices), codecs);
    source.data = std::move(scan.data);
    source.warnings = scan.warnings;
    source.import_settings = scan.settings;
    return scan.description;
}

}  // namespace

ImportDialog::ImportDialog(const QStringList& files, const FileCodecs& codecs, QWidget* parent)
    : QDialog(parent),
      codecs_(codecs),
      choices_(default_choices()),
      preview_(new PictureGrid),
      verdict_(make_paragraph()),
      import_(make_button("Import", "Open this picture on the Review page", [this] { accept(); })) {
    for (const QString& file : files) {
        files_.push_back(path_of(file));
    }
    setWindowTitle("Import a table");
    set_role(import_, "primary");
    verdict_->setObjectName("import verdict");
    QWidget* choices = as_widget(
        make_column({Growing{make_scrolling(make_form()), 3}, Growing{make_first_lines(), 2}}));
    choices->setFixedWidth(em(26));
    QPushButton* cancel = make_button("Cancel", "Close without importing", [this] { reject(); });
    setLayout(make_page(as_widget(make_column({make_row({choices, Growing{preview_}}),
                                               make_row({Growing{verdict_}, cancel, import_})}))));
    resize(em(84), em(46));

    connect(&choices_, &SettingsModel::changed, this, &ImportDialog::read);
    connect(&reader_, &BackgroundTask::failed, this, [this](const QString& message) {
        preview_->set_layers(empty_layers("These choices do not fit the table"));
        show_verdict(message, "error");
    });
    preview_->set_layers(empty_layers({}));
    read();
}

QWidget* ImportDialog::make_form() {
    auto* common = new SettingsForm(choices_);
    auto* rare = new SettingsForm(choices_);
    for (const SettingSpec& spec : choices_.settings().schema().specs()) {
        const bool is_extra = spec.key == "lag" || spec.key == "masks";
        (spec.advanced ? rare : common)
            ->add(spec)
            ->set_placeholder(is_extra ? "none" : "automatic");
    }
    return as_widget(make_column({common, make_fold("More settings", rare)}));
}

QWidget* ImportDialog::make_first_lines() const {
    constexpr int most_bytes = 4000;
    auto* lines = new QPlainTextEdit;
    lines->setReadOnly(true);
    lines->setLineWrapMode(QPlainTextEdit::NoWrap);
    lines->setToolTip("The start of the first file");
    lines->setPlaceholderText("This file is not text.");
    const QString text = qt(decode_text(read_file_start(files_.front(), most_bytes)));
    const bool is_binary = text.contains(QChar(0)) || text.contains(QChar(1));
    lines->setPlainText(is_binary ? QString() : text);
    QStringList names;
    for (const Path& path : files_) {
        names << path_text(path.filename());
    }
    return as_widget(make_column({make_paragraph(names.join(", then "), "muted"), Growing{lines}}));
}

void ImportDialog::read() {
    source_ = nullptr;
    import_->setEnabled(false);
    show_verdict("Reading…", "muted");
    reader_.run([this, choices = choices_.settings()](const std::stop_token& stop) {
        auto source = std::make_shared<Source>(
            Source{.name = to_utf8(files_.front().filename()), .files = files_});
        const std::string description = read_tables(*source, choices, codecs_);
        const Result result = reconstruct(source->data, source->options, nullptr, stop);
        return [this, source, description,
                layers = result_layers(result, {}, source->data.photon_counts)] {
            source_ = source;
            import_->setEnabled(true);
            preview_->set_layers(layers);
            show_verdict((qt(description) + '\n' + lines_text(source->warnings)).trimmed(),
                         source->warnings.empty() ? "" : "warning");
        };
    });
}

void ImportDialog::show_verdict(const QString& text, const char* role) {
    QString reworded = text;
    for (const SettingSpec& spec : choices_.settings().schema().specs()) {
        reworded.replace("--" + qt(spec.key), "“" + qt(spec.label) + "”");
    }
    set_role(verdict_, role);
    verdict_->setText(reworded);
}

}  // namespace ghostphase::ui
