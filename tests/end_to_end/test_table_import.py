"""What `reconstruct` makes of other labs' masks, orders, lags and gaps."""

import os
import re
import subprocess

import numpy as np
import pytest
import scipy.io

import program
import tables
from tables import lines, reconstruct, refusal

SIZE = 16
FIELD = tables.field(SIZE)
COS_SIN = ("--protocol", "cos-sin")
THREE_STEP = ("--protocol", "three-step")


def scan(protocol="cos-sin", order="natural"):
    return tables.readings(FIELD, tables.masks(SIZE, order), protocol)


def write(folder, content, name="table.csv"):
    (folder / name).write_text(content if isinstance(content, str) else lines(content, number=repr))
    return folder / name


def misfit(found, truth=FIELD):
    """Apart from a constant factor, and from pixel (0, 0)."""
    found, truth = found.ravel()[1:], truth.ravel()[1:]
    scaled = found * np.vdot(found, truth) / np.vdot(found, found)
    return np.linalg.norm(scaled - truth) / np.linalg.norm(truth)


@pytest.mark.parametrize("protocol", ["cos-sin", "three-step", "four-step"])
@pytest.mark.parametrize("order", ["natural", "sequency", "sequency-1d"])
def test_a_table_gives_its_object(protocol, order, tmp_path):
    table = write(tmp_path, scan(protocol, order))
    summary, field = reconstruct(tmp_path, table, "--protocol", protocol, "--order", order)
    assert misfit(field) < 1e-9
    assert "Try --" not in str(summary["warnings"])


def test_readings_may_be_negative(tmp_path):
    assert (
        misfit(reconstruct(tmp_path, write(tmp_path, scan("three-step") - 1e4), *THREE_STEP)[1])
        < 1e-9
    )


def test_a_header_says_which_column_is_the_cosine(tmp_path):
    rows = np.column_stack([scan()[:, ::-1], np.full(256, 9000)])
    table = write(tmp_path, "SIN counts,Cos counts,Singles\n" + lines(rows, number=repr))
    assert misfit(reconstruct(tmp_path, table, *COS_SIN)[1]) < 1e-9


@pytest.mark.parametrize("columns", ["4,2", "On_Off, PHASE"])
def test_columns_are_chosen_by_number_or_name(columns, tmp_path):
    rows = np.column_stack([np.full(256, 7), scan()[:, 1], np.full(256, 9), scan()[:, 0]])
    table = write(tmp_path, "a,phase,b,on off\n" + lines(rows, number=repr))
    assert "--columns" in refusal(tmp_path, table, *COS_SIN)
    assert '2 "phase"' in refusal(tmp_path, table, *COS_SIN, "--columns", "a,nothing")
    assert misfit(reconstruct(tmp_path, table, *COS_SIN, "--columns", columns)[1]) < 1e-9


def test_mask_numbers_are_found_by_name_in_any_column(tmp_path):
    rows = np.random.default_rng(1).permutation(np.column_stack([scan(), np.arange(256)]))
    table = write(tmp_path, "cos,sin,Mask no.\n" + lines(rows, number=repr))
    assert misfit(reconstruct(tmp_path, table, *COS_SIN)[1]) < 1e-9


def test_a_partial_scan_needs_its_size(tmp_path):
    table = write(tmp_path, scan("three-step")[:100])
    assert "--size" in refusal(tmp_path, table, *THREE_STEP)
    assert "length" in refusal(tmp_path, table, *THREE_STEP, "--size", 8)
    summary, field = reconstruct(tmp_path, table, *THREE_STEP, "--size", SIZE)
    measured = tables.masks(SIZE)[:100]
    assert misfit(field, measured.T @ measured @ FIELD.ravel()) < 1e-9
    assert "100 of 256" in str(summary["warnings"])


@pytest.mark.parametrize("gap", [",,", "NaN,nan,NaN", "#N/A,#N/A,#N/A", ""])
def test_a_missing_row_is_not_a_zero_and_shifts_nothing(gap, tmp_path):
    rows = lines(scan("three-step"), number=repr).splitlines()
    rows[77] = gap
    summary, field = reconstruct(tmp_path, write(tmp_path, "\n".join(rows)), *THREE_STEP)
    measured = np.delete(tables.masks(SIZE), 77, axis=0)
    assert misfit(field, measured.T @ measured @ FIELD.ravel()) < 1e-9
    assert summary["measurements"] == 765
    assert "line 78" in summary["warnings"][0] and "missing" in summary["warnings"][0]


def test_one_missing_value_costs_one_measurement(tmp_path):
    counts = scan()
    counts[200, 1] = np.nan
    np.save(tmp_path / "table.npy", counts)
    summary, field = reconstruct(tmp_path, tmp_path / "table.npy", *COS_SIN)
    assert summary["measurements"] == 511 and misfit(field) < 0.1
    assert "row 201, column 2" in summary["warnings"][0]


