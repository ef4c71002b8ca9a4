#pragma once

namespace ghostphase {

/// A shows the object, and B the masks.
enum class Arm { a, b };

}  // namespace ghostphase
