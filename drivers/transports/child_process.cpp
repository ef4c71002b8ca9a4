#include "drivers/transports/child_process.hpp"

#include <fmt/core.h>

#include <QProcess>

#include "core/base/log.hpp"
#include "core/base/text.hpp"
#include "drivers/transports/process_group.hpp"

namespace ghostphase {
namespace {

constexpr int termination_grace_ms = 250;
constexpr std::size_t kept_error_bytes = 400;

}  // namespace

ChildProcess::ChildProcess(const std::vector<std::string>& command, std::string name)
    : name_(std::move(name)) {
    thread_.run([&] { start(command); });
}

ChildProcess::~ChildProcess() {
    thread_.run([this] {
        end();
        process_.reset();
    });
}

void ChildProcess::end() {
    if (process_->state() != QProcess::NotRunning) {
        const qint64 leader_id = process_->processId();
        end_group(leader_id, Ending::polite);
        if (!process_->waitForFinished(termination_grace_ms)) {
            end_group(leader_id, Ending::forced);
            process_->kill();
            process_->waitForFinished();
        }
    }
}

void ChildProcess::start(const std::vector<std::string>& command) {
    QStringList words;
    for (const std::string& word : command) {
        words << QString::fromStdString(word);
    }
    auto process = std::make_unique<QProcess>();
    // Python holds back what it prints to a pipe, which would look like a hang.
    QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
    environment.insert("PYTHONUNBUFFERED", "1");
    process->setProcessEnvironment(environment);
    start_in_own_group(*process);
    process->start(words.front(), words.mid(1));
    if (!process->waitForStarted()) {
        const std::string reason = process->errorString().section(": ", -1).toStdString();
        throw Fault(FaultKind::unavailable,
                    fmt::format("{} cannot be started ({}). The first word of the command must be "
                                "a program, and each argument a word of its own: "
                                "[\"python3\", \"bridge.py\"].",
                                name_, reason));
    }
    process_ = std::move(process);
}

void ChildProcess::write(std::string_view bytes) {
    log_traffic(name_, Traffic::sent, bytes);
    thread_.run([&] {
        if (process_->state() == QProcess::NotRunning) {
            throw ended();
        }
        process_->write(bytes.data(), static_cast<qint64>(bytes.size()));
        // A failure shows in the next read, together with the reason for it.
        process_->waitForBytesWritten(to_whole_ms(longest_wait_s));
    });
}

bool ChildProcess::write_whole(std::initializer_list<std::string_view> parts,
                               const Deadline& deadline, const std::stop_token& stop) {
    bool is_written = true;
    thread_.run([&] {
        for (const std::string_view part : parts) {
            log_traffic(name_, Traffic::sent, part);
            if (process_->state() != QProcess::NotRunning) {
                process_->write(
                    QByteArray::fromRawData(part.data(), static_cast<qsizetype>(part.size())));
            }
        }
        while (is_written && process_->bytesToWrite() > 0 &&
               process_->state() != QProcess::NotRunning) {
            is_written = process_->waitForBytesWritten(to_whole_ms(longest_wait_s)) ||
                         !(deadline.has_passed() || stop.stop_requested());
        }
        collect_errors();
        if (process_->state() == QProcess::NotRunning) {
            throw ended();
        }
        if (!is_written) {
            end();  // while the bytes that Qt still refers to are there
        }
    });
    return is_written;
}

std::string ChildProcess::receive(double wait_s) {
    std::string bytes;
    thread_.run([&] {
        if (process_->bytesAvailable() == 0) {
            process_->waitForReadyRead(to_whole_ms(wait_s));
        }
        bytes = process_->readAllStandardOutput().toStdString();
        collect_errors();
        if (bytes.empty() && process_->state() == QProcess::NotRunning) {
            throw ended();
        }
    });
    log_traffic(name_, Traffic::received, bytes);
    return bytes;
}

void ChildProcess::let_finish(double wait_s) {
    thread_.run([&] {
        process_->closeWriteChannel();
        process_->waitForFinished(to_whole_ms(wait_s));
    });
}

void ChildProcess::collect_errors() {
    const std::string errors = process_->readAllStandardError().toStdString();
    log_traffic(name_ + ", on its standard error", Traffic::received, errors);
    error_tail_ += errors;
    error_tail_.erase(0, error_tail_.size() - std::min(error_tail_.size(), kept_error_bytes));
}

std::string ChildProcess::last_words() const {
    const std::string_view tail = trim(error_tail_);
    std::string line(trim(tail.substr(tail.rfind('\n') + 1)));
    std::erase_if(line, [](unsigned char letter) { return letter < ' '; });
    // The round trip mends text that is not UTF-8, or was cut inside a character.
    return line.empty() ? "" : " Its last message: " + QString::fromStdString(line).toStdString();
}

Fault ChildProcess::ended() const {
    const std::string how = process_->exitStatus() == QProcess::CrashExit
                                ? "crashed or was killed"
                                : fmt::format("ended with status {}", process_->exitCode());
    return {FaultKind::disconnected,
            fmt::format("{} {}. It must keep running and answer every request; run it by hand to "
                        "see why it does not.{}",
                        name_, how, last_words())};
}

}  // namespace ghostphase
