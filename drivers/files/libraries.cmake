find_package(TIFF REQUIRED)
target_link_libraries(ghostphase_drivers PRIVATE TIFF::TIFF)

ghostphase_defer_library(hdf5 HDF5_LIBRARY "files/hdf5_files.cpp;files/hdf5_arrays.cpp")
ghostphase_defer_library(matio MATIO_LIBRARY files/mat_files.cpp)
ghostphase_defer_library(libzip ZIP_LIBRARY "files/zip_archive.cpp;files/zip_files.cpp")
