# Linked into the program and the tests of a sanitised build. In any other it is only linted.
add_library(sanitiser_options OBJECT EXCLUDE_FROM_ALL sanitisers/options.cpp)
add_library(sanitiser_qt_threads OBJECT EXCLUDE_FROM_ALL sanitisers/qt_threads.cpp)
target_link_libraries(sanitiser_qt_threads PRIVATE Qt6::Core)

function(ghostphase_support_sanitisers target)
    if(GHOSTPHASE_SANITISE)
        target_link_libraries(${target} PRIVATE sanitiser_options)
    endif()
    if(GHOSTPHASE_SANITISE STREQUAL thread)
        target_link_libraries(${target} PRIVATE sanitiser_qt_threads)
    endif()
endfunction()

ghostphase_support_sanitisers(ghostphase)

# Unoptimised, the loops over a whole panel or a whole fit would outlast the tests' time limits.
if(GHOSTPHASE_SANITISE)
    file(GLOB numerical_sources
        ${PROJECT_SOURCE_DIR}/drivers/simulated/optical/*.cpp
        ${PROJECT_SOURCE_DIR}/core/holograms/*.cpp
        ${PROJECT_SOURCE_DIR}/core/reconstruction/*.cpp)
    set_property(SOURCE ${numerical_sources} TARGET_DIRECTORY ghostphase_core ghostphase_drivers
        APPEND PROPERTY COMPILE_OPTIONS -O2)
endif()
