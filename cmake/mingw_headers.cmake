# Debian has no MinGW builds of core's libraries, but their headers are portable, and headers are
# all that a static library needs. They are linked one by one, since /usr/include is Linux's.
set(headers ${PROJECT_BINARY_DIR}/portable-include)
file(MAKE_DIRECTORY ${headers})
foreach(folder eigen3/Eigen eigen3/unsupported fmt hwy nlohmann spdlog)
    cmake_path(GET folder FILENAME name)
    file(CREATE_LINK /usr/include/${folder} ${headers}/${name} SYMBOLIC)
endforeach()
foreach(library Eigen3::Eigen fmt::fmt hwy::hwy nlohmann_json::nlohmann_json spdlog::spdlog)
    add_library(${library} INTERFACE IMPORTED)
    target_include_directories(${library} INTERFACE ${headers})
endforeach()
target_compile_definitions(spdlog::spdlog INTERFACE SPDLOG_COMPILED_LIB SPDLOG_FMT_EXTERNAL)
# Unoptimised Eigen has more sections than an ordinary object file holds.
add_compile_options(-Wa,-mbig-obj)
