target_link_libraries(${target} PRIVATE serial_emulators usb_emulators network_emulators)
add_dependencies(${target} tdc_qutau tdc_first_qutag tdc_qutag)
# Given a log folder, the address sanitiser calls umockdev's mkdir before either of them is ready.
set(test_launcher env --unset=ASAN_OPTIONS ${UMOCKDEV_WRAPPER})
