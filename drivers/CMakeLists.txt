ghostphase_add_layer(drivers)
target_link_libraries(ghostphase_drivers PUBLIC ghostphase::core PRIVATE Qt6::Gui Qt6::SerialPort Qt6::DBus)
target_compile_definitions(ghostphase_drivers PRIVATE QT_NO_KEYWORDS)
target_compile_options(ghostphase_drivers PRIVATE -fopenmp-simd) # for the simulated panels
ghostphase_compile_by_folder(ghostphase_drivers)
