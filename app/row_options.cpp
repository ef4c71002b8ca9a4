#include "app/row_options.hpp"

#include "core/base/text.hpp"

namespace ghostphase {

std::vector<Option> with_row_options(std::vector<Option> options) {
    options.push_back({.name = "--leave-out",
                       .value_name = "ROWS",
                       .help = "Rows of counts.csv not to use, by their index: 7,100-104",
                       .repeatable = true});
    options.push_back({.name = "--restore",
                       .value_name = "ROWS",
                       .help = "Rows to use although they would be left out",
                       .repeatable = true});
    return options;
}

HandChoices read_row_options(const Arguments& arguments) {
    HandChoices choices;
    choices.add({RowSet::parse(join(arguments.all("--leave-out")), "--leave-out"),
                 RowSet::parse(join(arguments.all("--restore")), "--restore")});
    return choices;
}

}  // namespace ghostphase
