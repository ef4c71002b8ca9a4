#include "drivers/counters/counter_search.hpp"

#include <fmt/core.h>

#include <QString>
#include <algorithm>

#include "core/base/text.hpp"
#include "drivers/transports/serial_port.hpp"

namespace ghostphase {

std::vector<FoundCounter> list_counters(const Settings& settings) {
    std::vector<FoundCounter> all;
    for (const CounterDriver& driver : counter_drivers()) {
        if (driver.find) {
            std::ranges::move(driver.find(settings), std::back_inserter(all));
        }
    }
    for (const SerialPortInfo& info : list_serial_ports()) {
        if (std::ranges::find(all, info.port, &FoundCounter::port) == all.end()) {
            all.push_back({.port = info.port, .description = info.description});
        }
    }
    return all;
}

std::vector<FoundCounter> find_serial_counters(const std::string& driver,
                                               const std::vector<std::string>& words) {
    std::vector<FoundCounter> found;
    for (const SerialPortInfo& info : list_serial_ports()) {
        const QString text = QString::fromStdString(info.port + ' ' + info.description);
        if (std::ranges::any_of(words, [&](const std::string& word) {
                return text.contains(QString::fromStdString(word), Qt::CaseInsensitive);
            })) {
            found.push_back({driver, info.port, info.description});
        }
    }
    return found;
}

std::string choose_port(const std::string& port, const std::string& device,
                        const std::function<std::vector<FoundCounter>()>& find,
                        const std::string& hint) {
    if (!port.empty()) {
        return port;
    }
    std::vector<std::string> ports;
    for (const FoundCounter& counter : find()) {
        ports.push_back(counter.port);
    }
    if (ports.empty()) {
        throw Fault(FaultKind::unavailable,
                    fmt::format("No {} was found. Check its cable and its power, or set "
                                "bench.counter.port to a port that `ghostphase devices` lists.{}{}",
                                device, hint.empty() ? "" : " ", hint));
    }
    if (ports.size() > 1) {
        throw InputError(
            fmt::format("More than one device may be the {}. Set bench.counter.port "
                        "to one of: {}.",
                        device, join(ports)));
    }
    return ports.front();
}

}  // namespace ghostphase
