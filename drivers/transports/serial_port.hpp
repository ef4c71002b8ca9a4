#pragma once

#include <vector>

#include "drivers/transports/byte_link.hpp"
#include "drivers/transports/owner_thread.hpp"

class QSerialPort;

namespace ghostphase {

struct SerialPortInfo {
    std::string port;         ///< under a name that survives replugging, where there is one
    std::string description;  ///< maker, product and serial number, as the system knows them
};

/// Opens none of them.
std::vector<SerialPortInfo> list_serial_ports();

/// A serial port at 8N1, held for this program alone.
class SerialPort final : public ByteLink {
public:
    /// `device` is like "TDC1". Throws Fault(unavailable).
    SerialPort(const std::string& port, int baud, const std::string& device);
    ~SerialPort() override;

    void write(std::string_view bytes) override;
    /// For messages: "The TDC1 on /dev/ttyACM0".
    const std::string& name() const { return name_; }

private:
    std::string receive(double wait_s) override;
    void open(const std::string& port, int baud);
    void check();

    std::string name_;
    OwnerThread thread_;
    std::unique_ptr<QSerialPort> port_;
};

}  // namespace ghostphase
