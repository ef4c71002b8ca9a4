#include "drivers/sound/open_speaker.hpp"

#include <bit>

#include "core/base/error.hpp"
#include "drivers/transports/vendor_library.hpp"

namespace ghostphase {
namespace {

// From alsa/pcm.h.
constexpr int playback_stream = 0;
constexpr int signed_16_bit = std::endian::native == std::endian::little ? 2 : 3;
constexpr int interleaved_writing = 3;

class AlsaSpeaker final : public Speaker {
public:
    AlsaSpeaker() {
        check(function<int(void**, const char*, int, int)>("snd_pcm_open")(&device_, "default",
                                                                           playback_stream, 0));
        constexpr unsigned latency_us = 100'000;
        const int status =
            function<int(void*, int, int, unsigned, unsigned, int, unsigned)>("snd_pcm_set_params")(
                device_, signed_16_bit, interleaved_writing, 1, samples_per_s, 1, latency_us);
        if (status < 0) {
            close_(device_);
        }
        check(status);
    }
    ~AlsaSpeaker() override { close_(device_); }
    AlsaSpeaker(const AlsaSpeaker&) = delete;
    AlsaSpeaker& operator=(const AlsaSpeaker&) = delete;

    void play(std::span<const std::int16_t> samples) override {
        while (!samples.empty()) {
            if (const long written = write_(device_, samples.data(), samples.size()); written < 0) {
                check(recover_(device_, static_cast<int>(written), 1));
            } else {
                samples = samples.subspan(written);
            }
        }
    }

private:
    template <class Signature>
    Signature& function(const std::string& name) const {
        auto* found = library_.find<Signature>(name);
        if (found == nullptr) {
            library_.refuse("has no function " + name);
        }
        return *found;
    }

    void check(int status) const {
        if (status < 0) {
            throw Fault(FaultKind::unavailable,
                        std::string("There is no sound: ") +
                            function<const char*(int)>("snd_strerror")(status) +
                            ". Check the computer's sound output.");
        }
    }

    VendorLibrary library_{{"libasound.so.2"}, "The tone needs ALSA: install libasound2."};
    int (&close_)(void*) = function<int(void*)>("snd_pcm_close");
    int (&recover_)(void*, int, int) = function<int(void*, int, int)>("snd_pcm_recover");
    long (&write_)(void*, const void*, unsigned long) =
        function<long(void*, const void*, unsigned long)>("snd_pcm_writei");
    void* device_ = nullptr;
};

}  // namespace

std::unique_ptr<Speaker> open_speaker() {
    return std::make_unique<AlsaSpeaker>();
}

}  // namespace ghostphase
