"""A laid-out ARPD table, as text, HTML, LaTeX and CSV."""

import csv
import html
import io
import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from pgseda.experiment.row import guard_text

_LATEX = str.maketrans(
    {sign: "\\" + sign for sign in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "*": "{*}"}
    | {"×": r"$\times$", "±": r"$\pm$", "ε": r"$\varepsilon$", "σ": r"$\sigma$"}
)
# Unbreakable blanks as wide as an error. Hidden text would show wherever a viewer drops styles.
_HTML_ERROR = "&nbsp;<small>±{}</small>"
_HTML_GAP = f"&nbsp;<small>{'&numsp;' * 5}&nbsp;&nbsp;</small>"


@dataclass(frozen=True, eq=False)
class Line:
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
    """An ARPD table that shows itself. Each ``to_`` method returns text, and saves it if asked."""

    algorithms: list[str]
    lines: list[Line]
    caption: str

    def to_html(self, path: str | os.PathLike[str] | None = None) -> str:
        """Return an HTML table with the best of each row in bold."""
        head, *body = self._cells(html.escape, "<b>{}</b>", _HTML_ERROR, _HTML_GAP)
        rows = [f"<thead><tr><th>{'</th><th>'.join(head)}</th></tr></thead>", "<tbody>"]
        for line, (name, *cells) in zip(self.lines, body, strict=True):
            rules = ["border-top: 1px solid"] * (line.is_mean and not line.is_paper)
            rules += ["border-bottom: 1px solid"] * self._closes_group(line)
            rules += ["font-style: italic"] * line.is_paper
            style = f' style="{"; ".join(rules)}"' if rules else ""
            rows.append(f"<tr{style}><th>{name}</th><td>{'</td><td>'.join(cells)}</td></tr>")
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
        for line, cells in zip(self.lines, body, strict=True):
            rows += [" & ".join(cells) + r" \\", *[r"\hline"] * self._closes_group(line)]
        return _saved("\n".join([*rows, r"\end{tabular}", ""]), path)

    def to_csv(self, path: str | os.PathLike[str] | None = None) -> str:
        """Return a column for each algorithm, and then one for each standard error."""
        with_errors = any(line.errors.notna().any() for line in self.lines)
        names = (
            self.algorithms + [f"{name} standard error" for name in self.algorithms] * with_errors
        )
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(map(guard_text, ["instance", "size", *["source"] * self._paired, *names]))
        for line in self.lines:
            numbers = [*line.values, *list(line.errors) * with_errors]
            cells = ["" if np.isnan(number) else f"{number:.6f}" for number in numbers]
            labels = [line.name, line.size, *[line.source] * self._paired]
            writer.writerow([*map(guard_text, labels), *cells])
        return _saved(text.getvalue(), path)

    def __repr__(self) -> str:
        rows = self._cells(str, "*{}", " ± {}", " " * 8)
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        text = []
        for line, (name, *cells) in zip([None, *self.lines], rows, strict=True):
            padded = map(str.rjust, cells, widths[1:])
            text.append("  ".join([name.ljust(widths[0]), *padded]).rstrip())
            text += [""] * (line is not None and self._closes_group(line))
        return "\n".join([*text, f"{self.caption} A star marks the best of each row."])

    def _repr_html_(self) -> str:
        return self.to_html()

    @cached_property
    def _paired(self) -> bool:
        return any(line.is_paper for line in self.lines)

    def _closes_group(self, line: Line) -> bool:
        """Tell whether a rule belongs below this line: a mean that no paper's mean follows."""
        following = self.lines[self.lines.index(line) + 1 :] if line.is_mean else []
        return line.is_mean and not (following and following[0].is_paper)

    def _cells(
        self, escape: Callable[[str], str], best: str, error: str, gap: str
    ) -> list[list[str]]:
        """Return the header and the rows, given how to spell text, a winner and an error.

        The paper gives no errors, so a `gap` as wide as one keeps its figures below the study's.
        """
        gap *= any(line.errors.notna().any() for line in self.lines)
        head = ["Instance", "Size", *["Source"] * self._paired, *self.algorithms]
        rows = [[escape(name) for name in head]]
        for line in self.lines:
            cells = ["", ""] if line.is_paper else [escape(line.name), escape(line.size)]
            cells += [line.source] * self._paired
            no_error = gap * line.is_paper
            for value, spread in zip(line.values, line.errors, strict=True):
                cell = "-" if np.isnan(value) else f"{value:z.3f}"
                if len(self.algorithms) > 1 and value <= line.values.min() + 1e-9:
                    cell = best.format(cell)
                cells.append(
                    cell + (no_error if np.isnan(spread) else error.format(f"{spread:.3f}"))
                )
            rows.append(cells)
        return rows


def _saved(text: str, path: str | os.PathLike[str] | None) -> str:
    if path is not None:
        # Without the mark, Excel reads a CSV file in the local code page.
        encoding = "utf-8-sig" if Path(path).suffix.lower() == ".csv" else "utf-8"
        Path(path).write_text(text, encoding=encoding)
    return text
