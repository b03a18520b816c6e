"""Build the lessons, the manual and the reference into a static web site."""

import argparse
import json
import shutil
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main

from tools.handout import write_handout
from tools.lessons import ROOT
from tools.site.downloads import CannotFetch, Downloads, downloads
from tools.site.editors import write_editors
from tools.site.pages import write_sources

MARKER = ".nojekyll"  # Sphinx writes it for GitHub Pages; it also shows that a folder is ours


def build(out: Path, fetched: Downloads | None) -> bool:
    """Build the site, and replace ``out`` with it only if Sphinx gave no warning.

    Without the `fetched` files, the site has no editors.
    """
    with tempfile.TemporaryDirectory(prefix="pgseda-", ignore_cleanup_errors=True) as scratch:
        sources = Path(scratch, "sources")
        html = Path(scratch, "html")
        cache = Path(scratch, "cache")
        write_sources(sources, editors=fetched is not None)
        write_handout(html / "pgseda.zip")
        modules = write_editors(html, fetched) if fetched else {}
        print("Writing the pages", flush=True)
        options = ["--quiet", "--fail-on-warning", "--conf-dir", str(Path(__file__).parent)]
        options += ["--define", f"pgseda_modules={json.dumps(modules)}"]
        if build_main([*options, "--doctree-dir", str(cache), str(sources), str(html)]) != 0:
            return False
        if out.exists():
            shutil.rmtree(out)
        shutil.copytree(html, out, ignore=shutil.ignore_patterns("_sources"))
    return True


def _can_be_replaced(out: Path) -> bool:
    """Return True if nothing is there, or an empty folder, or an earlier build."""
    if not out.exists():
        return True
    if out.is_file():
        return False
    is_empty = not any(out.iterdir())
    is_earlier_build = (out / MARKER).exists() and (out / "_static/pgseda.css").exists()
    return is_empty or is_earlier_build


def main(argv: list[str] | None = None) -> int:
    """Build the site, and return the exit status."""
    parser = argparse.ArgumentParser(prog="python start.py site", description=__doc__)
    parser.add_argument(
        "--out", type=Path, default=ROOT / "site", metavar="FOLDER", help="default: site"
    )
    out = parser.parse_args(argv).out.resolve()
    if not _can_be_replaced(out):
        parser.error(f"{out} is not an earlier build, so it is not replaced. Choose another --out.")
    if (out / ".git").exists():
        parser.error(f"{out} is a Git repository, so it is not replaced. Choose another --out.")
    fetched = None
    reason = ""
    try:
        fetched = downloads()
    except CannotFetch as error:
        reason = str(error)
    if not build(out, fetched):
        print("The site was not built. Correct the warnings above.", file=sys.stderr)
        return 1
    print(f"The site is ready in {out}. To try it, run this and open http://127.0.0.1:8000")
    print(f'    python -m http.server --bind 127.0.0.1 --directory "{out}"')
    if fetched is None:
        print(f"It has no editors, so it cannot check answers. {reason}", file=sys.stderr)
    return 0


if __name__ == "__main__":
    sys.exit(main())
