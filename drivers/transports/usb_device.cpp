#include "drivers/transports/usb_device.hpp"

#include <fmt/core.h>
#include <libusb.h>

#include <array>
#include <span>

#include "core/base/log.hpp"
#include "drivers/transports/link_faults.hpp"

namespace ghostphase {
namespace {

constexpr unsigned control_timeout_ms = 2000;

/// Null on a computer without USB.
std::shared_ptr<libusb_context> make_context() {
    libusb_context* context = nullptr;
    if (libusb_init(&context) != 0) {
        return nullptr;
    }
    return {context, libusb_exit};
}

std::vector<std::shared_ptr<libusb_device>> devices_of(libusb_context* context) {
    std::vector<std::shared_ptr<libusb_device>> devices;
    libusb_device** list = nullptr;
    const auto count = context != nullptr ? libusb_get_device_list(context, &list) : -1;
    if (count >= 0) {
        for (libusb_device* device : std::span(list, count)) {
            devices.emplace_back(device, libusb_unref_device);
        }
        libusb_free_device_list(list, 0);
    }
    return devices;
}

std::string socket_of(libusb_device* device) {
    std::array<std::uint8_t, 7> ports{};
    const int depth = libusb_get_port_numbers(device, ports.data(), ports.size());
    std::string socket = std::to_string(libusb_get_bus_number(device));
    for (int level = 0; level < depth; ++level) {
        socket += (level == 0 ? "-" : ".") + std::to_string(ports[level]);
    }
    return socket;
}

UsbInterfaceInfo describe(const libusb_interface_descriptor& descriptor) {
    UsbInterfaceInfo info{descriptor.bInterfaceNumber, descriptor.bInterfaceClass,
                          descriptor.bInterfaceSubClass};
    for (const auto& endpoint : std::span(descriptor.endpoint, descriptor.bNumEndpoints)) {
        if ((endpoint.bmAttributes & LIBUSB_TRANSFER_TYPE_MASK) != LIBUSB_TRANSFER_TYPE_BULK) {
            continue;
        }
        const bool inward = (endpoint.bEndpointAddress & LIBUSB_ENDPOINT_IN) != 0;
        if (inward && info.bulk_in == 0) {
            info.bulk_in = endpoint.bEndpointAddress;
            info.packet_bytes = endpoint.wMaxPacketSize;
        } else if (!inward && info.bulk_out == 0) {
            info.bulk_out = endpoint.bEndpointAddress;
        }
    }
    return info;
}

UsbDeviceInfo describe(libusb_device* device) {
    libusb_device_descriptor descriptor{};
    libusb_get_device_descriptor(device, &descriptor);
    UsbDeviceInfo info{socket_of(device), descriptor.idVendor, descriptor.idProduct};
    libusb_config_descriptor* configuration = nullptr;
    if (libusb_get_config_descriptor(device, 0, &configuration) == 0) {
        for (const auto& part :
             std::span(configuration->interface, configuration->bNumInterfaces)) {
            if (part.num_altsetting > 0) {
                info.interfaces.push_back(describe(part.altsetting[0]));
            }
        }
        libusb_free_config_descriptor(configuration);
    }
    return info;
}

unsigned char* as_buffer(std::string& bytes) {
    return reinterpret_cast<unsigned char*>(bytes.data());
}

/// To libusb, 0 means for ever.
unsigned timeout_ms(double wait_s) {
    return std::max(1, to_whole_ms(wait_s));
}

}  // namespace

std::vector<UsbDeviceInfo> list_usb_devices() {
    const auto context = make_context();
    std::vector<UsbDeviceInfo> found;
    for (const auto& device : devices_of(context.get())) {
        found.push_back(describe(device.get()));
    }
    return found;
}

UsbDevice::UsbDevice(const std::string& socket, int interface_number, const std::string& device)
    : name_(fmt::format("The {} on USB socket {}", device, socket)),
      interface_number_(interface_number),
      context_(make_context()) {
    for (const auto& candidate : devices_of(context_.get())) {
        if (socket_of(candidate.get()) == socket) {
            libusb_device_handle* handle = nullptr;
            check(libusb_open(candidate.get(), &handle));
            handle_.reset(handle, libusb_close);
        }
    }
    if (!handle_) {
        throw link_fault::unplugged(name_);
    }
    libusb_set_auto_detach_kernel_driver(handle_.get(), 1);
    check(libusb_claim_interface(handle_.get(), interface_number_));
}

UsbDevice::~UsbDevice() {
    libusb_release_interface(handle_.get(), interface_number_);
}

void UsbDevice::write(std::uint8_t endpoint, std::string_view bytes, const Deadline& deadline,
                      const std::stop_token& stop) {
    log_traffic(name_, Traffic::sent, bytes);
    for (std::string rest(bytes); !rest.empty();) {
        const bool last = deadline.has_passed();
        int sent = 0;
        const int result =
            libusb_bulk_transfer(handle_.get(), endpoint, as_buffer(rest),
                                 static_cast<int>(rest.size()), &sent, timeout_ms(longest_wait_s));
        rest.erase(0, sent);
        if (!rest.empty()) {
            check(result == LIBUSB_ERROR_TIMEOUT && !last ? 0 : result);
            throw_if_stopped(stop);
        }
    }
}

UsbPiece UsbDevice::read(std::uint8_t endpoint, int most_bytes, double wait_s) {
    UsbPiece piece{std::string(most_bytes, '\0')};
    int received = 0;
    const int result = libusb_bulk_transfer(handle_.get(), endpoint, as_buffer(piece.bytes),
                                            most_bytes, &received, timeout_ms(wait_s));
    piece.timed_out = result == LIBUSB_ERROR_TIMEOUT;
    check(piece.timed_out ? 0 : result);
    piece.bytes.resize(received);
    log_traffic(name_, Traffic::received, piece.bytes);
    return piece;
}

void UsbDevice::drain(std::uint8_t endpoint, const Deadline& deadline) {
    while (!read(endpoint, 4096, 0.01).bytes.empty()) {
        if (deadline.has_passed()) {
            throw link_fault::garbled(name_, "does not stop sending");
        }
    }
}

std::string UsbDevice::control(const UsbRequest& request) {
    std::string reply(request.reply_bytes, '\0');
    const int result = libusb_control_transfer(handle_.get(), request.type, request.request,
                                               request.value, request.index, as_buffer(reply),
                                               request.reply_bytes, control_timeout_ms);
    program_log().debug("To {}: control request {:#04x} {:#04x}, value {}, index {}", name_,
                        request.type, request.request, request.value, request.index);
    check(result);
    log_traffic(name_, Traffic::received, reply);
    if (result != request.reply_bytes) {
        throw link_fault::garbled(name_, "cut a reply short");
    }
    return reply;
}

void UsbDevice::clear_halt(std::uint8_t endpoint) {
    check(libusb_clear_halt(handle_.get(), endpoint));
}

void UsbDevice::check(int result) const {
    if (result >= 0) {
        return;
    }
    switch (result) {
        case LIBUSB_ERROR_ACCESS:
            throw link_fault::denied(name_);
        case LIBUSB_ERROR_BUSY:
            throw link_fault::busy(name_);
        case LIBUSB_ERROR_TIMEOUT:
            throw link_fault::silent(name_);
        case LIBUSB_ERROR_NO_DEVICE:
        case LIBUSB_ERROR_IO:
            throw link_fault::unplugged(name_);
        case LIBUSB_ERROR_NOT_SUPPORTED:
            throw Fault(FaultKind::unavailable,
                        name_ + " has no driver that libusb can use. On Windows, give it WinUSB.");
        default:
            throw link_fault::garbled(name_, fmt::format("failed ({})", libusb_strerror(result)));
    }
}

}  // namespace ghostphase
