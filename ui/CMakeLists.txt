find_package(QCustomPlotQt6 REQUIRED)
find_package(Qt6 REQUIRED COMPONENTS PrintSupport Svg)

ghostphase_add_layer(ui)
set_target_properties(ghostphase_ui PROPERTIES AUTOMOC ON AUTORCC ON)
target_link_libraries(ghostphase_ui PUBLIC ghostphase::core Qt6::Widgets)
target_link_libraries(ghostphase_ui PRIVATE QCustomPlotQt6::QCustomPlotQt6 Qt6::Svg)
# Widget code is slow to optimise and gains nothing by it: the pixel loops are in core.
target_compile_options(ghostphase_ui PRIVATE $<$<CONFIG:Release>:-O1>)

ghostphase_compile_by_folder(ghostphase_ui APART "/curve_plot\\.cpp$")
