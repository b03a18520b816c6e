"""Say where a lesson asks for something that only JupyterLab can do. `notes.toml` has the words."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode

NOTES = Path(__file__).with_name("notes.toml")


@dataclass(frozen=True)
class Entry:
    """One place in a lesson, and what the site says there. `notes.toml` explains the fields."""

    phrase: str
    note: str = ""
    tip: str = ""
    instead: str = ""

    def __post_init__(self) -> None:
        if not self.note and not self.instead:
            raise ValueError(f"The entry for {self.phrase!r} needs a note or an instead.")
        if self.tip and self.instead:
            raise ValueError(f"The tip for {self.phrase!r} is never shown. Put it in the instead.")


def read_entries() -> dict[str, list[Entry]]:
    """Return the entries of each lesson that has any."""
    lessons = tomllib.loads(NOTES.read_text(encoding="utf-8"))
    return {lesson: [Entry(**table) for table in tables] for lesson, tables in lessons.items()}


def add_notes(lesson: str, cells: list[NotebookNode], editors: bool) -> None:
    """Change a lesson's Markdown cells, in place, so that they are true on the site.

    Parameters
    ----------
    lesson
        The name of the lesson's file, without its suffix.
    editors
        Whether the site has editors for the exercises, and the page "Your work".

    Raises
    ------
    ValueError
        If an entry's phrase does not occur exactly once in the lesson's Markdown.
    """
    entries = read_entries().get(lesson, [])
    # Find every place first, so that no phrase is looked for in the words of another entry.
    places = [_cell_with(entry.phrase, lesson, cells) for entry in entries]
    for entry, cell in zip(entries, places, strict=True):
        if editors and entry.instead:
            cell.source = cell.source.replace(entry.phrase, entry.instead)
        elif editors and entry.tip:
            cell.source = _with_note(cell.source, entry.phrase, f"{entry.note} {entry.tip}")
        elif entry.note:
            cell.source = _with_note(cell.source, entry.phrase, entry.note)


def _cell_with(phrase: str, lesson: str, cells: list[NotebookNode]) -> NotebookNode:
    """Return the one Markdown cell that holds the phrase."""
    holders = [cell for cell in cells if cell.cell_type == "markdown" and phrase in cell.source]
    count = sum(cell.source.count(phrase) for cell in holders)
    if count != 1:
        raise ValueError(
            f'The phrase "{phrase}" occurs {count} times in the text of {lesson}, and must occur '
            f"once. Change its entry in tools/site/{NOTES.name} to match the lesson."
        )
    return holders[0]


def _with_note(text: str, phrase: str, note: str) -> str:
    """Return the text with a note after the paragraph or list that holds the phrase."""
    before, _, after = text.partition(phrase)
    rest_of_paragraph, blank_line, later = after.partition("\n\n")
    box = f'<div class="on-site">\n\n{note}\n\n</div>'
    return f"{before}{phrase}{rest_of_paragraph}\n\n{box}{blank_line}{later}"
