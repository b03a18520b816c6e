"""Write one page with everyone's experiment and conclusion, beside the rubric.

Whatever a student wrote is escaped, or is an image. The page runs no script and loads nothing.
"""

import base64
import re
from html import escape, unescape
from pathlib import Path

from marking.notebook import Cell, Notebook, Output
from marking.questions import master, tested_questions
from marking.rows import Row

LONGEST_TEXT = 20_000  # characters of one output
_IMAGES = ("image/png", "image/jpeg", "image/gif", "image/svg+xml")
_PLACEHOLDERS = ("", "...", "_Type your answer here, replacing this text._")
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = Path(__file__).with_name("page.css")


def write_page(rows: list[Row], path: Path) -> None:
    """Write the page from which the instructor marks questions 6 and 7."""
    links = [f'<a href="#row-{index}">{escape(row.student)}</a>' for index, row in enumerate(rows)]
    sections = [_section(index, row) for index, row in enumerate(rows)]
    page = f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width">
<title>Experiments and conclusions</title>
<style>{_STYLE.read_text(encoding="utf-8")}</style>
<main><h1>Experiments and conclusions</h1><nav>{" ".join(links)}</nav>{"".join(sections)}</main>
<aside>{_rubric()}</aside>
</html>
"""
    path.write_text(page, "utf-8", "replace")


def _rubric() -> str:
    """Lay out the master notebook's table narrowly: each criterion above its levels."""
    text = next((cell.source for cell in master().cells if "# Rubric" in cell.source), "")
    lines = [line.strip("| ") for line in text.splitlines() if line.startswith("|")]
    table = [[escape(cell.strip()) for cell in line.split("|")] for line in lines]
    parts = ["<h2>Rubric</h2>"]
    for criterion, *descriptions in table[2:]:
        levels = zip(table[0][1:], descriptions, strict=False)
        items = "".join(f"<dt>{level}</dt><dd>{description}</dd>" for level, description in levels)
        parts.append(f"<h3>{criterion}</h3><dl>{items}</dl>")
    return "".join(parts)


def _section(index: int, row: Row) -> str:
    marks = []
    for question in tested_questions():
        score = row.scores.get(question.name)
        marks.append(f"{question.name}: {'empty' if score is None else format(score, 'g')}")
    parts = [f"<h2>{escape(row.student)} <small>{escape(row.name)}</small></h2>"]
    if row.file:
        parts.append(f'<p class="facts">{escape(" · ".join([row.file.path, *marks]))}</p>')
    parts += [f'<p class="note">{escape(note)}</p>' for note in row.notes]
    if row.file and row.file.notebook:
        parts.append(_work(row.file.notebook))
    return f'<section id="row-{index}">{"".join(parts)}</section>'


def _work(notebook: Notebook) -> str:
    rest, experiment, conclusion = _own_cells(notebook)
    parts = ["<h3>Question 6: the experiment</h3>", _cells(experiment)]
    if experiment and not any(cell.outputs for cell in experiment):
        parts.append('<p class="note">No output was saved.</p>')
    words = sum(len(cell.source.split()) for cell in conclusion if cell.kind != "code")
    parts += [f"<h3>Question 7: the conclusion <small>{words} words</small></h3>"]
    parts += [_cells(conclusion)]
    parts += [f"<details><summary>The rest of the notebook</summary>{_cells(rest)}</details>"]
    return "".join(parts)


def _own_cells(notebook: Notebook) -> tuple[list[Cell], list[Cell], list[Cell]]:
    """Split what the student wrote into the first questions, the experiment and the conclusion."""
    given = {_words(cell.source) for cell in master().cells if not _is_answer(cell)}
    given.update(_PLACEHOLDERS)
    rest: list[Cell] = []
    experiment: list[Cell] = []
    conclusion: list[Cell] = []
    current = rest
    for cell in notebook.cells:
        if cell.kind == "markdown" and re.search(r"^#+ Question 7", cell.source, re.MULTILINE):
            current = conclusion
        elif current is rest and cell.experiment and not _precedes_answers(cell, notebook):
            current = experiment
        if _words(cell.source) not in given or (current is rest and cell.kind == "code"):
            current.append(cell)
    if current is experiment:  # The heading of question 7 was deleted.
        while experiment and experiment[-1].kind != "code":
            conclusion.insert(0, experiment.pop())
    return rest, experiment, conclusion


def _precedes_answers(cell: Cell, notebook: Notebook) -> bool:
    """A public test's cell that now holds something else does not start the experiment."""
    later = notebook.cells[cell.number :]
    return any(re.search(r"^#+ (Question [1-5]|Do they)", each.source, re.M) for each in later)


def _is_answer(cell: Cell) -> bool:
    """Say whether a cell of the master is a model answer, which must show if it was copied."""
    before = master().cells[cell.number - 2]
    return before.source.startswith("# BEGIN SOLUTION")


def _words(source: str) -> str:
    """Return a cell's text without its layout, and without the comments that Otter adds."""
    return " ".join(re.sub(r"<!-- (BEGIN|END) QUESTION -->", "", source).split())


def _cells(cells: list[Cell]) -> str:
    parts = []
    for cell in cells:
        if cell.kind == "code":
            parts.append(f'<pre class="code">{escape(cell.source)}</pre>')
        else:
            parts.append(f'<div class="prose">{escape(cell.source)}</div>')
        parts += map(_output, cell.outputs)
    return "".join(parts) or '<p class="note">Nothing was written here.</p>'


def _output(output: Output) -> str:
    for kind in _IMAGES:
        if kind in output.data:
            content = output.data[kind]
            if kind == "image/svg+xml":  # As an image, it runs no script.
                content = base64.b64encode(content.encode()).decode()
            content = re.sub(r"[^A-Za-z0-9+/=]", "", content)
            return f'<img alt="A figure of the student\'s" src="data:{kind};base64,{content}">'
    text = _readable(output)
    if len(text) > LONGEST_TEXT:
        half = LONGEST_TEXT // 2
        text = f"{text[:half]}\n[{len(text) - LONGEST_TEXT} characters left out]\n{text[-half:]}"
    return f'<pre class="output">{escape(text)}</pre>'


def _readable(output: Output) -> str:
    """Return an output's text. A styled table or a Markdown object has only its name there."""
    text = output.text
    if not text or re.fullmatch(r"<[\w.]+ (object|at 0x\w+|object at 0x\w+)>", text):
        if "text/markdown" in output.data:
            text = output.data["text/markdown"]
        elif "text/html" in output.data:
            text = _without_tags(output.data["text/html"])
        else:
            text = (
                output.data.get("text/latex") or text or "[Open the notebook to see this output.]"
            )
    text = re.sub(r"\x1b\[[\d;]*[A-Za-z]", "", text)  # colours
    lines = text.replace("\r\n", "\n").split("\n")
    return "\n".join(line.rstrip("\r").rpartition("\r")[2] for line in lines)  # progress bars


def _without_tags(html: str) -> str:
    html = re.sub(r"<(style|script)\b.*?</\1>", "", html, flags=re.DOTALL | re.IGNORECASE)
    html = re.sub(r"</t[dh]> ?", "\t", " ".join(html.split()))
    html = re.sub(r"</(tr|p|div|li|h\d|caption)> ?|<br ?/?>", "\n", html)
    text = re.sub(r"<[^<>]*>", "", html)
    return unescape("\n".join(line.strip(" ") for line in text.splitlines()))
