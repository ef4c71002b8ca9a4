cmake_minimum_required(VERSION 3.25)
project(ghostphase VERSION 0.1.0 DESCRIPTION "Phase imaging on a quantum ghost imaging bench"
        LANGUAGES C CXX)

option(GHOSTPHASE_CORE_ONLY "Build only the core library, which needs no Qt" OFF)
option(GHOSTPHASE_TESTS "Build the tests and benchmarks" OFF)
option(GHOSTPHASE_WERROR "Treat compiler warnings as errors" OFF)
set(GHOSTPHASE_SANITISE "" CACHE STRING "Sanitisers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/compiler.cmake)
include(cmake/layers.cmake)
include(cmake/by_folder.cmake)

add_subdirectory(core)
if(NOT GHOSTPHASE_CORE_ONLY)
    find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets SerialPort DBus)
    add_subdirectory(drivers)
    add_subdirectory(ui)
    add_subdirectory(app)
endif()

include(cmake/install.cmake)

if(GHOSTPHASE_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
