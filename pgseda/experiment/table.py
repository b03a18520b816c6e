"""ARPD in the layout of the paper's Tables 2 to 4, as text, HTML, LaTeX and CSV."""

import csv
import html
import io
import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from pgseda.experiment import arpd
from pgseda.experiment.file_format import guard_text

_CREDIT = (
    "The paper's {} are from Tables 2 to 4 of Lemtenneche, Bensayah and Cheriet (2023), on the "
    "same bound: ten runs of 1000·n² evaluations."
)
_LATEX = str.maketrans(
    {sign: "\\" + sign for sign in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "*": "{*}"}
    | {"×": r"$\times$", "±": r"$\pm$", "ε": r"$\varepsilon$", "σ": r"$\sigma$"}
)
_HTML_ERROR = "&nbsp;<small>±{}</small>"
# Spaces as wide as an error. Hidden text would become visible in viewers that drop styles.
_HTML_GAP = f"&nbsp;<small>{'&numsp;' * 5}&nbsp;&nbsp;</small>"


@dataclass(frozen=True, eq=False)
class TableRow:
    """An instance, or the mean of the instances above it; or the paper's figures for either."""

    name: str
    size: str
    values: pd.Series
    errors: pd.Series
    is_mean: bool = False
    is_paper: bool = False

    @property
    def source(self) -> str:
        return "paper" if self.is_paper else "study"


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """An ARPD table. Each ``to_`` method returns text, and also saves it if given a path."""

    algorithms: list[str]
    lines: list[TableRow]
    caption: str
    brackets: bool = False  # show the paper's figures beside the study's, not below them

    def to_html(self, path: str | os.PathLike[str] | None = None) -> str:
        """Return an HTML table with the best of each row in bold."""
        head, *body = self._cells(html.escape, "<b>{}</b>", _HTML_ERROR, _HTML_GAP)
        rows = [f"<thead><tr><th>{'</th><th>'.join(head)}</th></tr></thead>", "<tbody>"]
        for line, (name, *cells) in zip(self._shown, body, strict=True):
            style = "font-style: italic;" if line.is_paper else ""
            if line.is_mean and not line.is_paper:
                style += "border-top: 1px solid;"
            if self._closes_group(line):
                style += "border-bottom: 1px solid;"
            data = "</td><td>".join(cells)
            rows.append(f"<tr style='{style}'><th>{name}</th><td>{data}</td></tr>")
        rows = ["<table>", *rows, "</tbody>", "</table>", f"<p>{html.escape(self.caption)}</p>"]
        # The classes keep MathJax, in Jupyter, from typesetting names with dollar signs.
        rows = ['<div class="tex2jax_ignore mathjax_ignore">', *rows, "</div>"]
        return _saved("\n".join(rows) + "\n", path)

    def to_latex(self, path: str | os.PathLike[str] | None = None) -> str:
        """Return a ``tabular`` that needs no package, with the caption as a comment."""
        forms = r"\textbf{{{}}}", r" $\pm$ {}", r"\phantom{ $\pm$ 0.000}"
        head, *body = self._cells(lambda s: s.translate(_LATEX), *forms)
        columns = ("r" * len(self.algorithms)).rjust(len(head), "l")
        rows = [f"% {self.caption}", rf"\begin{{tabular}}{{{columns}}}"]
        rows += [r"\hline", " & ".join(head) + r" \\", r"\hline"]
        for line, cells in zip(self._shown, body, strict=True):
            rows.append(" & ".join(cells) + r" \\")
            if self._closes_group(line):
                rows.append(r"\hline")
        return _saved("\n".join([*rows, r"\end{tabular}", ""]), path)

    def to_csv(self, path: str | os.PathLike[str] | None = None) -> str:
        """Return a column for each algorithm, and then one for each standard error."""
        errors = [f"{name} standard error" for name in self.algorithms if self._has_errors]
        source = ["source"] if self._has_paper else []
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(map(guard_text, ["instance", "size", *source, *self.algorithms, *errors]))
        for line in self.lines:
            labels = [line.name, line.size, line.source] if source else [line.name, line.size]
            numbers = [*line.values, *line.errors] if errors else line.values
            cells = ["" if np.isnan(number) else f"{number:.6f}" for number in numbers]
            writer.writerow([*map(guard_text, labels), *cells])
        return _saved(text.getvalue(), path)

    def __repr__(self) -> str:
        rows = self._cells(str, "*{}", " ± {}", " " * 8)
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        text = []
        for line, (name, *cells) in zip([None, *self._shown], rows, strict=True):
            padded = map(str.rjust, cells, widths[1:])
            text.append("  ".join([name.ljust(widths[0]), *padded]).rstrip())
            if line is not None and self._closes_group(line):
                text.append("")
        return "\n".join([*text, f"{self.caption} A star marks the best of each row."])

    def _repr_html_(self) -> str:
        return self.to_html()

    @cached_property
    def _has_errors(self) -> bool:
        return any(line.errors.notna().any() for line in self.lines)

    @cached_property
    def _has_paper(self) -> bool:
        return any(line.is_paper for line in self.lines)

    @cached_property
    def _shown(self) -> list[TableRow]:
        return [line for line in self.lines if not (self.brackets and line.is_paper)]

    def _closes_group(self, line: TableRow) -> bool:
        """Return True for a mean, unless the paper's mean follows it."""
        following = self._shown[self._shown.index(line) + 1 :] if line.is_mean else []
        return line.is_mean and not (following and following[0].is_paper)

    def _cells(
        self, escape: Callable[[str], str], best: str, error: str, gap: str
    ) -> list[list[str]]:
        """Return the header and the rows, given the formats of text, a winner and an error.

        The paper gives no errors, so a `gap` as wide as one keeps its figures below the study's.
        """
        digits = 2 if self.brackets else 3

        def figures(line: TableRow) -> list[str]:
            no_error = gap if line.is_paper and self._has_errors and not self.brackets else ""
            contestants = line.values.count() if self.brackets else len(self.algorithms)
            cells = []
            for value, spread in zip(line.values, line.errors, strict=True):
                cell = "-" if np.isnan(value) else f"{value:z.{digits}f}"
                if contestants > 1 and value <= line.values.min() + 1e-9:
                    cell = best.format(cell)
                suffix = no_error if np.isnan(spread) else error.format(f"{spread:.{digits}f}")
                cells.append(cell + suffix)
            return cells

        source = ["Source"] if self._has_paper and not self.brackets else []
        rows = [[escape(name) for name in ["Instance", "Size", *source, *self.algorithms]]]
        for line in self.lines:
            if line.is_paper and self.brackets:
                pairs = zip(rows[-1][2:], figures(line), strict=True)
                rows[-1][2:] = [f"{ours} ({theirs})".removesuffix(" (-)") for ours, theirs in pairs]
                continue
            labels = ["", ""] if line.is_paper else [escape(line.name), escape(line.size)]
            if source:
                labels.append(line.source)
            rows.append(labels + figures(line))
        return rows


