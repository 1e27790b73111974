"""MkDocs hooks that put the READMEs from outside docs/ on the site, with links that work in both places."""

import posixpath
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parent.parent
# From a path in the checkout to a path on the site.
OUTSIDE = {"README.md": "index.md", "bench/README.md": "maintainers/benchmarks.md"}
RELATIVE_LINK = re.compile(r"(?<=\]\()[\w./-]+\.(?:md|png)(?=[#)])")
# doctest needs these, and a reader does not.
BLANK_LINE_MARK = re.compile(r"^<BLANKLINE>$", re.MULTILINE)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for source, page in OUTSIDE.items():
        files.append(File.generated(config, page, abs_src_path=str(ROOT / source)))
    return files


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    here = page.file.src_uri
    source = next((path for path, shown in OUTSIDE.items() if shown == here), f"docs/{here}")

    def on_site(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(source), link[0]))
        return posixpath.relpath(
            OUTSIDE.get(target, target.removeprefix("docs/")), posixpath.dirname(here) or "."
        )

    return BLANK_LINE_MARK.sub("", RELATIVE_LINK.sub(on_site, markdown))
