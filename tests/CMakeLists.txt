find_package(GTest REQUIRED)
find_package(benchmark REQUIRED)
find_package(rapidcheck REQUIRED)
find_package(Qt6 6.4 REQUIRED COMPONENTS Test)

# Test code is rebuilt often and never timed.
set(fast_build -O0)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_compile_options(test_support PRIVATE ${fast_build})
target_link_libraries(test_support PUBLIC ghostphase::drivers GTest::gtest GTest::gmock rapidcheck)
set(tests_include ${PROJECT_BINARY_DIR}/include/tests)
file(MAKE_DIRECTORY ${tests_include})
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${tests_include}/tests SYMBOLIC)
target_include_directories(test_support PUBLIC ${tests_include})
set_source_files_properties(support/paths.cpp PROPERTIES
    COMPILE_DEFINITIONS GHOSTPHASE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

add_custom_target(test_programs DEPENDS ghostphase)
include(sanitisers/sanitisers.cmake)

# Each folder with *_test.cpp files becomes one program: core/masks gives test_core_masks.
# A target.cmake in the folder may add to ${target}, and set ${test_launcher} to wrap its runs.
function(ghostphase_add_test_folder folder)
    string(REPLACE "/" "_" target test_${folder})
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    add_executable(${target} ${sources})
    target_compile_options(${target} PRIVATE ${fast_build})
    target_link_libraries(${target} PRIVATE test_support)
    if(NOT EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/main.cpp)
        target_link_libraries(${target} PRIVATE GTest::gtest_main)
    endif()
    include(${folder}/target.cmake OPTIONAL)
    ghostphase_compile_by_folder(${target} APART "_harness\\.cpp$|/core/reconstruction/")
    ghostphase_support_sanitisers(${target})
    add_dependencies(test_programs ${target})
    add_test(NAME ${folder} COMMAND ${test_launcher} $<TARGET_FILE:${target}> --gtest_brief=1)
    set_tests_properties(${folder} PROPERTIES TIMEOUT 600 
        ENVIRONMENT "RC_PARAMS=seed=1;GHOSTPHASE_LOCK_FOLDER=${PROJECT_BINARY_DIR}/locks/${target}")
endfunction()

include(emulators/emulators.cmake)
add_dependencies(test_programs emulate_counter)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
list(TRANSFORM test_sources REPLACE "/[^/]*$" "" OUTPUT_VARIABLE test_folders)
list(REMOVE_DUPLICATES test_folders)
foreach(folder IN LISTS test_folders)
    ghostphase_add_test_folder(${folder})
endforeach()

# The end-to-end tests use Debian's Python, which sees Debian's NumPy and h5py.
find_program(TEST_PYTHON python3 HINTS /usr/bin REQUIRED)
set(end_to_end_timeout_s 900)
if(GHOSTPHASE_SANITISE)
    # The calibrations on the optical bench take many times as long.
    set(end_to_end_timeout_s 3600)
endif()
file(GLOB end_to_end_tests CONFIGURE_DEPENDS end_to_end/test_*.py)
foreach(file IN LISTS end_to_end_tests)
    cmake_path(GET file STEM name)
    add_test(NAME end_to_end/${name} COMMAND ${TEST_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${file})
    set_tests_properties(end_to_end/${name} PROPERTIES
        TIMEOUT ${end_to_end_timeout_s}
        ENVIRONMENT "GHOSTPHASE=$<TARGET_FILE:ghostphase>;GHOSTPHASE_SANITISE=${GHOSTPHASE_SANITISE}")
endforeach()

# Each benchmarks/<name>_benchmark.cpp is a program of that name. None runs as a test.
add_custom_target(benchmarks)
file(GLOB benchmark_sources CONFIGURE_DEPENDS benchmarks/*_benchmark.cpp)
foreach(file IN LISTS benchmark_sources)
    cmake_path(GET file STEM target)
    add_executable(${target} ${file})
    target_link_libraries(${target} PRIVATE test_support benchmark::benchmark benchmark::benchmark_main)
    include(benchmarks/${target}.cmake OPTIONAL)
    add_dependencies(benchmarks ${target})
endforeach()

# test_install.py builds the example against the installed package; here it is only linted.
add_executable(reconstruct_example EXCLUDE_FROM_ALL ../examples/reconstruct/main.cpp)
target_link_libraries(reconstruct_example PRIVATE ghostphase::core)
