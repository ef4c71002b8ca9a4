#include "core/results/nexus.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "core/base/version.hpp"

namespace ghostphase {
namespace {

using namespace std::string_literals;

DataNode group(std::string name, std::string nexus_class, std::vector<DataNode> children = {}) {
    return {.name = std::move(name),
            .attributes = {{"NX_class", std::move(nexus_class)}},
            .children = std::move(children)};
}

DataNode quantity(std::string name, DataValue value, const std::string& units) {
    DataNode node{std::move(name), std::move(value)};
    if (!units.empty()) {
        node.attributes["units"] = units;
    }
    return node;
}

template <typename Pixel>
DataNode image_node(std::string name, const Image<Pixel>& image, const std::string& units) {
    DataNode node =
        quantity(std::move(name), std::vector<Pixel>(image.begin(), image.end()), units);
    node.attributes["interpretation"] = "image"s;
    node.shape = {static_cast<std::size_t>(image.height()),
                  static_cast<std::size_t>(image.width())};
    return node;
}

/// In pixels, unless their size is given. `y` falls with the row, so that viewers draw row 0 on
/// top.
DataNode axis(std::string name, std::size_t length, bool falls, std::optional<double> pixel_um) {
    std::vector<double> places(length);
    std::iota(places.begin(), places.end(), 0.0);
    for (double& place : places) {
        place *= pixel_um.value_or(1);
    }
    if (falls) {
        std::ranges::reverse(places);
    }
    return quantity(std::move(name), std::move(places), pixel_um ? "um" : "pixel");
}

DataNode plot(DataNode signal, const std::string& title, const ResultBundle& bundle) {
    const bool dark_reference = bundle.result.dark_reference;
    signal.attributes["long_name"] = title;
    DataNode node =
        group(signal.name, "NXdata",
              {{"title", dark_reference ? title + ": meaningless, dark reference" : title},
               axis("y", signal.shape[0], true, bundle.axis_pixel_um),
               axis("x", signal.shape[1], false, bundle.axis_pixel_um)});
    node.attributes["signal"] = signal.name;
    node.attributes["axes"] = std::vector{"y"s, "x"s};
    node.attributes["y_indices"] = std::int64_t{0};
    node.attributes["x_indices"] = std::int64_t{1};
    node.children.push_back(std::move(signal));
    return node;
}

template <typename Stored, typename Read>
DataNode column(std::string name, const std::string& units, const std::vector<Record>& records,
                Read read) {
    DataNode node = quantity(std::move(name), {}, units);
    node.make_value = [&records, read] {
        std::vector<Stored> values(records.size());
        std::ranges::transform(records, values.begin(),
                               [&](const Record& r) { return static_cast<Stored>(read(r)); });
        return DataValue(std::move(values));
    };
    return node;
}

DataNode counts_group(const ScanData& data) {
    constexpr double absent = std::numeric_limits<double>::quiet_NaN();
    using Whole = std::int64_t;
    const auto& all = data.records;
    const std::string counts = data.photon_counts ? "counts" : "a.u.";
    const std::string seconds = data.photon_counts ? "s" : "a.u.";
    DataNode purpose =
        column<std::uint8_t>("purpose", "", all, [](auto& r) { return r.measurement.purpose; });
    purpose.attributes["meanings"] = std::vector{"scan"s, "monitor"s, "trial"s};
    DataNode node = group(
        "counts", "NXdata",
        {column<double>("time_s", seconds, all, [](auto& r) { return r.time_s; }),
         column<Whole>("mask", "", all, [](auto& r) { return r.measurement.mask; }),
         column<Whole>("step", "", all, [](auto& r) { return r.measurement.step_index; }),
         column<double>("alpha", "", all, [](auto& r) { return r.measurement.step.alpha; }),
         column<double>("beta", "", all, [](auto& r) { return r.measurement.step.beta; }),
         column<double>("phi_rad", "rad", all, [](auto& r) { return r.measurement.step.phi_rad; }),
         column<Whole>("reference", "", all, [](auto& r) { return r.measurement.reference; }),
         column<double>("dwell_s", seconds, all, [](auto& r) { return r.counts.dwell_s; }),
         column<double>("coincidences", counts, all, [](auto& r) { return r.counts.coincidences; }),
         column<double>("singles_a", counts, all,
                        [=](auto& r) { return r.counts.singles_a.value_or(absent); }),
         column<double>("singles_b", counts, all,
                        [=](auto& r) { return r.counts.singles_b.value_or(absent); }),
         column<double>("accidentals", counts, all,
                        [=](auto& r) { return r.counts.accidentals.value_or(absent); }),
         purpose});
    node.attributes["signal"] = "coincidences"s;
    node.attributes["axes"] = std::vector{"time_s"s};
    return node;
}

/// The patterns that the counts refer to, where no setting gives them.
DataNode patterns_group(const ScanData& data) {
    DataNode node = group("patterns", "NXcollection");
    for (std::size_t k = 1; k < data.references.size(); ++k) {
        if (data.references[k]) {
            node.children.push_back(
                image_node("reference_" + std::to_string(k), *data.references[k], "rad"));
        }
    }
    if (const auto& masks = data.explicit_masks) {
        DataNode& stack = node.children.emplace_back(image_node("masks", masks->signs, ""));
        stack.shape = {stack.shape[0], static_cast<std::size_t>(masks->height),
                       static_cast<std::size_t>(masks->width)};
    }
    return node;
}

/// The node at a dotted name, made if need be.
DataNode& descend(DataNode& parent, std::string_view key) {
    const std::size_t dot = key.find('.');
    const std::string name(key.substr(0, dot));
    auto child = std::ranges::find(parent.children, name, &DataNode::name);
    if (child == parent.children.end()) {
        child = parent.children.insert(child, group(name, "NXcollection"));
    }
    return dot == std::string_view::npos ? *child : descend(*child, key.substr(dot + 1));
}

DataNode settings_group(const Settings& settings) {
    DataNode node = group("settings", "NXcollection");
    for (const SettingSpec& spec : settings.schema().specs()) {
        if (!settings.has_value(spec.key)) {
            continue;
        }
        DataNode& leaf = descend(node, spec.key);
        leaf = quantity(leaf.name,
                        spec.type == SettingType::integer
                            ? settings.integer64(spec.key)
                            : std::visit([](const auto& value) { return DataValue(value); },
                                         settings.value(spec.key)),
                        spec.unit);
    }
    return node;
}

DataNode texts_group(std::string name, const std::map<std::string, std::string>& texts) {
    DataNode node = group(std::move(name), "NXcollection");
    for (const auto& [key, text] : texts) {
        node.children.push_back({key, text});
    }
    return node;
}

DataNode process_group(const ResultBundle& bundle) {
    const Result& result = bundle.result;
    DataNode node = group("reconstruction", "NXprocess",
                          {{"program", "ghostphase"s},
                           {"version", program_version()},
                           {"method", method_name(result.method)},
                           {"correct_drift", bundle.options.correct_drift},
                           {"phase_only", bundle.options.phase_only},
                           {"prior_scale", bundle.options.prior_scale},
                           {"has_phase", result.has_phase},
                           {"dark_reference", result.dark_reference},
                           {"processing", bundle.processing},
                           {"warnings", bundle.warnings()}});
    for (const auto& [name, error] : {std::pair("estimated_error_rad", result.estimated_error_rad),
                                      std::pair("phase_error_rad", bundle.phase_error_rad)}) {
        if (error) {
            node.children.push_back(quantity(name, *error, "rad"));
        }
    }
    if (!bundle.import_settings.empty()) {
        node.children.push_back(texts_group("import", bundle.import_settings));
    }
    return node;
}

void add_session(DataNode& entry, const SessionInfo& session) {
    DataNode devices = group("devices", "NXcollection");
    for (const auto& [name, identity] : session.devices) {
        // A session may have been edited, and not every text can name an HDF5 object.
        const auto is_name = [](const std::string& text) {
            return !text.empty() && text.find_first_of("./\0"s) == std::string::npos;
        };
        std::map<std::string, std::string> texts(identity.begin(), identity.end());
        std::erase_if(texts, [&](const auto& text) { return !is_name(text.first); });
        if (is_name(name)) {
            devices.children.push_back(texts_group(name, texts));
        }
    }
    entry.children.insert(entry.children.end(),
                          {{"start_time", session.start_time},
                           {"simulated", session.simulated},
                           group("notes", "NXnote", {{"description", session.notes}}),
                           settings_group(session.settings),
                           devices});
}

}  // namespace

DataNode nexus_tree(const ResultBundle& bundle, const std::vector<ResultPicture>& pictures) {
    DataNode entry = group("entry", "NXentry",
                           {{"title", "Ghost image"s},
                            {"program_name", "ghostphase"s, {{"version", program_version()}}},
                            counts_group(bundle.data),
                            process_group(bundle)});
    entry.attributes["default"] = pictures.front().name;
    for (const ResultPicture& picture : pictures) {
        entry.children.push_back(
            plot(image_node(picture.name, picture.values, picture.units), picture.title, bundle));
    }
    entry.children.push_back(plot(image_node("field", bundle.result.field, bundle.field_units()),
                                  "Complex field", bundle));
    if (DataNode patterns = patterns_group(bundle.data); !patterns.children.empty()) {
        entry.children.push_back(std::move(patterns));
    }
    if (bundle.session != nullptr) {
        add_session(entry, *bundle.session);
    }
    DataNode root = group("/", "NXroot");
    root.attributes["default"] = entry.name;
    root.attributes["creator"] = "ghostphase " + program_version();
    root.children.push_back(std::move(entry));
    return root;
}

}  // namespace ghostphase
