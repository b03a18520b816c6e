import csv
import hashlib

import pytest

import pgseda
from pgseda.instances import NAMES, recognise

# Published orders that reach the best-known makespan, from librallu/dogs-pfsp and
# igniushka/YewPar-Flowshop on GitHub.
PUBLISHED = {
    ("ta001", 1278): ("2 16 8 14 5 10 3 4 17 18 13 9 6 15 7 0 1 12 19 11 "),
    ("ta011", 1582): ("17 4 1 11 8 9 3 13 12 14 16 2 5 18 7 19 10 6 0 15 "),
    ("ta021", 2297): ("15 17 13 6 12 7 14 8 5 19 16 11 9 10 4 0 1 3 2 18 "),
    ("ta031", 2724): (
        "30 9 16 31 49 40 41 39 46 48 45 37 38 0 29 12 26 13 24 5 17 14 1 4 7 23 3 28 25 27 6 "
        "44 33 10 21 22 20 18 42 8 32 15 47 43 2 34 19 11 36 35 "
    ),
    ("ta041", 2991): (
        "43 32 17 36 33 29 5 25 13 19 48 42 35 41 2 30 24 14 37 3 10 39 34 28 21 27 22 46 16 15 "
        "18 12 4 1 11 44 31 45 20 40 49 7 9 8 6 23 26 0 47 38 "
    ),
    ("ta061", 5493): (
        "3 1 48 15 25 7 33 96 98 94 95 93 92 73 89 87 70 79 76 82 84 57 49 59 71 75 54 72 81 63 "
        "80 65 60 52 74 69 64 45 78 58 55 43 66 44 41 77 99 68 53 39 62 61 28 50 32 38 42 56 47 "
        "40 51 37 46 35 12 23 30 36 24 31 27 26 22 20 17 6 21 10 14 8 85 88 90 91 67 86 97 5 2 "
        "34 19 18 16 11 13 29 9 4 0 83 "
    ),
    ("ta091", 10862): (
        "29 72 0 70 191 194 5 155 106 103 174 33 2 195 160 197 172 193 153 105 143 163 119 145 "
        "78 116 73 157 175 151 92 19 65 192 158 139 93 149 133 115 131 137 173 180 111 109 102 "
        "114 108 99 97 104 82 138 127 142 152 165 107 120 91 88 178 84 68 54 47 81 95 75 90 59 "
        "130 66 27 69 56 55 125 96 62 30 77 46 1 74 61 48 4 43 23 26 11 15 42 37 7 39 31 35 10 "
        "21 49 50 6 36 18 22 16 53 17 3 34 24 20 40 8 85 57 25 71 9 12 118 87 44 41 83 52 79 "
        "112 176 184 94 117 67 101 170 198 188 58 181 144 60 80 98 113 140 185 45 124 51 171 "
        "129 154 135 186 161 183 179 156 182 13 150 100 177 121 38 126 189 146 89 76 169 122 "
        "159 63 134 196 86 141 110 164 199 162 136 148 167 190 168 128 166 32 123 147 28 64 14 "
        "187 132 "
    ),
}


def test_all_instances_match_the_checksums_of_the_public_files():
    with pgseda.data_path("taillard.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [row["name"] for row in rows] == list(NAMES)
    for row in rows:
        shop = pgseda.taillard(row["name"])
        text = "".join(" ".join(map(str, job)) + "\n" for job in shop.times.tolist())
        assert hashlib.sha256(text.encode()).hexdigest() == row["sha256"]
        assert shop.lower_bound_1993 <= shop.lower_bound <= shop.best_known <= shop.bound_1993


@pytest.mark.parametrize(("name", "makespan"), PUBLISHED)
def test_published_schedules(name, makespan):
    shop, order = pgseda.taillard(name), [int(job) for job in PUBLISHED[name, makespan].split()]
    assert shop.makespan(order) == shop.makespan([order])[0] == shop.best_known == makespan


def test_the_two_bounds_can_differ():
    shop = pgseda.taillard(" TA051 ")
    assert (shop.name, shop.bound_1993, shop.best_known) == ("ta051", 3875, 3846)


def test_the_papers_instances_are_the_rows_of_its_tables():
    assert list(pgseda.PAPER_INSTANCES) == pgseda.paper_arpd().index.tolist()


def test_a_matrix_is_recognised_either_way_round():
    times = pgseda.taillard("ta023").times
    assert recognise(times).name == recognise(times.T).name == "ta023"
    assert recognise(times + 1) is None


@pytest.mark.parametrize(
    ("word", "meant"), [("ta1", "ta001"), ("tai031", "ta031"), ("ta121", "ta120"), (7, "ta007")]
)
def test_an_unknown_name_gets_a_suggestion(word, meant):
    with pytest.raises(ValueError, match=f"Did you mean '{meant}'"):
        pgseda.taillard(word)
