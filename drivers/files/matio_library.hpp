#pragma once

#include <matio.h>

#include "drivers/transports/deferred_symbol.hpp"

namespace ghostphase {

// NOLINTBEGIN(readability-identifier-naming): the library's names
GHOSTPHASE_DEFER(MATIO_LIBRARY, Mat_Close);
GHOSTPHASE_DEFER(MATIO_LIBRARY, Mat_CreateVer);
GHOSTPHASE_DEFER(MATIO_LIBRARY, Mat_GetVersion);
GHOSTPHASE_DEFER(MATIO_LIBRARY, Mat_LogInitFunc);
GHOSTPHASE_DEFER(MATIO_LIBRARY, Mat_Open);
GHOSTPHASE_DEFER(MATIO_LIBRARY, Mat_SizeOf);
GHOSTPHASE_DEFER(MATIO_LIBRARY, Mat_VarCreate);
GHOSTPHASE_DEFER(MATIO_LIBRARY, Mat_VarFree);
GHOSTPHASE_DEFER(MATIO_LIBRARY, Mat_VarGetNumberOfFields);
GHOSTPHASE_DEFER(MATIO_LIBRARY, Mat_VarGetStructFieldByIndex);
GHOSTPHASE_DEFER(MATIO_LIBRARY, Mat_VarReadDataAll);
GHOSTPHASE_DEFER(MATIO_LIBRARY, Mat_VarReadNextInfo);
GHOSTPHASE_DEFER(MATIO_LIBRARY, Mat_VarWrite);
// NOLINTEND(readability-identifier-naming)

}  // namespace ghostphase
