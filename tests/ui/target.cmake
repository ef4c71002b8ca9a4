target_link_libraries(${target} PRIVATE ghostphase::ui Qt6::Test)
