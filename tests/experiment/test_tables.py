import csv
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from pgseda import FlowShop, arpd_table, compare, paper_arpd, solve, taillard
from pgseda.experiment import arpd_curves, paper_table, standard_errors


def runs(instance, algorithm, costs, bound_1993=np.nan, best_known=np.nan, jobs=20, **more):
    fixed = {"bound_1993": bound_1993, "best_known": best_known, "jobs": jobs, "machines": 5}
    return pd.DataFrame(
        {"instance": instance, "algorithm": algorithm, "cost": costs} | fixed | more
    )


STUDY = pd.concat(
    [
        runs("x", "mine", [200, 204], 200, 160),
        runs("x", "umda", [206, 214], 200, 160),
        runs("y", "mine", [104, 112], 100, 100),
        runs("y", "umda", [97, 103], 100, 100),
    ]
)


def test_arpd_and_its_error_worked_out_by_hand():
    assert list(arpd_table(STUDY).columns) == ["umda", "mine"]
    assert arpd_table(STUDY).to_numpy().tolist() == [[5, 1], [0, 8]]
    assert arpd_table(STUDY, 1993).equals(arpd_table(STUDY))
    assert standard_errors(STUDY).to_numpy() == pytest.approx(np.array([[2, 1], [3, 4]]))
    assert arpd_table(STUDY, "best-known").loc["x"].tolist() == [31.25, 26.25]
    assert arpd_table(STUDY, "study").loc["y", "umda"] == pytest.approx(300 / 97)


def test_our_table_and_the_papers_subtract():
    results = compare("ta051", ["umda", "pgs-eda"], runs=1, evaluations=100, workers=1)
    umda = results.cost[0]
    assert arpd_table(results, "best-known").loc["ta051", "umda"] == pytest.approx(
        100 * (umda - 3846) / 3846
    )
    difference = arpd_table(results) - paper_arpd()
    assert difference.shape == (45, 6)
    assert difference.loc["ta051", "umda"] == pytest.approx(100 * (umda - 3875) / 3875 - 3.669)


def test_the_papers_means_by_job_count():
    means = [line.values for line in paper_table(paper_arpd()).lines if line.is_mean]
    assert [mean["pgs-eda"] for mean in means[:3]] == pytest.approx([1.049, 1.457, 1.742], abs=1e-3)


def test_an_instance_with_no_bound_is_measured_against_the_study_and_says_so():
    results = pd.concat([STUDY, runs("own", "mine", [50, 60]), runs("own", "umda", [60])])
    said = "no known bound for own, ARPD is measured against the best cost in this study"
    with pytest.warns(UserWarning, match=said):
        assert arpd_table(results).loc["own"].tolist() == [20, 10]
    assert said in str(paper_table(results))
    assert "1 to 2 runs" in str(paper_table(results))


def test_a_files_own_bound_stands_in_for_taillards():
    with pytest.warns(UserWarning, match="against the best-known makespan"):
        assert arpd_table(runs("own", "umda", [55], best_known=50)).iloc[0, 0] == 10


def test_negative_and_zero_costs_keep_lower_as_better():
    results = pd.concat([runs("gain", "a", [-200]), runs("gain", "b", [-190])])
    assert arpd_table(results, "study").loc["gain"].tolist() == [0, 5]
    with pytest.warns(UserWarning, match="divided by 1"):
        table = arpd_table(results.assign(cost=[0, 2]), "study")
    assert table.loc["gain"].tolist() == [0, 200]


def test_an_infinite_cost_ranks_last():
    results = pd.concat([runs("x", "a", [np.inf, 5]), runs("x", "b", [5, 6])])
    assert arpd_table(results, "study").loc["x"].tolist() == [np.inf, 10]
    assert arpd_table(results.assign(cost=np.inf), "study").loc["x"].tolist() == [0, 0]


@pytest.mark.parametrize("column", ["fingerprint", "objective", "settings", "budget"])
def test_joined_frames_of_different_studies_are_refused(column):
    with pytest.raises(ValueError, match="Make separate tables"):
        arpd_table(pd.concat([STUDY.assign(**{column: "a"}), STUDY.assign(**{column: "b"})]))


