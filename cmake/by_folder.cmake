# Compiles the sources of each folder of `target` as one unit, which takes a third of the time:
# the libraries' headers and templates cost more than our code. File-local names must therefore
# differ within a folder. Sources that match APART, or have options of their own, stay on their own.
# Call it last, when the target has its libraries and options.
function(ghostphase_compile_by_folder target)
    cmake_parse_arguments(PARSE_ARGV 1 option "" APART "")
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources INCLUDE REGEX "\\.cpp$")
    if(option_APART)
        list(FILTER sources EXCLUDE REGEX "${option_APART}")
    endif()
    foreach(source IN LISTS sources)
        cmake_path(GET source PARENT_PATH folder)
        cmake_path(GET folder FILENAME folder)
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
    endforeach()
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)

    if(GHOSTPHASE_TESTS AND sources)
        # Never built: it tells clang-tidy and editors how each file compiles by itself.
        set(each_file ${target}_each_file)
        add_library(${each_file} OBJECT EXCLUDE_FROM_ALL ${sources})
        get_target_property(libraries ${target} LINK_LIBRARIES)
        target_link_libraries(${each_file} PRIVATE ${libraries})
        foreach(property INCLUDE_DIRECTORIES COMPILE_DEFINITIONS COMPILE_OPTIONS)
            set_property(TARGET ${each_file} PROPERTY ${property} $<TARGET_PROPERTY:${target},${property}>)
        endforeach()
    endif()
endfunction()
