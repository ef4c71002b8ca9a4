# Makes the static library ghostphase_<layer> from every source below the current folder.
#
# Includes are written from the project's root ("core/measurement/record.hpp"). Each layer exposes a
# folder that holds only a link to itself, so including a layer that is not linked fails to build.
function(ghostphase_add_layer layer)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.hpp *.qrc)
    list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
    add_library(ghostphase_${layer} STATIC ${sources})
    add_library(ghostphase::${layer} ALIAS ghostphase_${layer})

    set(include_root ${PROJECT_BINARY_DIR}/include/${layer})
    file(MAKE_DIRECTORY ${include_root})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${include_root}/${layer} SYMBOLIC RESULT failed)
    if(failed) # Windows allows links only in developer mode
        set(include_root ${PROJECT_SOURCE_DIR})
    endif()
    target_include_directories(ghostphase_${layer} PUBLIC $<BUILD_INTERFACE:${include_root}>)

    # A folder that needs a library of its own says so in a libraries.cmake beside its sources.
    file(GLOB_RECURSE extras CONFIGURE_DEPENDS libraries.cmake)
    foreach(extra IN LISTS extras)
        include(${extra})
    endforeach()
endfunction()