def test_unequal_budgets_are_pointed_out():
    with pytest.warns(UserWarning, match="different budgets on x, y"):
        arpd_table(STUDY.assign(budget=STUDY.algorithm.to_numpy()))


@pytest.mark.parametrize(
    ("results", "bound", "message"),
    [
        (STUDY, "1994", "bound"),
        (STUDY.iloc[:0], "1993", "no finished runs"),
        ("r.csv", "1993", "Expected"),
    ],
)
def test_bad_input(results, bound, message):
    with pytest.raises(ValueError, match=message):
        arpd_table(results, bound)


def test_every_form_marks_the_best_of_each_row():
    table = paper_table(STUDY)
    best = ["1.000", "0.000", "2.500"]
    assert re.findall(r"<b>(.*?)</b>", table._repr_html_()) == best
    assert re.findall(r"\\textbf\{(.*?)\}", table.to_latex()) == best
    assert re.findall(r"\*(\S+)", str(table)) == best
    assert table.to_html() == paper_table(STUDY).to_html()
    assert "±" not in paper_table(STUDY, errors=False).to_html()


def test_ties_are_all_in_bold():
    assert paper_table(paper_arpd().loc[["ta035"]]).to_html().count("<b>0.034</b>") == 4 * 2


def test_csv_holds_means_and_errors(tmp_path):
    paper_table(STUDY).to_csv(tmp_path / "t.csv")
    saved = pd.read_csv(tmp_path / "t.csv", index_col="instance")
    assert saved["umda"].to_dict() == {"x": 5, "y": 0, "Mean": 2.5}
    assert saved.loc["Mean", "umda standard error"] == pytest.approx(np.hypot(2, 3) / 2, abs=1e-6)


def test_a_mean_over_fewer_instances_is_not_shown():
    *_, mean = paper_table(STUDY.iloc[:6]).lines
    assert np.isnan(mean.values["umda"])
    assert mean.values["mine"] == 4.5


def test_names_stay_text():
    table = paper_table(runs("=<i>$x_1$", "@<i>50%&", [5]))
    assert "<i>" not in table.to_html()
    assert "=&lt;i&gt;$x_1$" in table.to_html()
    assert r"=\textless{}i\textgreater{}\$x\_1\$ &" in table.to_latex()
    assert r"50\%\& \\" in table.to_latex()
    header, row, _ = csv.reader(table.to_csv().splitlines())
    assert (header[2], row[0]) == ("'@<i>50%&", "'=<i>$x_1$")


BESIDE = pd.concat(
    [
        runs("ta051", "pgs-eda", [3875, 3875], 3875, 3846, jobs=50),
        runs("ta051", "rk-eda", [3800, 3800], 3875, 3846, jobs=50),
        runs("ta051", "mine", [4000, 4000], 3875, 3846, jobs=50),
    ]
)


def test_the_papers_row_stands_below_ours_with_its_own_winner():
    table = paper_table(BESIDE, paper=True)
    best = ["-1.935", "1.762"] * 2  # ours, then Table 3's; the same again as means
    assert re.findall(r"<b>(.*?)</b>", table.to_html()) == best
    assert re.findall(r"\\textbf\{(.*?)\}", table.to_latex()) == best
    assert re.search(r"\n +paper +\*1.762 +1.809 +-\n", str(table))
    _, ours, theirs, *_ = str(table).splitlines()
    assert ours.index("0.000") == theirs.index("1.762")  # below the mean, and not its error
    assert "{tabular}{lllrrr}" in table.to_latex()
    assert table.to_latex().count("hline") == 3
    assert "Lemtenneche" in table.caption


def test_a_budget_other_than_the_papers_is_pointed_out():
    short, full = (paper_table(BESIDE.assign(evaluations=n), paper=True) for n in (5000, 2_500_000))
    assert short.caption == f"{full.caption} This study's budget differs: 5,000 evaluations."


