find_package(CLI11 REQUIRED)

ghostphase_add_layer(app)
target_link_libraries(ghostphase_app
    PUBLIC ghostphase::drivers ghostphase::ui
    PRIVATE CLI11::CLI11)

# commands/<name>_command.cpp defines `Command <name>_command()`, and that registers it.
file(GLOB command_files CONFIGURE_DEPENDS commands/*_command.cpp)
foreach(file IN LISTS command_files)
    cmake_path(GET file STEM function)
    string(APPEND COMMAND_DECLARATIONS "Command ${function}();\n")
    string(APPEND COMMAND_CALLS "${function}(), ")
endforeach()
configure_file(commands/commands.cpp.in commands.cpp @ONLY)
target_sources(ghostphase_app PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/commands.cpp)

# Nothing here is run often enough to be worth the optimiser's time.
target_compile_options(ghostphase_app PRIVATE $<$<CONFIG:Release>:-O0>)
ghostphase_compile_by_folder(ghostphase_app APART "/commands\\.cpp$")

add_executable(ghostphase main.cpp)
target_link_libraries(ghostphase PRIVATE ghostphase::app)

# Writes the reference pages, the JSON Schemas, the man page and the shell completion.
add_executable(ghostphase_reference reference/main.cpp)
target_link_libraries(ghostphase_reference PRIVATE ghostphase::app)
set(generated ${PROJECT_BINARY_DIR}/generated)
add_custom_command(OUTPUT ${generated}/ghostphase.1 ${generated}/ghostphase.bash
    COMMAND ghostphase_reference system ${generated}
    DEPENDS ghostphase_reference)
# All that `cmake --install` needs.
add_custom_target(program ALL DEPENDS ghostphase ${generated}/ghostphase.1)
add_custom_target(reference COMMAND ghostphase_reference manual ${PROJECT_SOURCE_DIR})
