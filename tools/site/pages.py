"""Gather the site's pages in one folder, laid out like the repository so that their links hold."""

import inspect
import re
import shutil
from importlib import import_module
from pathlib import Path
from string import Template
from urllib.parse import unquote

import nbformat

import pgseda
from tools.lessons import LESSONS, ROOT
from tools.site.lesson import as_page

README = ROOT / "README.md"
PUBLISHED = (README, ROOT / "docs", ROOT / "data", LESSONS)  # never coursework/, with its answers
MODULES = ("", ".algorithms", ".population", ".experiment", ".plots", ".widgets", ".exercises")
LINK = re.compile(r"\[([^\]\n]*)\]\((?![a-z]+:|#)([^)#\s]+)[^)\s]*\)")
CODE = re.compile(r"(^```.*?^```)", re.M | re.S)


def write_sources(folder: Path) -> None:
    """Write everything that Sphinx reads into ``folder``."""
    for name in ("docs", "data"):
        shutil.copytree(ROOT / name, folder / name)
    manual = manual_pages()
    for path in manual:
        _write(folder / path.relative_to(ROOT), without_private_links(_read(path), path))
    lessons = sorted(LESSONS.glob("*.ipynb"))
    for path in lessons:
        book = as_page(path)
        for cell in book.cells:
            if cell.cell_type == "markdown":
                cell.source = without_private_links(cell.source, path)
        _write(folder / path.relative_to(ROOT), nbformat.writes(book))
    reference = write_reference(folder)
    contents = {
        "Lessons": [_name(path) for path in lessons if path.name[0].isdigit()],
        "Appendices": [_name(path) for path in lessons if not path.name[0].isdigit()],
        "Manual": ["About the project <README>", *(_name(p) for p in manual if p != README)],
        "Library reference": reference,
    }
    _write(folder / "index.md", first_page(contents))


def manual_pages() -> list[Path]:
    """Return the manual's pages in the order of the README's table, then any others."""
    pages = [*sorted((ROOT / "docs").glob("*.md")), *sorted((ROOT / "data").rglob("*.md"))]
    listed = [ROOT / name for name in re.findall(r"^\| \[.*?\]\((.*?\.md)\)", _read(README), re.M)]
    return list(dict.fromkeys([README, *(page for page in listed if page in pages), *pages]))


def without_private_links(text: str, page: Path) -> str:
    """Turn links to folders, and to files that the site does not publish, into plain text."""

    def replace(link: re.Match[str]) -> str:
        target = (page.parent / unquote(link[2])).resolve()
        is_private = target.is_dir() or not any(map(target.is_relative_to, PUBLISHED))
        # A link to a missing file stays, so that Sphinx warns about it.
        return link[1] if is_private and target.exists() else link[0]

    parts = CODE.split(text)
    parts[::2] = [LINK.sub(replace, prose) for prose in parts[::2]]
    return "".join(parts)


def write_reference(folder: Path) -> list[str]:
    """Write one page per public module, with each public name once. Return the pages' names."""
    pages = []
    for suffix in MODULES:
        module = import_module(f"pgseda{suffix}")
        lines = [module.__name__, "=" * len(module.__name__), ""]
        lines += [f".. automodule:: {module.__name__}", ""]
        for name in _names_on_page(module.__name__):
            value = getattr(module, name)
            if inspect.isclass(value):
                lines += [f".. autoclass:: {name}", "   :members:", ""]
            elif callable(value):
                lines += [f".. autofunction:: {name}", ""]
            else:
                lines += [f".. py:data:: {name}", "", f"   {_describe_constant(value)}", ""]
        pages.append(f"reference/{module.__name__}")
        _write(folder / f"{pages[-1]}.rst", "\n".join(lines))
    return pages


def first_page(contents: dict[str, list[str]]) -> str:
    """Fill in the first page: the animation, the README's table of lessons and the sidebar."""
    animation = pgseda.widgets.sampling_animation(pgseda.worked_example(corrected=True), seed=2)
    rows = re.findall(r"^\| \[.*\]\(notebooks/.*", _read(README), re.M)
    trees = [
        "\n".join(["```{toctree}", ":hidden:", f":caption: {caption}", "", *pages, "```"])
        for caption, pages in contents.items()
        if pages
    ]
    return Template(_read(Path(__file__).with_name("index.md"))).substitute(
        animation=animation.to_html(autoplay=True),
        lessons="\n".join(rows),
        contents="\n\n".join(trees),
    )


def _names_on_page(module_name: str) -> list[str]:
    """Return a module's public names. A name that pgseda takes from a sub-package appears there."""
    module = import_module(module_name)
    names = getattr(module, "__all__", None) or [
        name
        for name, value in vars(module).items()
        if not name.startswith("_") and getattr(value, "__module__", None) == module_name
    ]
    if module is pgseda:
        elsewhere = {name for suffix in MODULES[1:] for name in _names_on_page(f"pgseda{suffix}")}
        names = [name for name in names if name not in elsewhere]
    return [name for name in names if not inspect.ismodule(getattr(module, name))]


def _describe_constant(value: object) -> str:
    if isinstance(value, dict | list | tuple):
        return "The names " + ", ".join(f"``{item}``" for item in value) + "."
    return f"``{value!r}``"


def _name(path: Path) -> str:
    return path.relative_to(ROOT).with_suffix("").as_posix()


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
