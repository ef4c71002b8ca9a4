find_package(PkgConfig REQUIRED)
pkg_check_modules(libusb REQUIRED IMPORTED_TARGET GLOBAL libusb-1.0)
target_link_libraries(ghostphase_drivers PRIVATE PkgConfig::libusb)
ghostphase_defer_library(libzmq ZMQ_LIBRARY transports/zmq_link.cpp)
