"""Gather the site's pages in one folder, laid out like the repository so that their links hold."""

import inspect
import re
import shutil
from importlib import import_module
from pathlib import Path
from string import Template
from types import ModuleType
from urllib.parse import unquote

import nbformat

import pgseda
from tools.lessons import LESSONS, LOCAL_LINK, ROOT
from tools.site.lesson import as_page
from tools.site.places import all_work

README = ROOT / "README.md"
PUBLISHED = (README, ROOT / "docs", ROOT / "data", LESSONS)  # never coursework/, with its answers
MODULES = ("", ".algorithms", ".population", ".experiment", ".plots", ".widgets", ".exercises")
CODE = re.compile(r"(^```.*?^```)", re.M | re.S)
# Rows of the README's tables.
MANUAL_ROW = re.compile(r"^\| \[.*?\]\((.*?\.md)\)", re.M)
LESSON_ROW = re.compile(r"^\| \[.*\]\(notebooks/.*", re.M)
# What the first page offers, with editors and without.
IN_THE_PAGE = (
    "**You can do the course right here, with nothing to install:** you type your answers into "
    "the page, they are checked at once, and this browser keeps [your work](your-work.md)."
)
ONLY_READING = "You can read every lesson here and play its animations, but not run its code."


def write_sources(folder: Path, editors: bool) -> None:
    """Write everything that Sphinx reads into ``folder``, for a site with or without `editors`."""
    for name in ("docs", "data"):
        shutil.copytree(ROOT / name, folder / name)
    manual = manual_pages()
    for path in manual:
        _write(folder / path.relative_to(ROOT), without_private_links(_read(path), path))
    lessons = sorted(LESSONS.glob("*.ipynb"))
    for path in lessons:
        _write(folder / path.relative_to(ROOT), _lesson_source(path, editors))
    reference = write_reference(folder)
    contents = _contents(lessons, manual, reference)
    if editors:
        _write(folder / "your-work.md", _template("your-work.md").substitute(work=all_work()))
        contents["Lessons"].append("your-work")
    _write(folder / "index.md", first_page(contents, editors))


def _lesson_source(path: Path, editors: bool) -> str:
    book = as_page(path, editors)
    for cell in book.cells:
        if cell.cell_type == "markdown":
            cell.source = without_private_links(cell.source, path)
    return nbformat.writes(book)


def _contents(
    notebooks: list[Path], manual: list[Path], reference: list[str]
) -> dict[str, list[str]]:
    """Return the pages under each caption of the sidebar."""
    lessons = [_name(path) for path in notebooks if path.name[0].isdigit()]
    appendices = [_name(path) for path in notebooks if not path.name[0].isdigit()]
    topics = [_name(path) for path in manual if path != README]
    return {
        "Lessons": lessons,
        "Appendices": appendices,
        "Manual": ["About the project <README>", *topics],
        "Library reference": reference,
    }


def manual_pages() -> list[Path]:
    """Return the manual's pages in the order of the README's table, then any others."""
    pages = [*sorted((ROOT / "docs").glob("*.md")), *sorted((ROOT / "data").rglob("*.md"))]
    linked = [ROOT / name for name in MANUAL_ROW.findall(_read(README))]
    listed = [page for page in linked if page in pages]
    return list(dict.fromkeys([README, *listed, *pages]))  # each page once


def without_private_links(text: str, page: Path) -> str:
    """Turn links to folders, and to files that the site does not publish, into plain text."""

    def replace(link: re.Match[str]) -> str:
        target = (page.parent / unquote(link[2])).resolve()
        if not target.exists():
            return link[0]  # so that Sphinx warns about it
        is_published = any(target.is_relative_to(place) for place in PUBLISHED)
        if is_published and not target.is_dir():
            return link[0]
        return link[1]

    parts = CODE.split(text)
    parts[::2] = [LOCAL_LINK.sub(replace, prose) for prose in parts[::2]]
    return "".join(parts)


def write_reference(folder: Path) -> list[str]:
    """Write one page per public module, with each public name once. Return the pages' names."""
    pages = []
    for suffix in MODULES:
        module = import_module(f"pgseda{suffix}")
        title = module.__name__
        blocks = [f"{title}\n{'=' * len(title)}", f".. automodule:: {title}"]
        blocks += [_directive(name, getattr(module, name)) for name in _names_on_page(module)]
        page = f"reference/{title}"
        _write(folder / f"{page}.rst", "\n\n".join(blocks) + "\n")
        pages.append(page)
    return pages


def _directive(name: str, value: object) -> str:
    """Return the text that tells Sphinx to describe one public name."""
    if inspect.isclass(value):
        return f".. autoclass:: {name}\n   :members:"
    if callable(value):
        return f".. autofunction:: {name}"
    return f".. py:data:: {name}\n\n   {_describe_constant(value)}"


def first_page(contents: dict[str, list[str]], editors: bool) -> str:
    """Fill in the first page: the animation, the README's table of lessons and the sidebar."""
    small_shop = pgseda.FlowShop(pgseda.taillard("ta011").times[:6, :6])
    animation = pgseda.widgets.generation_animation(small_shop)
    trees = [_toctree(caption, pages) for caption, pages in contents.items() if pages]
    return _template("index.md").substitute(
        in_the_page=IN_THE_PAGE if editors else ONLY_READING,
        animation=animation.to_html(autoplay=True),
        lessons="\n".join(LESSON_ROW.findall(_read(README))),
        contents="\n\n".join(trees),
    )


def _template(name: str) -> Template:
    return Template(_read(Path(__file__).with_name(name)))


def _toctree(caption: str, pages: list[str]) -> str:
    return "\n".join(["```{toctree}", ":hidden:", f":caption: {caption}", "", *pages, "```"])


def _names_on_page(module: ModuleType) -> list[str]:
    """Return a module's public names. A name that pgseda takes from a sub-package appears there."""
    names = _public_names(module)
    if module is not pgseda:
        return names
    elsewhere = set()
    for suffix in MODULES[1:]:
        elsewhere.update(_public_names(import_module(f"pgseda{suffix}")))
    return [name for name in names if name not in elsewhere]


def _public_names(module: ModuleType) -> list[str]:
    """Return the names in ``__all__``, or else those that the module itself defines."""
    if hasattr(module, "__all__"):
        return [name for name in module.__all__ if not inspect.ismodule(getattr(module, name))]
    names = []
    for name, value in vars(module).items():
        is_defined_here = getattr(value, "__module__", None) == module.__name__
        if is_defined_here and not name.startswith("_"):
            names.append(name)
    return names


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
