target_link_libraries(${target} PRIVATE serial_emulators usb_emulators)
# Given a log folder, the address sanitiser calls umockdev's mkdir before either of them is ready.
set(test_launcher env --unset=ASAN_OPTIONS ${UMOCKDEV_WRAPPER})
