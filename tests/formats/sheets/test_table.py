import io
import zipfile
from datetime import datetime, time

import pytest
from openpyxl import Workbook, load_workbook

import gpu_ialns
from gpu_ialns.formats.sheets import table, workbook
from gpu_ialns.formats.sheets.cells import render_table
from gpu_ialns.formats.sheets.table import read_tables
from gpu_ialns.model.errors import InputError
from tests.paths import SAMPLES

RISKY = ["=1+1", "+44 1905", "-x", "@home", "'=already", "007", "Müller", 'a "b", c']


def read_table(path):
    return read_tables(path, bool, None)[0]


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
def test_text_survives_a_round_trip(save, suffix):
    data = render_table(["text", "number"], [[text, -2.5] for text in RISKY], suffix)
    rows = read_table(save(data, f"table{suffix}")).rows
    assert [row.cells for row in rows] == [(text, "-2.5") for text in RISKY]


def test_text_is_never_a_formula():
    assert render_table(["a", "b"], [["=1+1", -2]], ".csv") == b"a,b\r\n'=1+1,-2\r\n"
    sheet = load_workbook(io.BytesIO(render_table(["a"], [["=1+1"]], ".xlsx"))).active
    assert (sheet["A2"].value, sheet["A2"].data_type) == ("=1+1", "s")


def test_lines_count_titles_blanks_and_line_breaks_in_cells(save):
    found = read_table(save('Monday\n\na;b\n1;"x\ny"\n;\n2\n'))
    assert (found.header, found.header_line) == (("a", "b"), 3)
    assert found.rows == ((4, ("1", "x\ny")), (7, ("2", "")))


def test_an_open_quotation_mark_does_not_swallow_rows(save):
    with pytest.raises(InputError, match="line 2: a quotation mark is never closed"):
        read_table(save('a,b\n1,"x\n2,y\n'))


def test_workbook_cells_read_as_they_are_shown(tmp_path):
    book = Workbook()
    book.active.append(list("abcde"))
    book.active.append([7, time(8, 30), datetime(2026, 3, 5, 14), 26 / 24, "=1+1"])
    book.active["A2"].number_format = "000"
    book.active["D2"].number_format = "[h]:mm"
    book.save(tmp_path / "book.xlsx")
    (row,) = read_table(tmp_path / "book.xlsx").rows
    assert row.cells == ("007", "08:30:00", "2026-03-05 14:00:00", "26:00:00", "=1+1")


def saved(tmp_path, rows, merged=()):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(tmp_path / "book.xlsx")
    return tmp_path / "book.xlsx"


def test_errors_long_numbers_and_midnights_are_not_lost(tmp_path):
    rows = [["a", "b"], ["#N/A", datetime(2026, 3, 6)], [10**15 + 1, datetime(2026, 3, 5, 9)]]
    first, second = (row.cells for row in read_table(saved(tmp_path, rows)).rows)
    assert (first, second[0]) == (("#N/A", "2026-03-06 00:00:00"), "1000000000000001")


def test_a_merged_amount_is_counted_once(tmp_path):
    rows = [["id", "x", "y", "kg"], ["depot", 0, 0], ["a", 1, 1, 5], ["b"]]
    problem = gpu_ialns.read(saved(tmp_path, rows, ["B3:B4", "C3:C4", "D3:D4"]))
    assert (problem.delivery[:, 0].tolist(), problem.coordinates[2, 0]) == ([0, 5, 0], 1)
    assert "not on line 4" in problem.warnings[0]


def test_one_far_cell_is_refused_before_its_rectangle_is_allocated(tmp_path):
    with pytest.raises(InputError, match="5,000,000 cells"):
        read_table(saved(tmp_path, [["a"], *[[]] * 70_000, {"XFD": 1}]))


@pytest.mark.parametrize("suffix", [".xls", ".ods"])
def test_older_and_other_workbooks(suffix):
    problem = gpu_ialns.read(SAMPLES / f"orders{suffix}", speed=30)
    assert (problem.ids, problem.due[1], problem.delivery[1, 0]) == (("depot", "007"), 510, 2.5)
    with pytest.raises(InputError, match="errors such as #N/A"):
        gpu_ialns.read(SAMPLES / f"orders-with-error{suffix}", speed=30)


def test_a_workbook_that_unpacks_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 2**20)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 2**21)
    with pytest.raises(InputError, match="unpacks to 2 MB, and the limit is 1 MB"):
        read_table(tmp_path / "big.xlsx")


def test_too_many_rows_are_refused(save, monkeypatch):
    monkeypatch.setattr(table, "MAX_ROWS", 10)
    with pytest.raises(InputError, match="rows or 5,000,000 cells"):
        read_table(save("a,b\n" + "1,2\n" * 11))


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"", "empty"), (b"\xd0\xcf\x11\xe0....", "plain .xlsx"), (b"PK\x03\x04..", "not a readable")],
)
def test_unreadable_files_name_the_cause(save, content, message):
    with pytest.raises(InputError, match=message):
        read_table(save(content))
