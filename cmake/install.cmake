include(CMakePackageConfigHelpers)

# The component "core": the library, its headers and the CMake package.
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/ghostphase)
set_target_properties(ghostphase_core PROPERTIES EXPORT_NAME core)
install(TARGETS ghostphase_core EXPORT ghostphase_targets
    ARCHIVE COMPONENT core
    INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ghostphase)
install(DIRECTORY core DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ghostphase COMPONENT core
    FILES_MATCHING PATTERN *.hpp)
install(EXPORT ghostphase_targets NAMESPACE ghostphase:: FILE ghostphase-targets.cmake
    DESTINATION ${package_folder} COMPONENT core)
write_basic_package_version_file(ghostphase-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/ghostphase-config.cmake ${PROJECT_BINARY_DIR}/ghostphase-config-version.cmake
    DESTINATION ${package_folder} COMPONENT core)

if(GHOSTPHASE_CORE_ONLY)
    return()
endif()

# The component "program". It needs none of these files to run: the panel presets are built in.
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME program)
set(data ${CMAKE_INSTALL_DATADIR})
install(TARGETS ghostphase)
install(DIRECTORY config examples DESTINATION ${data}/ghostphase USE_SOURCE_PERMISSIONS
    PATTERN desktop EXCLUDE PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES config/desktop/ghostphase.desktop DESTINATION ${data}/applications)
install(FILES config/desktop/ghostphase.svg DESTINATION ${data}/icons/hicolor/scalable/apps)
install(DIRECTORY config/udev/ DESTINATION lib/udev/rules.d FILES_MATCHING PATTERN *.rules)
install(FILES ${PROJECT_BINARY_DIR}/generated/ghostphase.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/generated/ghostphase.bash
    DESTINATION ${data}/bash-completion/completions RENAME ghostphase)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The ghostphase maintainers")
set(CPACK_PACKAGE_DESCRIPTION
    "Shows holograms on two spatial light modulators, reads coincidences from a counter\nor a simulated bench, builds the phase image live, and keeps every count.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME ghostphase)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SHLIBDEPS ON)
# Loaded at run time, so the linker's list does not show them.
set(CPACK_DEBIAN_PROGRAM_PACKAGE_DEPENDS "qt6-qpa-plugins, fonts-dejavu-core")
get_target_property(deferred_libraries ghostphase_drivers DEFERRED_LIBRARIES)
foreach(library IN LISTS deferred_libraries)
    execute_process(COMMAND dpkg-query --search ${library} OUTPUT_VARIABLE owner ERROR_QUIET)
    if(owner MATCHES "^([^:]+):")
        string(APPEND CPACK_DEBIAN_PROGRAM_PACKAGE_DEPENDS ", ${CMAKE_MATCH_1}")
    endif()
endforeach()
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SUGGESTS python3)
set(CPACK_DEBIAN_CORE_PACKAGE_NAME libghostphase-dev)
set(CPACK_DEBIAN_CORE_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_CORE_PACKAGE_DEPENDS "libeigen3-dev, libfmt-dev, libhwy-dev, nlohmann-json3-dev")
include(CPack)
