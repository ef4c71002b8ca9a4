#pragma once

#include "core/formats/data_tree.hpp"
#include "core/results/result_files.hpp"
#include "core/results/result_pictures.hpp"

namespace ghostphase {

/// result.h5 in NeXus form, opening on the first of `pictures`. It refers to the bundle's records.
DataNode nexus_tree(const ResultBundle& bundle, const std::vector<ResultPicture>& pictures);

}  // namespace ghostphase
