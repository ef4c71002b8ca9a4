#include "drivers/transports/usb_stream.hpp"

#include <libusb.h>

#include "core/base/log.hpp"

namespace ghostphase {

struct UsbStream::Transfer {
    std::unique_ptr<libusb_transfer, decltype(&libusb_free_transfer)> usb{libusb_alloc_transfer(0),
                                                                          libusb_free_transfer};
    std::vector<unsigned char> buffer;
    bool pending = false;

    static void LIBUSB_CALL on_done(libusb_transfer* done) {
        static_cast<Transfer*>(done->user_data)->pending = false;
    }
};

UsbStream::UsbStream(UsbDevice& device, std::uint8_t endpoint, int transfer_bytes,
                     int transfer_count)
    : device_(device) {
    for (int index = 0; index < transfer_count; ++index) {
        Transfer& transfer = *transfers_.emplace_back(std::make_unique<Transfer>());
        transfer.buffer.resize(transfer_bytes);
        libusb_fill_bulk_transfer(transfer.usb.get(), device_.handle_.get(), endpoint,
                                  transfer.buffer.data(), transfer_bytes, Transfer::on_done,
                                  &transfer, 0);
        submit(transfer);
    }
}

UsbStream::~UsbStream() {
    for (const auto& transfer : transfers_) {
        if (transfer->pending) {
            libusb_cancel_transfer(transfer->usb.get());
        }
    }
    // The system owns a buffer until it has confirmed the cancellation, which it always does.
    for (const auto& transfer : transfers_) {
        while (transfer->pending) {
            handle_events(longest_wait_s);
        }
    }
}

std::string UsbStream::read(double wait_s) {
    const Deadline deadline(wait_s);
    for (bool last = false; !last && transfers_.front()->pending;) {
        last = deadline.has_passed();
        handle_events(deadline.remaining_s());
    }
    std::string bytes;
    while (!transfers_.front()->pending) {
        Transfer& transfer = *transfers_.front();
        if (transfer.usb->status != LIBUSB_TRANSFER_COMPLETED) {
            device_.check(transfer.usb->status == LIBUSB_TRANSFER_STALL ? LIBUSB_ERROR_PIPE
                                                                        : LIBUSB_ERROR_IO);
        }
        bytes.append(reinterpret_cast<const char*>(transfer.buffer.data()),
                     transfer.usb->actual_length);
        submit(transfer);
        transfers_.push_back(std::move(transfers_.front()));
        transfers_.pop_front();
    }
    log_traffic(device_.name_, Traffic::received, bytes);
    return bytes;
}

void UsbStream::submit(Transfer& transfer) {
    transfer.pending = libusb_submit_transfer(transfer.usb.get()) == 0;
    if (!transfer.pending) {
        transfer.usb->status = LIBUSB_TRANSFER_ERROR;  // reported when its turn comes
    }
}

void UsbStream::handle_events(double wait_s) {
    const int wait_ms = to_whole_ms(wait_s);
    timeval wait{.tv_sec = wait_ms / 1000, .tv_usec = wait_ms % 1000 * 1000};
    libusb_handle_events_timeout_completed(device_.context_.get(), &wait, nullptr);
}

}  // namespace ghostphase
