"""The report as one HTML page that needs no other file."""

import base64
import html
import io

import pandas as pd

from pgseda.experiment import Ranking, Table, bayesian_ranking

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff;
       max-width: 70em; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 0.15em 0.7em; text-align: right; white-space: nowrap }
th:first-child { text-align: left }
thead tr { border-bottom: 2px solid }
tbody tr:nth-child(even) { background: #f4f4f4 }
small { color: #595959 }
div { overflow-x: auto }
img { max-width: 100% }
"""


def chances(ranking: Ranking) -> pd.DataFrame:
    """Return the ranking as text: an algorithm a row, the likeliest winner first."""
    ends = ranking.interval(1).map("{:.3f}".format)
    columns = {
        "best": ranking.top(1).map("{:.3f}".format),
        "90% interval": ends["low"] + " to " + ends["high"],
    } | {f"top {k}": ranking.top(k).map("{:.3f}".format) for k in _depths(ranking)[1:]}
    likeliest = ranking.top(1).sort_values(ascending=False).index
    return pd.DataFrame(columns).loc[likeliest].rename_axis(index=None)


def page(
    title: str, results: pd.DataFrame, table: Table, ranking: Ranking | None, seed: int
) -> str:
    """Return the page: the table, the ranking and its figures."""
    title = html.escape(title)
    parts = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>",
        f"<p>Runs: {len(results):,}. Evaluations: {results['evaluations'].sum():,}. "
        f"CPU seconds: {results['cpu_seconds'].sum():,.1f}.</p>",
        "<h2>Average relative percentage deviation</h2>",
        "<p>Lower is better. The best of each row is in bold.</p>",
        table.to_html(),
    ]
    if ranking is not None:
        jobs = results.groupby("instance")["jobs"].first()
        parts += _ranking_parts(ranking, jobs, seed)
    return "\n".join([*parts, "</body>\n</html>\n"])


def _ranking_parts(ranking: Ranking, jobs: pd.Series, seed: int) -> list[str]:
    pairwise = ranking.pairwise().map("{:.3f}".format).rename_axis(index=None, columns=None)
    parts = [
        "<h2>Which is best?</h2>",
        f"<p>Each algorithm's chances on a new instance (instances ranked: {len(ranking.places)}): "
        "posterior means of a Plackett–Luce model with a uniform prior.</p>",
        f"<div>{chances(ranking).to_html(border=0)}</div>",
        *(_figure(ranking, k, "All instances") for k in _depths(ranking)),
    ]
    groups = ranking.places.groupby(jobs)
    if len(groups) > 1:
        parts += [
            _figure(bayesian_ranking(places, seed), 1, f"Instances with {count} jobs")
            for count, places in groups
            if len(places) > 1
        ]
    return [
        *parts,
        "<h2>Pair by pair</h2>",
        "<p>The chance that the row's algorithm beats the column's on a new instance.</p>",
        f"<div>{pairwise.to_html(border=0)}</div>",
    ]


def _depths(ranking: Ranking) -> range:
    """Return the values of k worth showing; everyone is in the top K of K."""
    return range(1, min(4, ranking.places.shape[1]))


def _figure(ranking: Ranking, k: int, title: str) -> str:
    from matplotlib.figure import Figure

    from pgseda.plots.ranking import violins

    figure = Figure(figsize=(max(7, 0.9 * ranking.places.shape[1]), 3.4), layout="constrained")
    violins(ranking, k, figure.subplots(), title=title)
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=110)
    source = "data:image/png;base64," + base64.b64encode(picture.getvalue()).decode()
    about = f"{title}: violin plot of each algorithm's chance of a top-{k} place"
    return f'<p><img alt="{html.escape(about)}" src="{source}"></p>'
