# The bridge is compiled in, so that the program needs no files.
set(script ${PROJECT_SOURCE_DIR}/examples/bridge/swabian.py)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${script})
file(READ ${script} text)
file(CONFIGURE OUTPUT generated/swabian_bridge.inc CONTENT "R\"python(@text@)python\"\n" @ONLY)
set_source_files_properties(counters/swabian/swabian.cpp PROPERTIES
    INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR}/generated)
