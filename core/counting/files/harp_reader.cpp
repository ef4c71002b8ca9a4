#include "core/counting/files/harp_reader.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/counting/t3_decoder.hpp"

namespace ghostphase {
namespace {

std::span<const std::uint32_t> as_words(std::string_view records) {
    return {reinterpret_cast<const std::uint32_t*>(records.data()), records.size() / 4};
}

template <class Decoder>
class HarpReader final : public RecordReader {
public:
    HarpReader(const ByteSource& source, HarpRecording recording, Decoder decoder)
        : source_(source), recording_(std::move(recording)), decoder_(std::move(decoder)) {}

    std::size_t record_bytes() const override { return 4; }
    double tick_ps() const override { return recording_.tick_ps; }
    std::optional<double> sync_period_ps() const override { return recording_.sync_period_ps; }

    DecodedRecords decode(std::string_view records) override {
        try {
            const TagBlock block = decoder_.decode(as_words(records));
            return {block, decoder_.all_ps()};
        } catch (const Fault& fault) {
            throw source_.error(
                fmt::format("cannot be read up to byte {}. {}", source_.position(), fault.what()));
        }
    }

    std::set<int> channels_in(std::string_view records) const override {
        const auto channel_of = recording_.sync_period_ps ? t3_channel : t2_channel;
        std::set<int> channels;
        for (const std::uint32_t word : as_words(records)) {
            if (const auto channel = channel_of(recording_.format, word)) {
                channels.insert(*channel);
            }
        }
        return channels;
    }

    void complete(TagFileSummary& summary) const override {
        summary.format = recording_.name;
        summary.overflow_records = decoder_.overflow_records();
        const auto declared = recording_.records;
        if (declared && *declared != static_cast<std::int64_t>(summary.records)) {
            summary.warnings.push_back(
                fmt::format("The header of {} declares {} records, but the file holds {}. Those "
                            "were counted.",
                            source_.name(), *declared, summary.records));
        }
        if (const auto reason = recording_.stop_reason;
            reason == 2 || reason == 3 || reason == -2) {
            summary.warnings.push_back(fmt::format(
                "{} was ended by {}, so tags may be missing near its end.", source_.name(),
                reason == 3 ? "a device error" : "an overflow in the device"));
        }
    }

private:
    const ByteSource& source_;
    HarpRecording recording_;
    Decoder decoder_;
};

}  // namespace

std::unique_ptr<RecordReader> open_harp_records(const ByteSource& source, HarpRecording recording,
                                                const TagFileOptions& options) {
    double& tick_ps = recording.tick_ps;
    const std::optional<double> period_ps = recording.sync_period_ps;
    if (!(tick_ps >= 0.01 && tick_ps <= (period_ps ? 1e10 : 1e6))) {
        throw source.error("has no usable tick in its header. Copy the recording again.");
    }
    // Seconds in binary, some of them once single precision, cannot hold a round tick exactly.
    if (const double round_ps = std::round(2 * tick_ps) / 2;
        std::abs(tick_ps - round_ps) < 1e-6 * tick_ps) {
        tick_ps = round_ps;
    }
    if (!period_ps) {
        T2Decoder decoder(recording.format, tick_ps, options.channel_a, options.channel_b);
        return std::make_unique<HarpReader<T2Decoder>>(source, std::move(recording),
                                                       std::move(decoder));
    }
    if (!(*period_ps >= 100 && *period_ps <= 1e12)) {
        throw source.error(
            "holds T3 records, but no usable sync rate in its header, so their times are unknown. "
            "Record again with a steady sync signal, or in T2 mode.");
    }
    T3Decoder decoder(recording.format, *period_ps, tick_ps, options.channel_a, options.channel_b);
    return std::make_unique<HarpReader<T3Decoder>>(source, std::move(recording),
                                                   std::move(decoder));
}

}  // namespace ghostphase
