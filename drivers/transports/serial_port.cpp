#include "drivers/transports/serial_port.hpp"

#include <fmt/core.h>

#include <QDir>
#include <QSerialPort>
#include <QSerialPortInfo>

#include "core/base/log.hpp"
#include "drivers/transports/link_faults.hpp"
#include "drivers/transports/port_lock.hpp"

namespace ghostphase {
namespace {

/// ttyUSB0 may come back as ttyUSB1 after a loose cable; its link by identity stays.
QString lasting_name(const QSerialPortInfo& info) {
    for (const QFileInfo& link :
         QDir("/dev/serial/by-id").entryInfoList(QDir::AllEntries | QDir::System)) {
        if (link.canonicalFilePath() == info.systemLocation()) {
            return link.filePath();
        }
    }
    return info.systemLocation().startsWith('/') ? info.systemLocation() : info.portName();
}

Fault open_fault(const QSerialPort& port, const QFileInfo& file, const std::string& name) {
    if (port.error() == QSerialPort::PermissionError) {
        // Qt reports a port that is in use in the same way.
        const bool denied = file.exists() && !(file.isReadable() && file.isWritable());
        return denied ? link_fault::denied(name) : link_fault::busy(name);
    }
    const std::string reason = port.error() == QSerialPort::DeviceNotFoundError
                                   ? "there is no such port"
                                   : port.errorString().toStdString();
    return {FaultKind::unavailable,
            fmt::format("{} cannot be opened: {}. Check its cable, and set bench.counter.port to a "
                        "port that `ghostphase devices` lists.",
                        name, reason)};
}

}  // namespace

std::vector<SerialPortInfo> list_serial_ports() {
    std::vector<SerialPortInfo> ports;
    for (const QSerialPortInfo& info : QSerialPortInfo::availablePorts()) {
        const QString description =
            info.manufacturer() + ' ' + info.description() + ' ' + info.serialNumber();
        ports.push_back({lasting_name(info).toStdString(), description.simplified().toStdString()});
    }
    return ports;
}

SerialPort::SerialPort(const std::string& port, int baud, const std::string& device)
    : name_(fmt::format("The {} on {}", device, port)) {
    thread_.run([&] { open(port, baud); });
}

SerialPort::~SerialPort() {
    thread_.run([this] { port_.reset(); });
}

void SerialPort::open(const std::string& port, int baud) {
    // Lock files go by name, so every link to a port must lead to the same one.
    const QString given = QString::fromStdString(port);
    const QString target = given.contains('/') ? QFileInfo(given).canonicalFilePath() : QString();
    auto opened = std::make_unique<QSerialPort>(target.isEmpty() ? given : target);
    opened->setBaudRate(baud);
    if (!opened->open(QIODevice::ReadWrite)) {
        throw open_fault(*opened, QFileInfo(QDir("/dev"), opened->portName()), name_);
    }
    if (!lock_port(*opened)) {
        throw link_fault::busy(name_);
    }
    // Many USB firmwares say nothing until DTR is up, and on Windows Qt leaves it down. A port
    // without such lines reports an error, which is of no interest.
    opened->setDataTerminalReady(true);
    opened->setRequestToSend(true);
    opened->clearError();
    port_ = std::move(opened);
}

void SerialPort::write(std::string_view bytes) {
    log_traffic(name_, Traffic::sent, bytes);
    thread_.run([&] {
        port_->write(bytes.data(), static_cast<qint64>(bytes.size()));
        // What the port does not take at once goes out during the wait for the reply.
        port_->flush();
        check();
    });
}

std::string SerialPort::receive(double wait_s) {
    std::string bytes;
    thread_.run([&] {
        if (port_->bytesAvailable() == 0) {
            port_->waitForReadyRead(to_whole_ms(wait_s));
        }
        check();
        bytes = port_->readAll().toStdString();
    });
    log_traffic(name_, Traffic::received, bytes);
    return bytes;
}

void SerialPort::check() {
    if (port_->error() != QSerialPort::NoError && port_->error() != QSerialPort::TimeoutError) {
        throw link_fault::unplugged(name_);
    }
    port_->clearError();
}

}  // namespace ghostphase
