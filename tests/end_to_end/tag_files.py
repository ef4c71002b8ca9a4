"""Writes time-tag files from their published layouts."""

import struct

import numpy as np

# name: record type, tick in ps, ticks for each overflow
PTU_TYPES = {
    "PicoHarp 300": (0x00010203, 4, 210_698_240),
    "HydraHarp v1": (0x00010204, 1, 33_552_000),
    "HydraHarp v2": (0x01010204, 1, 2**25),
    "TimeHarp 260 N": (0x00010205, 250, 2**25),
    "TimeHarp 260 P": (0x00010206, 25, 2**25),
    "MultiHarp": (0x00010207, 5, 2**25),
}


def ptu_entry(name, kind, value, index=-1):
    if isinstance(value, bytes):
        return struct.pack("<32siIq", name.encode(), index, kind, len(value)) + value
    code = "d" if isinstance(value, float) else "q"
    return struct.pack("<32siI" + code, name.encode(), index, kind, value)


def ptu(words, record_type=0x01010204, tick_ps=1, declared=None, extra=b"", sync_ps=None):
    """With `sync_ps`, of T3 records."""
    records = len(words) if declared is None else declared
    tick_s = float(np.float32(tick_ps * 1e-12))
    return b"".join(
        [
            b"PQTTTR\0\0" + b"1.0.00\0\0",
            extra,
            ptu_entry("MeasDesc_Resolution", 0x20000008, tick_s if sync_ps else 16e-12),
            ptu_entry(
                "MeasDesc_GlobalResolution", 0x20000008, sync_ps / 1e12 if sync_ps else tick_s
            ),
            ptu_entry("TTResultFormat_TTTRRecType", 0x10000008, record_type),
            ptu_entry("TTResult_NumberOfRecords", 0x10000008, records),
            ptu_entry("Header_End", 0xFFFF0008, 0),
            np.array(words, "<u4").tobytes(),
        ]
    )


def t2_words(ticks, channels, device):
    period = PTU_TYPES[device][2]
    words, wraps = [], 0
    for tick, channel in zip(ticks.tolist(), channels.tolist()):
        words += [0xF0000000 if device == "PicoHarp 300" else 0xFE000001] * (tick // period - wraps)
        wraps = tick // period
        if device == "PicoHarp 300":
            words.append(channel << 28 | tick % period)
        else:
            words.append((channel - 1 if channel else 64) << 25 | tick % period)
    return words


def t3_words(syncs, ticks, channels, device):
    """With a marker after every hundredth photon."""
    bits = 16 if device == "PicoHarp 300" else 10
    words, wraps = [], 0
    for index, (sync, tick, channel) in enumerate(zip(syncs.tolist(), ticks.tolist(), channels)):
        while due := (sync >> bits) - wraps:
            step = 1 if device in ("PicoHarp 300", "HydraHarp v1") else min(due, 1023)
            words.append(0xF0000007 if bits == 16 else 0xFE000000 + (9 if "v1" in device else step))
            wraps += step
        code = int(channel) << 28 if bits == 16 else int(channel) - 1 << 25
        words.append(code | tick << bits | sync % 2**bits)
        if index % 100 == 0:
            words.append((0xF0020000 if bits == 16 else 0x84000000) | sync % 2**bits)
    return words


def pre_ptu(words, device, mode, tick_ps, sync_hz=0, inputs=8, imaging_words=3):
    """A .pt2, .pt3, .ht2 or .ht3 file."""
    if device == "PicoHarp 300":
        header = bytearray(b"PicoHarp 300".ljust(16, b"\0") + b"2.0".ljust(676, b"\0"))
        struct.pack_into("<5i", header, 332, 32, 4, 1, 0, mode)
        struct.pack_into("<f", header, 584, tick_ps / 1000 if mode == 3 else 0.128)
        header += struct.pack("<12x4i2i", sync_hz, 0, 1000, 0, len(words), imaging_words)
    else:
        version = device[-1].encode() + b".0"
        header = bytearray(b"HydraHarp".ljust(16, b"\0") + version.ljust(680 + 20 * inputs, b"\0"))
        struct.pack_into("<5id", header, 332, 32, 0, mode, 0, 0, tick_ps)
        struct.pack_into("<i", header, 664, inputs)
        header += struct.pack("<4iq", sync_hz, 1000, 0, imaging_words, len(words))
    return bytes(header) + b"\1" * 4 * imaging_words + np.array(words, "<u4").tobytes()


def swabian(times, channels, types=0):
    records = np.zeros(len(times), "u1,u1,<u2,<i4,<i8")
    records["f0"], records["f3"], records["f4"] = types, channels, times
    return records.tobytes()


def qutools_records(times, channels):
    records = np.zeros(len(times), "<i8,<u2")
    records["f0"], records["f1"] = times, np.array(channels) - 1
    return records.tobytes()


def qutools_compressed_records(times, channels):
    bits = (times % 2**37 | (channels - 1) << 37).astype("<u8")
    return bits.view("u1").reshape(-1, 8)[:, :5].tobytes()


def qutools(records):
    return struct.pack("<4sI32x", b"\x87\xb3\x91\xfa", 40 + len(records)) + records


def pair_source(delay, pairs=400, lone=3000, length=3_000_000_000, jitter=20, seed=1):
    """Times in order, and their channels: 1 for A, 2 for B and 3 for a bystander."""
    random = np.random.default_rng(seed)
    born = random.integers(10**7, length, pairs)
    partners = born + np.rint(random.normal(delay, jitter, pairs)).astype(int)
    times = np.concatenate([born, partners, random.integers(0, length, lone)])
    channels = np.concatenate([[1] * pairs, [2] * pairs, random.integers(1, 4, lone)]).astype(int)
    order = np.argsort(times)
    return times[order], channels[order]


def pulsed_source(rate_hz, delay, pairs, lone, pulses=4_000_000, jitter=80, seed=1):
    """As pair_source. A tooth of accidentals holds (pairs + lone)² / pulses."""
    random = np.random.default_rng(seed)
    born, lone_a, lone_b = (random.integers(1000, pulses, count) for count in (pairs, lone, lone))
    times = np.concatenate([born, lone_a, born, lone_b]) * (1e12 / rate_hz)
    channels = np.repeat([1, 2], pairs + lone)
    times = np.rint(times + delay * (channels - 1) + random.normal(0, jitter, len(times)))
    order = np.argsort(times)
    return times[order].astype(int), channels[order]


def delays(times, channels):
    return np.subtract.outer(times[channels == 2], times[channels == 1]).ravel()
