#include "drivers/transports/usbtmc.hpp"

#include "core/base/byte_order.hpp"
#include "core/base/text.hpp"
#include "drivers/transports/link_faults.hpp"

namespace ghostphase {
namespace {

constexpr std::uint8_t message_out = 1;
constexpr std::uint8_t message_in = 2;
constexpr std::size_t header_bytes = 12;
constexpr int transfer_bytes = 2048;  // a multiple of every packet size
constexpr std::size_t most_payload_bytes = 1024;
constexpr std::size_t longest_answer_bytes = 1 << 16;

constexpr std::uint8_t to_interface = 0xA1;
constexpr std::uint8_t to_endpoint = 0xA2;
constexpr std::uint8_t initiate_abort_in = 3;
constexpr std::uint8_t check_abort_in = 4;
constexpr std::uint8_t initiate_clear = 5;
constexpr std::uint8_t check_clear = 6;
constexpr char status_success = 1;
constexpr char status_pending = 2;

std::string header_start(std::uint8_t kind, std::uint8_t tag) {
    return {static_cast<char>(kind), static_cast<char>(tag), static_cast<char>(~tag)};
}

}  // namespace

std::optional<UsbInterfaceInfo> usbtmc_interface(const UsbDeviceInfo& device) {
    for (const UsbInterfaceInfo& part : device.interfaces) {
        if (part.class_code == 0xFE && part.subclass_code == 3 && part.packet_bytes > 0 &&
            part.bulk_out != 0) {
            return part;
        }
    }
    return std::nullopt;
}

std::optional<UsbtmcReply> parse_usbtmc_reply(std::string_view transfer, std::uint8_t tag) {
    if (transfer.size() < header_bytes || !transfer.starts_with(header_start(message_in, tag))) {
        return std::nullopt;
    }
    const std::size_t announced = from_little_endian(transfer.substr(4, 4));
    const std::string_view text = transfer.substr(header_bytes, announced);
    return UsbtmcReply{std::string(text), (transfer[8] & 1) != 0 && text.size() == announced};
}

Usbtmc::Usbtmc(const UsbDeviceInfo& info, const std::string& device, double timeout_s)
    : interface_(usbtmc_interface(info).value()),
      usb_(info.socket, interface_.number, device),
      timeout_s_(timeout_s) {
    clear();
}

void Usbtmc::send(const std::string& command, const std::stop_token& stop) {
    write(message_out, command.size() + 1, command + '\n', stop);
}

std::string Usbtmc::ask(const std::string& command, double work_s, const std::stop_token& stop) {
    send(command, stop);
    const Deadline deadline(work_s + timeout_s_);
    std::string answer;
    while (true) {
        const UsbtmcReply reply = read_transfer(deadline, stop);
        answer += reply.text;
        if (reply.ends_message) {
            return std::string(trim(answer));
        }
        if (answer.size() > longest_answer_bytes || (reply.text.empty() && deadline.has_passed())) {
            throw link_fault::garbled(name(), "does not end its answer");
        }
        throw_if_stopped(stop);
    }
}

void Usbtmc::write(std::uint8_t kind, std::size_t size, std::string_view payload,
                   const std::stop_token& stop) {
    tag_ = tag_ % 255 + 1;
    const bool ends_message = kind == message_out;
    std::string bytes = header_start(kind, tag_) + '\0' + to_little_endian(size, 4) +
                        to_little_endian(ends_message ? 1 : 0, 4);
    bytes += payload;
    bytes.resize((bytes.size() + 3) / 4 * 4);
    usb_.write(interface_.bulk_out, bytes, Deadline(timeout_s_), stop);
}

UsbtmcReply Usbtmc::read_transfer(const Deadline& deadline, const std::stop_token& stop) {
    write(message_in, most_payload_bytes, {}, stop);
    read_is_open_ = true;
    std::string transfer;
    for (bool ended = false; !ended;) {
        throw_if_stopped(stop);
        const bool last = deadline.has_passed();
        const UsbPiece piece = usb_.read(interface_.bulk_in, transfer_bytes, longest_wait_s);
        transfer += piece.bytes;
        // A transfer may end just as the wait for it does.
        const auto so_far = parse_usbtmc_reply(transfer, tag_);
        ended = !transfer.empty() &&
                (!piece.timed_out || transfer.size() % interface_.packet_bytes != 0 ||
                 (so_far && so_far->text.size() == from_little_endian(transfer.substr(4, 4))));
        if (!ended && last) {
            abort_read();
            throw link_fault::silent(name());
        }
    }
    read_is_open_ = false;
    const std::optional<UsbtmcReply> reply = parse_usbtmc_reply(transfer, tag_);
    if (!reply) {
        throw link_fault::garbled(name(), "sent something other than the answer to a request");
    }
    return *reply;
}

void Usbtmc::abort_read() {
    read_is_open_ = false;
    const std::uint8_t endpoint = interface_.bulk_in;
    if (usb_.control({to_endpoint, initiate_abort_in, tag_, endpoint, 2})[0] == status_success) {
        // Unless its closing short packet is fetched, every later read times out.
        usb_.drain(endpoint, Deadline(timeout_s_));
        wait_while_pending({to_endpoint, check_abort_in, 0, endpoint, 8});
    }
}

void Usbtmc::clear() {
    if (read_is_open_) {
        abort_read();
    }
    const auto number = static_cast<std::uint16_t>(interface_.number);
    if (usb_.control({to_interface, initiate_clear, 0, number, 1})[0] != status_success) {
        throw link_fault::garbled(name(), "refuses to be cleared");
    }
    wait_while_pending({to_interface, check_clear, 0, number, 2});
    usb_.clear_halt(interface_.bulk_out);
}

void Usbtmc::wait_while_pending(const UsbRequest& status_request) {
    const Deadline deadline(timeout_s_);
    for (bool last = false; !last;) {
        last = deadline.has_passed();
        const std::string status = usb_.control(status_request);
        if (status[0] != status_pending) {
            return;
        }
        if ((status[1] & 1) != 0) {
            usb_.drain(interface_.bulk_in, deadline);
        } else {
            sleep_for(longest_wait_s, {});
        }
    }
    throw link_fault::silent(name());
}

}  // namespace ghostphase
