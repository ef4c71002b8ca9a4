# Compiles the sources of each folder of `target` as one unit, which takes a third of the time:
# Qt's headers cost more than our code. File-local names must therefore differ within a folder.
# Sources that match `apart` stay on their own.
function(ghostphase_compile_by_folder target apart)
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources INCLUDE REGEX "\\.cpp$")
    list(FILTER sources EXCLUDE REGEX "${apart}")
    foreach(source IN LISTS sources)
        cmake_path(GET source PARENT_PATH folder)
        cmake_path(GET folder FILENAME folder)
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
    endforeach()
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)

    # Never built: it tells clang-tidy and editors how each file compiles by itself.
    add_library(${target}_each_file OBJECT EXCLUDE_FROM_ALL ${sources})
    get_target_property(libraries ${target} LINK_LIBRARIES)
    target_link_libraries(${target}_each_file PRIVATE ${libraries} ghostphase::ui)
endfunction()
