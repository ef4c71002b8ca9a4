#include "core/counting/t2_kernel.hpp"

#include <hwy/cache_control.h>

#include <algorithm>
#include <array>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/counting/t2_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ghostphase::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// The clock of T2 records, whose whole time field counts ticks.
struct T2Clock {};

std::uint32_t counted_bits(const T2Layout& layout, T2Clock /*clock*/) {
    return (1U << layout.time_bits) - 1;
}

std::uint32_t counted_bits(const T2Layout& /*layout*/, const T3Clock& clock) {
    return (1U << clock.sync_bits) - 1;
}

std::int64_t time_of(std::uint64_t ticks, std::uint32_t /*field*/, T2Clock /*clock*/) {
    return static_cast<std::int64_t>(ticks);
}

std::int64_t time_of(std::uint64_t syncs, std::uint32_t field, const T3Clock& clock) {
    const double since_origin_ps = static_cast<double>(syncs) * clock.sync_period_ps +
                                   (field >> clock.sync_bits) * clock.tick_ps;
    return static_cast<std::int64_t>(static_cast<std::uint64_t>(clock.origin_ps) +
                                     std::llround(since_origin_ps + clock.origin_fraction_ps));
}

template <class Clock>
void split_singly(const T2Layout& layout, const Clock& clock,
                  std::span<const std::uint32_t> records, T2Cursor& cursor) {
    for (const std::uint32_t record : records) {
        const std::uint32_t code = record >> layout.time_bits;
        const std::uint32_t counted = record & counted_bits(layout, clock);
        if ((record & layout.overflow_mask) == layout.overflow_bits) {
            const std::uint64_t periods = std::clamp(counted, 1U, layout.most_periods);
            cursor.overflow_ticks += periods * layout.period_ticks;
            ++cursor.overflow_records;
        }
        *cursor.a = *cursor.b = *cursor.all =
            time_of(cursor.overflow_ticks + counted, record - (code << layout.time_bits), clock);
        cursor.a += code == cursor.code_a ? 1 : 0;
        cursor.b += code == cursor.code_b ? 1 : 0;
        cursor.all += code <= layout.last_photon_code ? 1 : 0;
    }
}

#if HWY_TARGET != HWY_SCALAR

using Times = hn::CappedTag<std::int64_t, t2_spare_tags>;
using Halves = hn::Repartition<std::uint32_t, Times>;
using Vector = hn::Vec<Times>;

constexpr std::size_t records_fetched_ahead = 512;

/// The products of the lanes' lower 32 bits.
HWY_INLINE Vector multiply_halves(Vector left, Vector right) {
    const Halves halves;
    return hn::BitCast(Times(), hn::MulEven(hn::BitCast(halves, left), hn::BitCast(halves, right)));
}

/// Each lane becomes the sum of itself and all below it.
HWY_INLINE Vector running_sum(Vector values) {
    const Times d;
    const std::size_t lanes = hn::Lanes(d);
#pragma GCC unroll 3
    for (std::size_t shift = 1; shift < lanes; shift *= 2) {
        const auto source = hn::Max(hn::Iota(d, -static_cast<std::int64_t>(shift)), hn::Zero(d));
        const auto moved = hn::TableLookupLanes(values, hn::IndicesFromVec(d, source));
        values = hn::Add(values, hn::IfThenZeroElse(hn::FirstN(d, shift), moved));
    }
    return values;
}

// Highway 1.0's own Compress is of no use here: under GCC it copies its table at every call.
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3

HWY_INLINE Vector compress(Vector times, hn::Mask<Times> chosen) {
    return Vector{_mm512_maskz_compress_epi64(chosen.raw, times.raw)};
}

#else

constexpr std::size_t most_lanes = hn::MaxLanes(Times());

