"""The widgets of lessons 06, 07 and 08 in JupyterLab."""

import numpy as np
import pytest
from playwright.sync_api import expect

import pgseda

pytestmark = pytest.mark.browser


def test_pick_model_shows_each_kind_of_model_and_its_offspring(lab):
    shop, selected = pgseda.taillard("ta011"), [list(range(20)), [*range(5, 20), *range(5)]]

    def costs(algorithm, seed):
        offspring = algorithm.sample(algorithm.learn(selected), 1000, np.random.default_rng(seed))
        return shop.makespan(offspring[:12])

    lab.show(f"widgets.pick_model(pgseda.taillard('ta011'), {selected})")
    lab.expect_texts("cost", costs(pgseda.PGSEDA(), 0))
    lab.choose("model", "rk-eda")
    expect(lab.tagged("key")).to_have_count(20)
    lab.choose("model", "gm-eda")
    expect(lab.tagged("theta")).to_have_count(19)
    lab.choose("model", "ehbsa")
    lab.expect_texts("cost", costs(pgseda.EHBSA(), 0))
    lab.click("New draw")
    lab.expect_texts("cost", costs(pgseda.EHBSA(), 1))


def test_filter_results_follows_size_algorithm_and_bound(lab):
    names, algorithms = ["ta001", "ta011", "ta051"], ["pgs-eda", "umda"]
    runs = pgseda.compare(names, algorithms, 2, evaluations=500, workers=1)

    def figures(values):
        return [f"{value:.2f}" for value in values]

    lab.show(
        f"runs = pgseda.compare({names}, {algorithms}, 2, evaluations=500, workers=1, "
        "progress=False)\nwidgets.filter_results(runs)"
    )
    lab.expect_texts("ours", figures(pgseda.arpd_table(runs).mean()))
    lab.choose("jobs", "20")
    lab.expect_texts("ours", figures(pgseda.arpd_table(runs)[:2].mean()))
    lab.choose("algorithm", "umda")
    lab.expect_texts("name", ["ta001", "ta011"])
    lab.expect_texts("paper", ["◇ 1.50", "◇ 2.86"])
    lab.choose("machines", "20")
    lab.expect_caption("No instance of this size")
    lab.choose("jobs", "50")
    lab.expect_texts("paper", ["◇ 3.67"])
    lab.choose("bound", "best-known")
    lab.expect_texts("paper", ["◇ 4.45"])
    lab.expect_texts("ours", figures(pgseda.arpd_table(runs, "best-known")["umda"][2:]))


def test_rank_algorithms_follows_table_instances_and_k(lab):
    paper = pgseda.paper_arpd()

    def means(table, k):
        return [f"{mean:.2f}" for mean in pgseda.bayesian_ranking(table).top(k)]

    lab.show("paper = pgseda.paper_arpd()\nwidgets.rank_algorithms({'a': paper, '<b>': -paper})")
    lab.expect_texts("mean", means(paper, 1))
    expect(lab.tagged("violin")).to_have_count(6)
    lab.choose("jobs", "100")
    lab.expect_caption("15 instances, rk-eda is the likeliest to be the best")
    lab.choose("machines", "5")
    lab.choose("k", "3")
    lab.expect_texts("mean", means(paper[30:35], 3))
    lab.choose("table", "<b>")
    lab.expect_caption("5 instances, ehbsa is the likeliest to be in the top 3")
    expect(lab.picture).to_contain_text("Table: <b>")
