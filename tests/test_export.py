import csv

import pytest

from pgseda.export import as_text, write_schedule
from pgseda.flowshop import FlowShop


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_the_schedule_is_the_one_worked_out_by_hand(tmp_path):
    path = write_schedule(FlowShop([[3, 2], [1, 4], [5, 0]]), [1, 0, 2], tmp_path / "plan.csv")
    assert [",".join(row) for row in rows(path)] == [
        "job,machine,start,end",
        *["1,0,0,1", "1,1,1,5"],
        *["0,0,1,4", "0,1,5,7"],
        *["2,0,4,9", "2,1,9,9"],
    ]


def test_names_stay_text_and_decimals_stay_short(tmp_path):
    shop = FlowShop([[0.1], [0.2]], job_names=["=1+1", 'Tür, "alt"'], machine_names=["@saw"])
    path = write_schedule(shop, [0, 1], str(tmp_path / "plan.csv"))
    assert rows(path)[1:] == [["'=1+1", "'@saw", "0", "0.1"], ['Tür, "alt"', "'@saw", "0.1", "0.3"]]
    assert path.read_bytes().startswith(b"\xef\xbb\xbfjob,machine,start,end\r\n")


@pytest.mark.parametrize("cell", ["=A1", "+1", "-x", "@x", " =A1", "\tx", "\rx"])
def test_a_formula_is_neutralised(cell):
    assert as_text(cell) == "'" + cell


def test_other_text_is_left_alone():
    assert [as_text(cell) for cell in ("", "a=b", "12")] == ["", "a=b", "12"]


@pytest.mark.parametrize(
    ("order", "name", "message"), [([1, 2], "a.csv", "counted from 1"), ([0, 1], "a.xlsx", "a.csv")]
)
def test_bad_input_leaves_an_existing_file_alone(tmp_path, order, name, message):
    path = tmp_path / name
    path.write_bytes(b"mine")
    with pytest.raises(ValueError, match=message):
        write_schedule(FlowShop([[1], [2]]), order, path)
    assert path.read_bytes() == b"mine"
