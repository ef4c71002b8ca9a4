#pragma once

namespace ghostphase {

/// A square within the field, in shares of the field's side, from its top left corner.
struct Region {
    double left = 0;
    double top = 0;
    double side = 1;

    bool is_whole() const { return *this == Region{}; }
    bool operator==(const Region&) const = default;
};

}  // namespace ghostphase
