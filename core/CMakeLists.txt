if(NOT TARGET fmt::fmt) # cmake/mingw_headers.cmake stands in for these
    find_package(Eigen3 3.4 REQUIRED NO_MODULE)
    find_package(fmt REQUIRED)
    find_package(hwy REQUIRED)
    find_package(nlohmann_json REQUIRED)
    find_package(spdlog REQUIRED)
endif()
find_package(Threads REQUIRED)

ghostphase_add_layer(core)
target_compile_features(ghostphase_core PUBLIC cxx_std_20)
target_link_libraries(ghostphase_core
    PUBLIC fmt::fmt nlohmann_json::nlohmann_json spdlog::spdlog Threads::Threads
    PRIVATE Eigen3::Eigen hwy::hwy)
if(GHOSTPHASE_SANITISE) # the solvers would crawl
    target_compile_options(ghostphase_core PRIVATE -O1)
endif()
set_source_files_properties(base/version.cpp PROPERTIES
    COMPILE_DEFINITIONS GHOSTPHASE_VERSION="${PROJECT_VERSION}")
# The fit spends its time in short loops over planes of floats, marked `omp simd`. These flags let
# the compiler vectorise them; no OpenMP library is linked.
target_compile_options(ghostphase_core PRIVATE -fopenmp-simd -fno-math-errno -fno-trapping-math)
# Highway includes a kernel's source again for each instruction set.
ghostphase_compile_by_folder(ghostphase_core APART "_kernels?\\.cpp$|/walsh_transform\\.cpp$")
