#pragma once

#include <memory>

#include "core/measurement/recipe.hpp"
#include "core/planning/planner.hpp"

namespace ghostphase {

/// The planner that the recipe asks for. Throws InputError if its budget is too small.
std::unique_ptr<Planner> make_planner(const Recipe& recipe);

}  // namespace ghostphase