def _saved(text: str, path: str | os.PathLike[str] | None) -> str:
    if path is not None:
        # Without a byte order mark, Excel reads a CSV file in the local code page.
        encoding = "utf-8-sig" if Path(path).suffix.lower() == ".csv" else "utf-8"
        Path(path).write_text(text, encoding=encoding)
    return text


def paper_table(
    data: pd.DataFrame,
    bound: str | int = "1993",
    *,
    errors: bool = True,
    paper: bool | Literal["brackets"] = False,
    by: str | None = None,
) -> Table:
    """Lay out ARPD as the paper does: one row per instance, and a mean per number of jobs.

    Parameters
    ----------
    data
        Runs, from `compare` or `read_results`; or a ready table, such as `paper_arpd` gives.
    bound
        For runs, what "best" is. See `arpd_table`.
    errors
        For runs, whether to give standard errors.
    paper
        For runs, whether to put the paper's row below each row, converted to `bound`.
        ``"brackets"`` puts its figures in brackets in the same row, with two decimals.
    by
        ``"jobs"``, ``"machines"`` or ``"size"`` shows only the means of those groups.
    """
    if not isinstance(data, pd.DataFrame):
        raise ValueError("Expected a DataFrame: runs, or a table of instances × algorithms.")
    if isinstance(paper, str) and paper != "brackets":
        raise ValueError(f'paper must be True, False or "brackets", not {paper!r}.')
    brackets = paper == "brackets"
    if "cost" in data.columns:
        summary = arpd.summarise(data, bound)
        mean, error = summary.mean, summary.error if errors else summary.error * np.nan
        lines = _lines(mean, error, summary.sizes, by)
        caption = _caption(summary, with_errors=bool(error.notna().any(axis=None)))
        if paper:
            lines = _with_paper(lines, _lines(summary.paper, error * np.nan, summary.sizes, by))
            caption += " " + _CREDIT.format("figures, in brackets," if brackets else "rows")
            caption += _other_budgets(data)
    elif paper:
        raise ValueError("A ready table does not record its bound: pass runs, or omit `paper`.")
    else:
        mean = data.astype(float)
        lines = _lines(mean, mean * np.nan, arpd.taillard_sizes(mean.index), by)
        caption = "ARPD, in per cent."
    return Table([str(name) for name in mean.columns], lines, caption, brackets)


