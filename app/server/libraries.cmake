find_package(PkgConfig REQUIRED)
pkg_check_modules(httplib REQUIRED IMPORTED_TARGET GLOBAL cpp-httplib)
target_link_libraries(ghostphase_app PRIVATE PkgConfig::httplib)

# The page and the description of the routes are compiled in, so that the program needs no files.
function(ghostphase_embed_text file name)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
    file(READ ${file} text)
    file(CONFIGURE OUTPUT generated/${name}.inc CONTENT "R\"embedded(@text@)embedded\"\n" @ONLY)
endfunction()
ghostphase_embed_text(${CMAKE_CURRENT_LIST_DIR}/watch_page.html watch_page)
ghostphase_embed_text(${PROJECT_SOURCE_DIR}/config/schemas/openapi.json openapi)
set_source_files_properties(server/server.cpp PROPERTIES
    INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR}/generated)