def test_the_papers_row_is_converted_to_the_bound():
    text = paper_table(BESIDE, "best-known", paper=True).to_csv()
    _, ours, theirs, *_ = csv.reader(text.splitlines())
    assert (ours[:3], theirs[0], theirs[2]) == (
        ["ta051", "50×5", "study"],
        "ta051",
        "paper",
    )
    mean_makespan = 3875 * 1.01762
    assert float(theirs[3]) == pytest.approx(100 * (mean_makespan - 3846) / 3846, abs=1e-6)


def test_the_paper_has_no_row_for_another_instance_and_no_mean_over_it():
    other = runs("ta056", "pgs-eda", [3700], 3698, 3679, jobs=50)
    lines = paper_table(pd.concat([BESIDE, other]), paper=True).lines
    assert [line.name for line in lines if line.is_paper] == ["ta051"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (STUDY, "no figures for these runs"),
        (BESIDE.assign(bound_1993=1278), "no figures"),  # another shop under that name
        (BESIDE.assign(bound_1993=np.nan, best_known=np.nan), "no figures"),  # another objective
        (paper_arpd(), "pass runs"),
    ],
)
def test_runs_that_the_paper_did_not_make_are_not_set_beside_it(data, message):
    with pytest.raises(ValueError, match=message):
        paper_table(data, paper=True)


def test_brackets_put_the_papers_figure_in_the_same_row():
    table = paper_table(BESIDE, paper="brackets", errors=False)
    assert re.search(r"ta051 +50×5 +0.00 \(\*1.76\) +\*-1.94 \(1.81\)", str(table))
    assert table.to_html().count("<tr") == 3
    assert table.to_csv() == paper_table(BESIDE, paper=True, errors=False).to_csv()


def test_means_and_errors_by_group():
    study = pd.concat([STUDY, runs("z", "mine", [10, 12], 10, jobs=8)])
    means, errors = arpd_table(study, by="jobs"), standard_errors(study, by="size")
    assert means["mine"].to_dict() == {8: 10, 20: 4.5}
    assert np.isnan(means["umda"][8])
    assert errors["mine"].to_dict() == pytest.approx({"8×5": 10, "20×5": np.hypot(1, 4) / 2})
    assert np.isnan(arpd_table(study, by="machines")["umda"][5])  # umda did not run on z
    lines = paper_table(study, by="jobs").lines
    assert [(line.size, line.values["mine"]) for line in lines[:2]] == [
        ("n = 8", 10),
        ("n = 20", 4.5),
    ]
    assert list(paper_arpd(by="jobs")["pgs-eda"]) == pytest.approx([1.049, 1.457, 1.742], abs=1e-3)


def test_a_curve_is_the_arpd_of_the_best_order_so_far():
    run = solve("ta001", "neh")  # its bound is 1278, and ta002's is 1359

    def made_up(instance, *history):
        ends = {"evaluations": history[-1][0], "cost": history[-1][1]}
        return replace(run, problem=taillard(instance), history=np.array(history, float), **ends)

    curve = arpd_curves(
        [
            made_up("ta001", (1, 2 * 1278), (10, 1278), (20, 1278)),
            made_up("ta001", (2, 3 * 1278), (20, 3 * 1278)),
            made_up("ta002", (1, 2 * 1359), (5, 2 * 1359)),
        ]
    )["neh"]
    assert list(curve.index) == list(range(2, 21))
    assert list(curve) == pytest.approx([125] * 8 + [100] * 11)


def test_curves_end_at_the_studys_arpd():
    study = compare(["ta001", "ta051"], ["umda", "rk-eda"], 2, evaluations=900, workers=1)
    again = [
        solve(r.instance, r.algorithm, seed=r.seed, evaluations=900) for r in study.itertuples()
    ]
    assert dict(arpd_curves(again).loc[900]) == pytest.approx(dict(arpd_table(study).mean()))
    with pytest.raises(ValueError, match="every algorithm has run on every instance"):
        arpd_curves(again[:-2])
    with pytest.raises(ValueError, match="results of `solve`"):
        arpd_curves(study)


def test_curves_tell_unnamed_shops_apart():
    shops = [FlowShop([[1, 2], [3, 1]]), FlowShop([[5, 2], [3, 9]])]
    curves = arpd_curves([solve(shop, seed=0, evaluations=40) for shop in shops], "study")
    assert curves.loc[40, "pgs-eda"] == 0