def _lines(
    mean: pd.DataFrame, error: pd.DataFrame, sizes: pd.DataFrame, by: str | None
) -> list[TableRow]:
    def mean_row(size: str, members: list[str]) -> TableRow:
        values, errors = arpd.mean_of_all(mean.loc[members]), arpd.error_of_mean(error.loc[members])
        return TableRow("Mean", size, values, errors, is_mean=True)

    lines = []
    groups = arpd.instance_groups(sizes, by or "jobs")
    prefix = {"size": "", "machines": "m = "}.get(by or "jobs", "n = ")
    for group, members in groups.items():
        row = mean_row(f"{prefix}{group}" if group else "", members)
        if by:
            lines.append(replace(row, name=f"Mean of {len(members)}", is_mean=False))
            continue
        for name in members:
            size = arpd.size_label(*sizes.loc[name])
            lines.append(TableRow(str(name), size, mean.T[name], error.T[name]))
        if len(members) > 1 and len(groups) > 1:
            lines.append(row)
    return [*lines, mean_row("all", list(mean.index))]


def _with_paper(ours: list[TableRow], theirs: list[TableRow]) -> list[TableRow]:
    lines = []
    for line, other in zip(ours, theirs, strict=True):
        lines.append(line)
        if other.values.notna().any():
            lines.append(replace(other, is_paper=True))
    if len(lines) == len(ours):
        raise ValueError(
            "The paper has no figures for these runs: it gives the makespans of its six algorithms "
            "on its 45 instances. Leave out the paper's rows, or read these runs together with "
            "the shipped study 'paper'."
        )
    return lines


def _other_budgets(runs: pd.DataFrame) -> str:
    """Return a warning sentence if these runs did not have the paper's budget."""
    if "evaluations" not in runs or (runs["evaluations"] == 1000 * runs["jobs"] ** 2).all():
        return ""
    spent = sorted({runs["evaluations"].min(), runs["evaluations"].max()})
    return f" This study's budget differs: {' to '.join(f'{n:,}' for n in spent)} evaluations."


def _caption(summary: arpd.Summary, with_errors: bool) -> str:
    counts = summary.runs.to_numpy()
    fewest, most = counts[counts > 0].min(), counts.max()
    count = str(most) if fewest == most else f"{fewest} to {most}"
    runs = "1 run" if count == "1" else f"{count} runs"
    spread = ", ± its standard error" if with_errors else ""
    first = f"ARPD, in per cent above {summary.reference}: the mean of {runs}{spread}."
    return " ".join([first, *summary.caveats])
