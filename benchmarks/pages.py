"""Writes measured tables into the pages of the manual."""

import pathlib
import re
from collections.abc import Sequence

from qubitize.outputs.files import write_atomically

DOCS = pathlib.Path(__file__).parents[1] / "docs"


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def fill(name: str, text: str) -> None:
    """Puts the text in the marked part of the page with this file name."""
    marked = re.compile(r"(?<=<!-- measured -->\n).*(?=<!-- end -->)", re.DOTALL)
    write_atomically(DOCS / name, marked.sub(f"\n{text}\n\n", (DOCS / name).read_text("utf-8")))
