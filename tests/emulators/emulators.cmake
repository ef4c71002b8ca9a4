# The emulators do not link the drivers, so they cannot share a mistake with them.
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(umockdev REQUIRED IMPORTED_TARGET umockdev-1.0)
find_program(UMOCKDEV_WRAPPER umockdev-wrapper REQUIRED)

# One file stands in for all of PicoQuant's libraries, and is linked to under each one's name.
set(harp_folder ${PROJECT_BINARY_DIR}/emulators)
add_library(harp_stand_in SHARED emulators/light.cpp emulators/harp_device.cpp emulators/harp_library.cpp
            emulators/tdc_device.cpp)
set_target_properties(harp_stand_in PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${harp_folder})
target_include_directories(harp_stand_in PUBLIC ${tests_include})
target_compile_definitions(harp_stand_in INTERFACE HARP_STAND_IN="$<TARGET_FILE:harp_stand_in>")
file(MAKE_DIRECTORY ${harp_folder})
foreach(name ph300 hh400 mh150 ph330 th260)
    file(CREATE_LINK libharp_stand_in.so ${harp_folder}/lib${name}.so SYMBOLIC)
endforeach()

# qutools' three libraries have one name, so each is in a folder of its own.
foreach(kind qutau first_qutag qutag)
    add_library(tdc_${kind} MODULE emulators/tdc_library.cpp)
    add_dependencies(test_programs tdc_${kind})
    string(TOUPPER ${kind} macro)
    target_compile_definitions(tdc_${kind} PRIVATE ${macro})
    target_compile_options(tdc_${kind} PRIVATE ${fast_build})
    target_link_libraries(tdc_${kind} PRIVATE harp_stand_in)
    set_target_properties(tdc_${kind} PROPERTIES
        OUTPUT_NAME tdcbase LIBRARY_OUTPUT_DIRECTORY ${harp_folder}/${kind})
endforeach()

pkg_check_modules(zmq REQUIRED IMPORTED_TARGET libzmq)
add_library(network_emulators STATIC emulators/idq_emulator.cpp)
target_compile_options(network_emulators PRIVATE ${fast_build})
target_link_libraries(network_emulators PUBLIC harp_stand_in Threads::Threads PRIVATE PkgConfig::zmq)

add_library(serial_emulators STATIC emulators/serial_emulator.cpp emulators/abacus_emulator.cpp
            emulators/de2_emulator.cpp emulators/swabian_emulator.cpp emulators/tdc1_emulator.cpp)
target_link_libraries(serial_emulators PUBLIC harp_stand_in Threads::Threads)

add_library(usb_emulators STATIC emulators/usb_emulator.cpp emulators/fpga_emulator.cpp
            emulators/keysight_emulator.cpp)
target_link_libraries(usb_emulators PUBLIC harp_stand_in PRIVATE PkgConfig::umockdev)

add_executable(emulate_counter emulators/emulate_counter.cpp)
target_link_libraries(emulate_counter PRIVATE serial_emulators)