/// For each choice of lanes, the places of their halves.
constexpr auto chosen_halves = [] {
    std::array<std::array<std::int32_t, 2 * most_lanes>, 1U << most_lanes> table{};
    for (std::size_t choice = 0; choice < table.size(); ++choice) {
        for (std::size_t half = 0, count = 0; half < 2 * most_lanes; ++half) {
            if ((choice >> half / 2 & 1) != 0) {
                table[choice][count++] = static_cast<std::int32_t>(half);
            }
        }
    }
    return table;
}();

HWY_INLINE Vector compress(Vector times, hn::Mask<Times> chosen) {
    std::array<std::uint8_t, 8> choice{};
    hn::StoreMaskBits(Times(), chosen, choice.data());
    const auto places = hn::SetTableIndices(Halves(), chosen_halves[choice[0]].data());
    return hn::BitCast(Times(), hn::TableLookupLanes(hn::BitCast(Halves(), times), places));
}

#endif

HWY_INLINE void append(Vector times, hn::Mask<Times> chosen, std::int64_t*& list) {
    hn::StoreU(compress(times, chosen), Times(), list);
    list += hn::CountTrue(Times(), chosen);
}

HWY_INLINE Vector times_of(Vector ticks, Vector /*fields*/, T2Clock /*clock*/) {
    return ticks;
}

/// AVX2 cannot convert between 64-bit integers and doubles. Below 2^52, adding that number does
/// it: the integer is then the double's low bits.
HWY_INLINE Vector times_of(Vector syncs, Vector fields, const T3Clock& clock) {
    const Times d;
    const hn::Rebind<double, Times> real;
    const hn::RebindToUnsigned<Times> wide;
    const auto lift = hn::Set(real, 0x1p52);
    const auto to_real = [&](Vector whole) HWY_ATTR {
        return hn::Sub(hn::Or(hn::BitCast(real, whole), lift), lift);
    };
    const auto ticks = hn::ShiftRightSame(hn::BitCast(wide, fields), clock.sync_bits);
    const auto delay_ps = hn::MulAdd(to_real(hn::BitCast(d, ticks)), hn::Set(real, clock.tick_ps),
                                     hn::Set(real, clock.origin_fraction_ps));
    const auto time_ps = hn::MulAdd(to_real(syncs), hn::Set(real, clock.sync_period_ps), delay_ps);
    return hn::Add(hn::BitCast(d, hn::Add(time_ps, lift)),
                   hn::Sub(hn::Set(d, clock.origin_ps), hn::BitCast(d, lift)));
}

/// Returns how many records it took: all that fill whole vectors.
template <class Clock>
std::size_t split_vectors(const T2Layout layout, const Clock clock,
                          std::span<const std::uint32_t> records, T2Cursor& shared_cursor) {
    const Times d;
    const hn::RebindToUnsigned<Times> wide;
    const hn::Rebind<std::uint32_t, Times> narrow;
    const auto top_lane = hn::IndicesFromVec(d, hn::Set(d, hn::Lanes(d) - 1));
    const auto field_mask = hn::Set(d, (1U << layout.time_bits) - 1);
    const auto counted_mask = hn::Set(d, counted_bits(layout, clock));
    T2Cursor cursor = shared_cursor;  // a copy can stay in registers
    auto base = hn::Set(d, cursor.overflow_ticks);
    std::size_t i = 0;
    for (; i + hn::Lanes(d) <= records.size(); i += hn::Lanes(d)) {
        hwy::Prefetch(&records[std::min(i + records_fetched_ahead, records.size() - 1)]);
        const auto unsigned_words = hn::PromoteTo(wide, hn::LoadU(narrow, &records[i]));
        const auto words = hn::BitCast(d, unsigned_words);
        const auto codes = hn::BitCast(d, hn::ShiftRightSame(unsigned_words, layout.time_bits));
        const auto counted = hn::And(words, counted_mask);
        const auto overflows = hn::Eq(hn::And(words, hn::Set(d, layout.overflow_mask)),
                                      hn::Set(d, layout.overflow_bits));
        const auto periods =
            hn::Min(hn::Max(counted, hn::Set(d, 1)), hn::Set(d, layout.most_periods));
        const auto added = running_sum(hn::IfThenElseZero(
            overflows, multiply_halves(periods, hn::Set(d, layout.period_ticks))));
        const auto times =
            times_of(hn::Add(hn::Add(counted, added), base), hn::And(words, field_mask), clock);
        base = hn::Add(base, hn::TableLookupLanes(added, top_lane));
        cursor.overflow_records += hn::CountTrue(d, overflows);
        append(times, hn::Eq(codes, hn::Set(d, cursor.code_a)), cursor.a);
        append(times, hn::Eq(codes, hn::Set(d, cursor.code_b)), cursor.b);
        append(times, hn::Lt(codes, hn::Set(d, layout.last_photon_code + 1)), cursor.all);
    }
    cursor.overflow_ticks = hn::GetLane(base);
    shared_cursor = cursor;
    return i;
}

