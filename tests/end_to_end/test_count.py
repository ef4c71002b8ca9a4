import os
import subprocess

import numpy as np
import pytest
import tag_files as files
from program import command, environment, report, run, shared_data

HYDRAHARP = "time-tags/200204_HH400_T2_320MHz_HBT.timeres"
QUTAG = "time-tags/19_qutag_80MHz_HBT_sync_filtered.qutag"
TIMES, CHANNELS = files.pair_source(delay=-700)
WORDS = files.t2_words(TIMES, CHANNELS, "HydraHarp v2")


def words(file, *more, channels="1,2", window=100, delay=-700):
    return "count", file, "--channels", channels, "--window-ps", window, "--delay-ps", delay, *more


def saved(folder, content):
    file = folder / "recording µ.dat"
    file.write_bytes(content)
    return file


def assert_counts(found, times=TIMES, channels=CHANNELS, tick=1):
    assert found["singles_a"] == np.sum(channels == 1)
    assert found["singles_b"] == np.sum(channels == 2)
    assert found["coincidences"] == np.sum(abs(files.delays(times, channels) + 700) <= 50) > 100
    assert found["duration_s"] == pytest.approx((times[-1] - times[0]) * tick * 1e-12, rel=1e-12)


@pytest.mark.parametrize(
    "name, channels, delay, window, coincidences",
    [
        (HYDRAHARP, "1,2", 0, 1000, 1),
        (HYDRAHARP, "1,2", -1000, 1000, 515),
        (HYDRAHARP, "1,2", 2000, 1000, 517),
        (HYDRAHARP, "1,2", 0, 3000, 528),
        (HYDRAHARP, "1,2", 0, 25000, 4043),
        (HYDRAHARP, "1,2", 0, 200000, 31474),
        (QUTAG, "2,3", 0, 12000, 0),
        (QUTAG, "2,3", 12500, 12000, 51),
        (QUTAG, "2,3", 0, 200000, 668),
    ],
)
def test_coincidences_of_real_recordings(name, channels, delay, window, coincidences):
    found = report(*words(shared_data(name), channels=channels, window=window, delay=delay))
    assert (found["coincidences"], found["warnings"]) == (coincidences, [])


def test_contents_of_real_recordings():
    keys = "singles_a singles_b records overflow_records steps_back largest_step_back_ps".split()
    found = report(*words(shared_data(HYDRAHARP)))
    assert [found[key] for key in keys] == [159_298, 224_721, 409_482, 25_463, 0, 0]
    assert (found["first_tag_ps"], found["last_tag_ps"]) == (8_584_904, 999_986_166_686)
    found = report(*words(shared_data(QUTAG), channels="2,3"))
    assert [found[key] for key in keys] == [79_314, 94_287, 267_801, 0, 173, 85_918]
    assert found["first_tag_ps"] == 260_182_250_071_800_102
    assert found["last_tag_ps"] == 260_187_293_980_285_114
    assert report(*words(shared_data(QUTAG), channels="2,6"))["singles_b"] == 94_200


@pytest.mark.parametrize("device", files.PTU_TYPES)
def test_every_t2_type(tmp_path, device):
    code, tick, _ = files.PTU_TYPES[device]
    records = files.t2_words(TIMES, CHANNELS - 1, device)  # A on the sync input
    file = saved(tmp_path, files.ptu(records, code, tick))
    found = report(*words(file, channels="0,1", window=100 * tick, delay=-700 * tick))
    assert_counts(found, tick=tick)
    assert device in found["format"] and not found["warnings"]


@pytest.mark.parametrize(
    "device, tick", [("PicoHarp 300", 4), ("HydraHarp v1", 0.5), ("HydraHarp v2", 1)]
)
def test_t2_files_from_before_ptu(tmp_path, device, tick):
    step = 2 if tick < 1 else 1
    records = files.t2_words(TIMES * step, CHANNELS - 1, device)
    file = saved(tmp_path, files.pre_ptu(records, device, 2, tick))
    found = report(*words(file, channels="0,1", window=100 * tick * step, delay=-700 * tick * step))
    assert_counts(found, tick=tick * step)
    assert not found["warnings"]
    file.write_bytes(file.read_bytes()[:700])
    assert "ends within its header" in run(*words(file), status=2).stderr


