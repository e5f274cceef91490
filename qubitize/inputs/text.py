"""Text as people save it, brought to one form before any reader sees it."""

import re
from collections.abc import Iterator


def numbered_lines(text: str, first: int = 1) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, stripped, each with its number."""
    number, position = first, 0
    for match in re.finditer(r"\S[^\n]*", text):
        number += text.count("\n", position, match.start())
        position = match.start()
        yield number, match[0].rstrip()
