"""The site says so wherever a lesson asks for something that only JupyterLab can do."""

import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from tools.lessons import LESSONS
from tools.site import notes
from tools.site.lesson import MARK
from tools.site.notes import Entry, add_notes, read_entries

NAMES = sorted(path.stem for path in LESSONS.glob("*.ipynb"))
# Words that ask for JupyterLab, or that promise the reader's own code in a saved output.
TELL_TALE = re.compile(
    r"""new\ cell | add\ a\ cell | cell\ again | cell\ a\ few | kernel | toolbar | terminal
    | upload | file\ browser | notebook | \brestarts\b | stop\ button | Shift\+Enter | Ctrl\+
    | \?\? | %run | \bhint\( | \bsolution\( | \bprogress\( | \*\*Try\ it | \bpaste\b | \bedit\b
    | \bfolder\b | \.csv | open\ ` | `use` | solution\ stand | not\ ready
    | your\ function\ from | your\ runs | your\ answer\ if
    """,
    re.I | re.X,
)
# Nothing that a page with editors says in its own words may need these.
NOT_ON_THE_SITE = re.compile(r"new cell|add a cell|kernel|toolbar|file browser|notebook", re.I)
BOX = '<div class="on-site">\n\n{}\n\n</div>'


def cells_of(lesson):
    return nbformat.read(LESSONS / f"{lesson}.ipynb", as_version=4).cells


def text_of(cells):
    return "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def unanswered(text, entries):
    """The paragraphs that have a tell-tale word, but no entry."""
    suspects = [paragraph for paragraph in text.split("\n\n") if TELL_TALE.search(paragraph)]
    return [each for each in suspects if not any(entry.phrase in each for entry in entries)]


@pytest.fixture
def noted(tmp_path, monkeypatch):
    """Apply one made-up entry to some Markdown cells, and return their texts."""

    def apply(entry, *texts, editors=True):
        path = tmp_path / "notes.toml"
        path.write_text(f"[[lesson]]\n{entry}", encoding="utf-8")
        monkeypatch.setattr(notes, "NOTES", path)
        cells = [new_markdown_cell(text) for text in texts]
        add_notes("lesson", [new_code_cell("# Do it"), *cells], editors)
        return [cell.source for cell in cells]

    return apply


def test_every_entry_names_a_lesson():
    assert set(read_entries()) <= set(NAMES)


@pytest.mark.parametrize("editors", [True, False])
@pytest.mark.parametrize("lesson", NAMES)
def test_every_entry_applies_and_leaves_the_code_and_the_folds_alone(lesson, editors):
    before, after = cells_of(lesson), cells_of(lesson)
    add_notes(lesson, after, editors)

    text = text_of(after)
    for entry in read_entries().get(lesson, []):
        if editors and entry.instead:
            assert entry.instead in text
            assert entry.phrase not in text
        else:
            assert entry.phrase in text
            assert entry.note in text
    for old, new in zip(before, after, strict=True):
        assert MARK.findall(new.source) == MARK.findall(old.source)
        assert new.cell_type == "markdown" or new == old


@pytest.mark.parametrize("lesson", NAMES)
def test_every_paragraph_with_a_tell_tale_word_has_an_entry(lesson):
    entries = read_entries().get(lesson, [])
    assert unanswered(text_of(cells_of(lesson)), entries) == []


def test_the_guard_finds_a_paragraph_without_an_entry():
    text = "Open a terminal.\n\nRead on.\n\nRestart the kernel."
    assert unanswered(text, [Entry("a terminal", note="No.")]) == ["Restart the kernel."]


@pytest.mark.parametrize("lesson", NAMES)
def test_a_site_without_editors_does_not_speak_of_them(lesson):
    cells = cells_of(lesson)
    add_notes(lesson, cells, editors=False)
    assert not re.search(r"editor|your-work", text_of(cells))


@pytest.mark.parametrize("lesson", NAMES)
def test_with_editors_a_paragraph_about_jupyter_is_followed_by_a_note(lesson):
    cells = cells_of(lesson)
    add_notes(lesson, cells, editors=True)
    paragraphs = text_of(cells).split("\n\n")
    for paragraph, following in zip(paragraphs, [*paragraphs[1:], ""], strict=True):
        if NOT_ON_THE_SITE.search(paragraph):
            assert following == '<div class="on-site">', paragraph


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Do it now.", "Do it now.\n\n{}"),
        ("First.\n\nDo it now.\n\n## Last", "First.\n\nDo it now.\n\n{}\n\n## Last"),
        ("- Do it.\n- And this.\n\nLast.", "- Do it.\n- And this.\n\n{}\n\nLast."),
    ],
)
def test_a_note_follows_its_paragraph_or_list(noted, text, expected):
    entry = 'phrase = "Do it"\nnote = "Not *here*."'
    assert noted(entry, "Other.", text) == ["Other.", expected.format(BOX.format("Not *here*."))]


def test_a_tip_needs_editors(noted):
    entry = 'phrase = "Do it"\nnote = "No."\ntip = "Try this."'
    assert noted(entry, "Do it.") == ["Do it.\n\n" + BOX.format("No. Try this.")]
    assert noted(entry, "Do it.", editors=False) == ["Do it.\n\n" + BOX.format("No.")]


def test_an_instead_needs_editors_and_takes_the_place_of_the_note(noted):
    entry = 'phrase = "Do it"\ninstead = "Click"'
    assert noted(entry, "So. Do it now.") == ["So. Click now."]
    assert noted(entry, "Do it.", editors=False) == ["Do it."]

    entry += '\nnote = "No."'
    assert noted(entry, "Do it.") == ["Click."]
    assert noted(entry, "Do it.", editors=False) == ["Do it.\n\n" + BOX.format("No.")]


@pytest.mark.parametrize("editors", [True, False])
@pytest.mark.parametrize(
    ("texts", "count"), [(["Changed."], 0), (["Do it. Do it."], 2), (["Do it.", "Do it."], 2)]
)
def test_a_missing_or_ambiguous_phrase_is_named(noted, texts, count, editors):
    with pytest.raises(ValueError, match=f'"Do it" occurs {count} times in the text of lesson'):
        noted('phrase = "Do it"\ninstead = "Click"', *texts, editors=editors)


@pytest.mark.parametrize("fields", ["", 'tip = "Try."', 'tip = "Try."\ninstead = "Click"'])
def test_an_entry_whose_words_would_not_be_shown_is_refused(noted, fields):
    with pytest.raises(ValueError, match="'Do it'"):
        noted(f'phrase = "Do it"\n{fields}', "Do it.")