@pytest.mark.parametrize("device", files.PTU_TYPES)
def test_every_t3_type(tmp_path, device):
    sync_hz = 76_123_457
    period = 1e12 / sync_hz
    syncs, ticks = (TIMES // period).astype(int), (TIMES % period // 4).astype(int)
    times = np.rint(syncs * period + 4 * ticks).astype(int)
    records = files.t3_words(syncs, ticks, CHANNELS, device)
    contents = [files.ptu(records, files.PTU_TYPES[device][0] + 0x100, 4, sync_ps=period)]
    if "Harp v" in device or device == "PicoHarp 300":
        contents.append(files.pre_ptu(records, device, 3, 4, sync_hz))
    for content in contents:
        found = report(*words(saved(tmp_path, content)))
        assert_counts(found, times)
        assert device in found["format"] and "T3" in found["format"] and not found["warnings"]
    assert "sync input" in run(*words(saved(tmp_path, content), channels="0,1"), status=2).stderr


def test_t3_records_without_a_sync_rate_are_refused(tmp_path):
    file = saved(tmp_path, files.pre_ptu([1, 2, 3], "HydraHarp v2", 3, 4, sync_hz=0))
    assert "sync rate" in run(*words(file), status=2).stderr


def test_real_t3_and_older_recordings():
    for window, coincidences in [(3000, 5008), (25000, 41_257), (200000, 323_165)]:
        found = report(*words(shared_data(HYDRAHARP.replace("T2", "T3")), window=window, delay=0))
        assert found["coincidences"] == pytest.approx(coincidences, abs=2)
        assert (found["singles_a"], found["singles_b"], found["warnings"]) == (186_647, 266_616, [])
    both = [report(*words(shared_data("time-tags/v20.ht3"), channels=c)) for c in ("1,2", "3,4")]
    assert [f[key] for f in both for key in ("singles_a", "singles_b")] == [
        7102,
        26_648,
        3085,
        7306,
    ]
    assert both[0]["records"] == 53_606
    assert both[0]["first_tag_ps"] == round(113e12 / 998_898 + 210_336)
    found = report(*words(shared_data("time-tags/v20.ht2"), channels="0,1"))
    assert (found["singles_a"], found["first_tag_ps"], found["last_tag_ps"]) == (
        25,
        802_096,
        24_828_830,
    )
    assert "declares" in found["warnings"][0]


def test_accidentals_of_a_real_pulsed_source_are_those_of_a_tooth():
    found = report(*words(shared_data(HYDRAHARP), window=1000, delay=-1000))
    assert found["accidentals"] == pytest.approx(500, rel=0.08)
    assert 1e12 / found["pump_rate_hz"] == pytest.approx(3128, abs=1)
    assert report(*words(shared_data(HYDRAHARP), window=1000, delay=500))["accidentals"] < 10
    # Here every second tooth is half as high.
    found = report(*words(shared_data(HYDRAHARP.replace("T2", "T3")), window=1000, delay=-1000))
    assert found["accidentals"] == pytest.approx(found["coincidences"], rel=0.1)


@pytest.mark.parametrize("rate_hz", [0.31e6, 2.7e6, 76.3e6, 1.0013e9])
def test_a_pulsed_pump_is_found_or_given(tmp_path, rate_hz):
    source = files.pulsed_source(rate_hz, delay=-700, pairs=5000, lone=75_000)
    line = words(saved(tmp_path, files.swabian(*source)), window=800)
    found = report(*line)
    assert found["pump_rate_hz"] == pytest.approx(rate_hz, rel=2e-5)
    given = report(*line, "--pump-rate-hz", rate_hz * (1 + 1e-12 * min(rate_hz, 1e8)))
    for counted in found, given:
        assert counted["accidentals"] == pytest.approx(1600, rel=0.04)
        assert counted["coincidences"] == pytest.approx(6600, rel=0.03)
    assert report(*line, "--pump-rate-hz", 0)["pump_rate_hz"] is None


def test_formats_are_known_by_content(tmp_path):
    late = TIMES + 2**60
    records = files.qutools_records(late, CHANNELS)
    for content in [files.swabian(late, CHANNELS), files.qutools(records), records]:
        found = report(*words(saved(tmp_path, content)))
        assert_counts(found)
        assert found["first_tag_ps"] == int(late[0]) and not found["warnings"]


def test_compressed_qutools_across_wraps_in_ticks(tmp_path):
    times, channels = files.pair_source(delay=-700, length=2**40)
    file = saved(tmp_path, files.qutools(files.qutools_compressed_records(times, channels)))
    assert "--format qutools-compressed" in run(*words(file), status=2).stderr
    options = "--format", "qutools-compressed", "--tick-ps", 81
    found = report(*words(file, *options, window=8100, delay=-700 * 81))
    assert_counts(found, times, channels, tick=81)


def test_falling_edges_and_lost_tags_in_a_swabian_dump(tmp_path):
    types = np.where(CHANNELS == 3, np.arange(len(TIMES)) % 5, 0)
    file = saved(tmp_path, files.swabian(TIMES, np.where(CHANNELS == 2, -2, CHANNELS), types))
    found = report(*words(file, channels="1,-2"))
    assert found["singles_b"] == np.sum(CHANNELS == 2)
    assert f"has {np.count_nonzero(types)} records" in found["warnings"][0]


def test_odd_but_real_ptu_headers(tmp_path):
    extra = files.ptu_entry("File_Comment", 0x4001FFFF, b"5 \xb5m Header_End\0")
    extra += files.ptu_entry("Wide", 0x4002FFFF, "相関 µs ".encode("utf-16-le") + bytes(4))
    extra += b"".join(files.ptu_entry("Level", 0x10000008, 50, index) for index in (3, 0, 7))
    extra += files.ptu_entry("Blob", 0xFFFFFFFF, bytes(100_000))
    assert_counts(report(*words(saved(tmp_path, files.ptu(WORDS, extra=extra)))))


@pytest.mark.parametrize(
    "content, warning",
    [
        (files.ptu(WORDS, declared=0), "declares 0 records"),
        (files.ptu(WORDS, declared=10), "declares 10 records"),
        (files.ptu(WORDS, declared=2**60), f"holds {len(WORDS)}"),
        (files.ptu(WORDS) + b"\1\2", "cut off"),
        (files.ptu(WORDS) + bytes(1_000_000), "zeros"),
        (files.ptu(WORDS, extra=files.ptu_entry("TTResult_StopReason", 8, -2)), "overflow"),
        (files.swabian(TIMES, CHANNELS) + b"\0\0\0\0\1", "cut off"),
        (files.qutools(files.qutools_records(TIMES, CHANNELS) + bytes(30))[:-30], "declares"),
    ],
    ids=range(8),
)
def test_a_flawed_file_gives_what_is_there_and_a_warning(tmp_path, content, warning):
    file = saved(tmp_path, content)
    assert_counts(report(*words(file)))
    assert warning in run(*words(file)).stderr


@pytest.mark.parametrize(
    "content, message",
    [
        (b"", "is empty"),
        (bytes(5000), "not a time-tag file"),
        (b"time,channel\n" + b"123456,1\n" * 100, "not a time-tag file"),
        (b"PQHISTO\0" + bytes(100), "histogram"),
        (files.ptu([])[:100], "ends within its PTU header"),
        (files.ptu(WORDS).replace(b"Header_End", b"Header_Fin"), "damaged PTU header"),
        (files.ptu(WORDS, extra=files.ptu_entry("Text", 0x4001FFFF, -8)), "ends within"),
        (files.ptu(WORDS, record_type=0x10299), "0x00010299"),
        (files.ptu(WORDS, tick_ps=float("nan")), "tick"),
        (files.ptu([0xFFFFFFFF] * 9000), "damaged"),
        (files.ptu([7] * 9000), "time stands still"),
        (files.qutools(b"")[:20], "ends within its qutools header"),
    ],
    ids=range(12),
)
def test_a_bad_file_is_refused_by_name(tmp_path, content, message):
    file = saved(tmp_path, content)
    error = run(*words(file), status=2).stderr
    assert message in error and file.name in error


def test_bad_arguments(tmp_path):
    file = saved(tmp_path, files.ptu(WORDS))
    for arguments, message in [
        (words(file, channels="1"), "such as 1,2"),
        (words(file, channels="2,2"), "two channels"),
        (words(file, channels="1,99"), "no channel 99"),
        (words(file, window=-5), "--window-ps"),
        (words(file, "--histogram", file), "would overwrite"),
        (words(file, "--histogram", tmp_path / "h", "--span-ps", 1e9, "--bin-ps", 1), "bins"),
        (words(tmp_path / "missing"), "missing"),
        (words(tmp_path), "folder"),
    ]:
        assert message in run(*arguments, status=2).stderr
    assert "at its start: 1, 2, 3" in run(*words(file, channels="0,1")).stderr


def test_histogram_and_accidentals(tmp_path):
    file = saved(tmp_path, files.ptu(files.t2_words(TIMES, CHANNELS, "MultiHarp"), 0x10207, 5))
    options = "--histogram", tmp_path / "h.csv", "--bin-ps", 33, "--span-ps", 2000
    found = report(*words(file, *options, window=200_000, delay=-3500))
    delays = 5 * files.delays(TIMES, CHANNELS)
    assert found["accidentals"] == np.sum(abs(delays + 3500 - 1e6) <= 100_000) > 10
    centres, pairs = np.loadtxt(tmp_path / "h.csv", delimiter=",", skiprows=1, unpack=True)
    assert found["bin_ps"] == 35 and set(np.diff(centres)) == {35}
    assert list(pairs) == [np.sum(abs(delays - centre) <= 17.5) for centre in centres]


def test_memory_is_constant_even_from_a_pipe():
    def peak_kilobytes(blocks):
        arguments = command(*words("/dev/stdin", "--json"))
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with subprocess.Popen(arguments, env=environment(), **pipes) as process:
            process.stdin.write(files.ptu([], declared=blocks * 100 * (len(WORDS) + 1)))
            for _ in range(blocks):
                process.stdin.write(np.tile(np.array(WORDS + [0xFE000001], "<u4"), 100).tobytes())
            with open(os.path.join("/proc", str(process.pid), "status")) as status:
                peak = next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
            output = process.communicate()[0].decode()
        assert str(blocks * 100 * np.sum(CHANNELS == 1)) in output
        return peak

    assert peak_kilobytes(30) < peak_kilobytes(1) + 5000
