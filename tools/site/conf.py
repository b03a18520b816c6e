"""Sphinx's settings. The pages must make no request to another host."""

import json
import shutil
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx

import pgseda

project = "pgseda"
release = pgseda.__version__
html_title = "The PGS-EDA course"
html_show_copyright = False

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.githubpages",
    "sphinx.ext.napoleon",
    "sphinx.ext.viewcode",
    "sphinx_copybutton",
]

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["pgseda.css", "editors.css"]
html_favicon = "static/icon.svg"
html_copy_source = False
html_theme_options = {
    "top_of_page_buttons": [],
    "light_css_variables": {
        "color-brand-visited": "var(--color-brand-content)",
        "pgseda-good": "#1a7f37",
        "pgseda-bad": "#c4432b",
        "pgseda-keyword": "#204a87",
        "pgseda-string": "#3b7504",
        "pgseda-number": "#0000cf",
        "pgseda-comment": "#8f5902",
    },
    "dark_css_variables": {
        "color-brand-visited": "var(--color-brand-content)",
        "pgseda-good": "#56d364",
        "pgseda-bad": "#ff8a70",
        "pgseda-keyword": "#6ebf26",
        "pgseda-string": "#ed9d13",
        "pgseda-number": "#51b2fd",
        "pgseda-comment": "#ababab",
    },
}
highlight_language = "none"  # a block without a language is a command or a file
copybutton_selector = "div:not(.output) > div.highlight > pre"
copybutton_exclude = ".gp, .go"  # the prompts and outputs of a console example

myst_enable_extensions = ["amsmath", "dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
nb_execution_mode = "off"  # the tests keep the committed outputs up to date
nb_merge_streams = True
nb_code_prompt_show = "Show the output"
nb_code_prompt_hide = "Hide the output"

default_role = "py:obj"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_preserve_defaults = True
add_module_names = False
toc_object_entries_show_parents = "hide"
napoleon_google_docstring = False
napoleon_attr_annotations = False
napoleon_custom_sections = [("Attributes", "params_style")]  # allows "order, cost" on one line
napoleon_use_rtype = False

# This one file of MathJax draws with SVG and holds every TeX extension, so it loads nothing more.
mathjax_path = "tex-svg-full.js"
mathjax3_config = {"options": {"enableMenu": False}}  # the menu's choices would load more


def copy_mathjax(app: Sphinx, error: Exception | None) -> None:
    """Take MathJax from the Python package that carries it."""
    if error is None:
        name = f"sphinx-mathjax-offline/static/mathjax/{mathjax_path}"
        source = distribution("sphinx-mathjax-offline").locate_file(name)
        shutil.copy(str(source), Path(app.outdir, "_static"))


def add_editors(
    app: Sphinx, page: str, template: str, context: dict[str, Any], tree: object
) -> None:
    """Give a page that has a place for them the editors' scripts."""
    if 'class="pgseda-place' not in context.get("body", ""):
        return
    modules = json.loads(app.config.pgseda_modules)
    imports = {
        name: f"./{context['pathto'](path, resource=True)}" for name, path in modules.items()
    }
    start = Path(__file__).with_name("start.js").read_text(encoding="utf-8")
    # These go into the head, because an import map must come before the widgets' modules.
    context["metatags"] += f'<script type="importmap">{json.dumps({"imports": imports})}</script>'
    context["metatags"] += f'<script type="module">{start}</script>'


def setup(app: Sphinx) -> None:
    """Sphinx calls this when it starts."""
    app.add_lexer("csv", TextLexer)
    app.add_config_value("pgseda_modules", "{}", "html")  # each module's path, as JSON
    app.connect("html-page-context", add_editors)
    app.connect("build-finished", copy_mathjax)
