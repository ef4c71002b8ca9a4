#pragma once

#include <initializer_list>
#include <vector>

#include "drivers/transports/byte_link.hpp"
#include "drivers/transports/owner_thread.hpp"

class QProcess;

namespace ghostphase {

/// The standard input and output of a program, run without a shell. It ends with this object.
class ChildProcess final : public ByteLink {
public:
    /// `name` stands for the program in messages. Throws Fault(unavailable).
    ChildProcess(const std::vector<std::string>& command, std::string name);
    ~ChildProcess() override;

    void write(std::string_view bytes) override;
    /// For much data, which it does not copy. False if the time ran out or a stop came first: the
    /// program has then been killed.
    bool write_whole(std::initializer_list<std::string_view> parts, const Deadline& deadline,
                     const std::stop_token& stop);
    /// Closes the program's input and gives it this long to finish by itself.
    void let_finish(double wait_s);
    /// A sentence with the last line that it wrote to standard error, or nothing.
    std::string last_words() const;

private:
    std::string receive(double wait_s) override;
    void start(const std::vector<std::string>& command);
    void end();
    void collect_errors();
    Fault ended() const;

    std::string name_;
    std::string error_tail_;
    OwnerThread thread_;
    std::unique_ptr<QProcess> process_;
};

}  // namespace ghostphase