std::size_t multiply_vectors(std::span<std::int64_t> times, std::uint32_t factor) {
    const Times d;
    std::size_t i = 0;
    for (; i + hn::Lanes(d) <= times.size(); i += hn::Lanes(d)) {
        const auto ticks = hn::LoadU(d, &times[i]);
        const auto low = multiply_halves(ticks, hn::Set(d, factor));
        const auto high = multiply_halves(hn::ShiftRight<32>(ticks), hn::Set(d, factor));
        hn::StoreU(hn::Add(low, hn::ShiftLeft<32>(high)), d, &times[i]);
    }
    return i;
}

#endif

void split(const T2Layout& layout, std::span<const std::uint32_t> records, T2Cursor& cursor) {
#if HWY_TARGET != HWY_SCALAR
    records = records.subspan(split_vectors(layout, T2Clock(), records, cursor));
#endif
    split_singly(layout, T2Clock(), records, cursor);
}

void split_synced(const T2Layout& layout, const T3Clock& clock,
                  std::span<const std::uint32_t> records, T2Cursor& cursor) {
#if HWY_TARGET != HWY_SCALAR
    T2Cursor trial = cursor;
    const std::size_t taken = split_vectors(layout, clock, records, trial);
    // Records that span more than half an hour are too much for the vectors' arithmetic.
    const auto syncs = static_cast<double>(trial.overflow_ticks + layout.period_ticks);
    if (syncs * clock.sync_period_ps < 0x1p51) {
        cursor = trial;
        records = records.subspan(taken);
    }
#endif
    split_singly(layout, clock, records, cursor);
}

void multiply(std::span<std::int64_t> times, std::uint32_t factor) {
#if HWY_TARGET != HWY_SCALAR
    times = times.subspan(multiply_vectors(times, factor));
#endif
    for (std::int64_t& time : times) {
        time *= factor;
    }
}

}  // namespace
}  // namespace ghostphase::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ghostphase {

HWY_EXPORT(split);
HWY_EXPORT(split_synced);
HWY_EXPORT(multiply);

void split_t2_records(const T2Layout& layout, std::span<const std::uint32_t> records,
                      T2Cursor& cursor) {
    HWY_DYNAMIC_DISPATCH(split)(layout, records, cursor);
}

void split_t3_records(const T2Layout& layout, const T3Clock& clock,
                      std::span<const std::uint32_t> records, T2Cursor& cursor) {
    HWY_DYNAMIC_DISPATCH(split_synced)(layout, clock, records, cursor);
}

void ticks_to_ps(std::span<std::int64_t> times, double tick_ps) {
    const auto whole_ps = static_cast<std::uint32_t>(tick_ps);
    const double fraction_ps = tick_ps - whole_ps;
    if (fraction_ps != 0) {
        // The whole part stays out of floating point, which is exact only up to 2^53.
        for (std::int64_t& time : times) {
            time = time * whole_ps + std::llround(static_cast<double>(time) * fraction_ps);
        }
    } else if (whole_ps != 1) {
        HWY_DYNAMIC_DISPATCH(multiply)(times, whole_ps);
    }
}

}  // namespace ghostphase
#endif