@pytest.mark.parametrize(
    "line, text, cause",
    [
        (0, "1O0,5", '"1O0"'),
        (9, "12,oops", '"oops"'),
        (9, "1,2,3", "3 values"),
        (9, "9.9E37,1", "overload"),
    ],
)
def test_a_damaged_line_is_named(line, text, cause, tmp_path):
    rows = lines(scan()).splitlines()
    rows[line] = text
    message = refusal(tmp_path, write(tmp_path, "\n".join(rows)), *COS_SIN)
    assert f"table.csv, line {line + 1}" in message and cause in message


@pytest.mark.parametrize("first", ["timeout,517", "517,OVERLOAD", "about 3,517"])
def test_a_first_row_with_a_word_is_not_dropped_in_silence(first, tmp_path):
    table = write(tmp_path, f"cos,sin\n{first}\n" + lines(scan()[1:50]))
    summary, _ = reconstruct(tmp_path, table, *COS_SIN, "--size", SIZE)
    assert f'table.csv, line 2: "{first}" was taken for a title' in summary["warnings"][0]


def test_a_header_that_numbers_the_steps_gets_no_warning(tmp_path):
    table = write(tmp_path, "mask,0,1\n" + lines(np.column_stack([np.arange(256), scan()])))
    assert reconstruct(tmp_path, table, *COS_SIN)[0]["warnings"] == []


def test_what_is_left_out_of_a_mask_file_is_named(tmp_path):
    (tmp_path / "masks.csv").write_text(lines(tables.masks(SIZE)) + "End of masks\n")
    table = write(tmp_path, scan())
    summary, _ = reconstruct(tmp_path, table, *COS_SIN, "--masks", tmp_path / "masks.csv")
    assert "masks.csv: the text after the last row" in summary["warnings"][0]


def test_an_empty_line_in_a_partial_scan_is_ambiguous(tmp_path):
    table = write(tmp_path, lines(scan()[:9]) + "\n" + lines(scan()[10:50]))
    assert "line 10" in refusal(tmp_path, table, *COS_SIN, "--size", SIZE)


def test_the_wrong_protocol_is_refused(tmp_path):
    table = write(tmp_path, np.round(scan("three-step")))
    assert "--protocol" in refusal(tmp_path, table)
    assert "3 columns" in refusal(tmp_path, table, *COS_SIN)
    numbered = write(tmp_path, np.column_stack([np.arange(256), scan()]))
    assert "2 columns" in refusal(tmp_path, numbered, *THREE_STEP)


def test_numbers_from_1_to_one_short_are_ambiguous(tmp_path):
    table = write(tmp_path, np.column_stack([np.arange(256), scan("three-step")])[1:])
    assert "--first-mask" in refusal(tmp_path, table, *THREE_STEP)
    summary, field = reconstruct(tmp_path, table, *THREE_STEP, "--first-mask", 0)
    assert summary["measurements"] == 765 and misfit(field, FIELD - FIELD.mean()) < 1e-9


def test_repeated_passes_are_all_used(tmp_path):
    rows = np.column_stack([np.arange(256), scan()])
    summary, field = reconstruct(tmp_path, write(tmp_path, np.vstack([rows, rows])), *COS_SIN)
    assert summary["measurements"] == 1024 and misfit(field) < 1e-9


def test_an_order_may_be_a_list(tmp_path):
    order = np.random.default_rng(1).permutation(256)
    listed = write(tmp_path, [order + 1], "order.txt")
    assert (
        misfit(
            reconstruct(tmp_path, write(tmp_path, scan()[order]), *COS_SIN, "--order", listed)[1]
        )
        < 1e-9
    )


@pytest.mark.parametrize("order", ["natural", "sequency"])
@pytest.mark.parametrize(
    "protocol, lag", [("cos-sin", 1), ("cos-sin", 2), ("three-step", 1), ("three-step", 3)]
)
def test_a_lag_is_noticed_and_undone(protocol, lag, order, tmp_path):
    late = np.concatenate([np.zeros(lag), scan(protocol, order).ravel()])
    options = ("--protocol", protocol, "--order", order)
    summary, _ = reconstruct(tmp_path, write(tmp_path, late[:-lag, None]), *options)
    assert f"--lag {lag}." in str(summary["warnings"])
    summary, field = reconstruct(tmp_path, write(tmp_path, late[:, None]), *options, "--lag", lag)
    assert misfit(field) < 1e-9 and "Try --" not in str(summary["warnings"])


@pytest.mark.parametrize("order, given", [("sequency", "natural"), ("natural", "sequency")])
def test_a_wrong_order_is_noticed(order, given, tmp_path):
    counts = np.random.default_rng(1).poisson(
        tables.readings(tables.field(32), tables.masks(32, order), "cos-sin")
    )
    summary, _ = reconstruct(tmp_path, write(tmp_path, counts), *COS_SIN, "--order", given)
    assert f"--order {order}." in str(summary["warnings"])


@pytest.mark.parametrize(
    "form", ["0/1", "signs", "transposed", "stack", "MATLAB stack", "numbered"]
)
def test_own_rectangular_masks(form, tmp_path):
    picture = FIELD[4:10, 3:13]
    signs = np.random.default_rng(2).choice([-1, 1], (150, 60))
    table = write(tmp_path, tables.readings(picture, signs, "four-step"))
    masks, size = tmp_path / "masks", ("--size", "10x6")
    if "stack" in form:
        stack, size = signs.reshape(150, 6, 10) > 0, ()
        with open(masks, "wb") as file:
            if form == "stack":
                np.save(file, stack)
            else:
                scipy.io.savemat(file, {"masks": stack.transpose(1, 2, 0)})
    else:
        numbered = np.column_stack([np.arange(150), signs])
        forms = {
            "0/1": (signs + 1) // 2,
            "signs": signs,
            "transposed": signs.T,
            "numbered": numbered,
        }
        write(tmp_path, forms[form], "masks")
        assert "--size" in refusal(tmp_path, table, "--protocol", "four-step", "--masks", masks)
    _, field = reconstruct(tmp_path, table, "--protocol", "four-step", "--masks", masks, *size)
    assert field.shape == (6, 10) and misfit(field, picture) < 1e-6


@pytest.mark.parametrize("lag", [0, 2])
def test_a_lag_is_noticed_with_own_masks(lag, tmp_path):
    masks = np.random.default_rng(4).integers(0, 2, (400, 256))
    np.save(tmp_path / "masks.npy", masks)
    table = write(tmp_path, np.roll(masks @ (program.grid(SIZE)[2] < 0.5).ravel(), lag)[:, None])
    summary, _ = reconstruct(
        tmp_path, table, "--protocol", "cos", "--masks", tmp_path / "masks.npy"
    )
    assert re.findall(r"Try --lag (\d+)", str(summary["warnings"])) == ([str(lag)] if lag else [])


def test_own_hadamard_masks_in_any_order(tmp_path):
    signs = np.random.default_rng(3).permutation(tables.masks(SIZE))
    table = write(tmp_path, tables.readings(FIELD, signs, "cos-sin"))
    masks = write(tmp_path, (signs + 1) // 2, "masks.csv")
    assert misfit(reconstruct(tmp_path, table, *COS_SIN, "--masks", masks)[1]) < 1e-9
    signs[4, 2] = 2
    assert "line 5, column 3" in refusal(
        tmp_path, table, *COS_SIN, "--masks", write(tmp_path, signs, "masks.csv")
    )


def test_one_of_several_matlab_variables(tmp_path):
    file = tmp_path / "scan.mat"
    scipy.io.savemat(file, {"counts": scan(), "singles": np.ones((256, 2))})
    assert "counts (256 x 2), singles" in refusal(tmp_path, file, *COS_SIN)
    assert misfit(reconstruct(tmp_path, file, *COS_SIN, "--variable", "counts")[1]) < 1e-9
    file.write_bytes(file.read_bytes()[:3000])
    assert "incomplete" in refusal(tmp_path, file, *COS_SIN, "--variable", "counts")


def test_files_that_are_no_tables(tmp_path):
    assert "No such file" in refusal(tmp_path, tmp_path / "absent.csv")
    assert "no session.json" in refusal(tmp_path, tmp_path)
    assert "no rows" in refusal(tmp_path, write(tmp_path, ""), *COS_SIN)
    (tmp_path / "scan.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(500))
    assert "as CSV" in refusal(tmp_path, tmp_path / "scan.xls", *COS_SIN)


@pytest.mark.parametrize("size_mib, cause", [(513, "512 MiB"), (300, "32 MiB")])
def test_limits_refuse_in_little_memory(size_mib, cause, tmp_path):
    with open(tmp_path / "large.csv", "wb") as file:
        file.write(b"1," * 1000)
        file.truncate(size_mib << 20)
    arguments = ("reconstruct", tmp_path / "large.csv", *COS_SIN, "--out", tmp_path / "out")
    assert cause in program.run(*arguments, status=2).stderr
    assert peak_memory_mib(*arguments) < peak_memory_mib("--version") + 50


def test_too_many_values_are_refused_in_little_memory(tmp_path):
    with open(tmp_path / "large.csv", "wb") as file:
        file.writelines(b"0,1," * 2047 + b"0,1\n" for _ in range(18000))
    arguments = ("reconstruct", tmp_path / "large.csv", *COS_SIN, "--out", tmp_path / "out")
    assert "limit of 67108864" in program.run(*arguments, status=2).stderr
    assert peak_memory_mib(*arguments) < peak_memory_mib("--version") + 50
    (tmp_path / "large.csv").unlink()


def peak_memory_mib(*arguments):
    process = subprocess.Popen(
        program.command(*arguments), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    return os.wait4(process.pid, 0)[2].ru_maxrss / 1024
