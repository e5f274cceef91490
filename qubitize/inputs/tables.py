"""Pauli lists in columns: CSV in its dialects, and `label coefficient` lines."""

import csv
import itertools
import re
from typing import NamedTuple

from qubitize.errors import HamiltonianError
from qubitize.hamiltonian import Hamiltonian
from qubitize.inputs import limits
from qubitize.inputs.labels import DENSE, INDEXED, from_labels, is_label
from qubitize.inputs.options import Options
from qubitize.inputs.terms import shorten, with_note
from qubitize.inputs.text import numbered_lines, parse_number

COEFFICIENT_NAME = re.compile(r"(?!.*(abs|imag))(.*(coef|weight|value|real|amplitude).*|c|re)")
IMAGINARY_NAME = re.compile(r".*imag.*|(.*[\W_])?im([\W_].*)?")

_SPACES = " "
_LABEL_FIRST = re.compile(
    rf"({INDEXED}|IDENTITY|{DENSE}|\[[^\]]*+\])(?:\s*+[:=]\s*+|\s++)(\S++)(?:\s++(\S++))?",
    re.IGNORECASE,
)


class _Columns(NamedTuple):
    label: int
    real: int
    imaginary: int | None


def find_delimiter(line: str) -> str | None:
    """What divides `line` into a Pauli string and numbers, or None if it is no row of a table."""
    for delimiter in (";", "\t", "|", ",", _SPACES):
        cells = _split(line, delimiter)
        if any(map(_is_number, cells)) and any(map(is_label, cells)):
            others = [c for c in cells if not _is_number(c) and not is_label(c)]
            if delimiter in ";|," or (not any(re.search(r"[\d+*-]", c) for c in others)):
                return delimiter
    return None


def read_table(text: str, delimiter: str, header: str | None, options: Options) -> Hamiltonian:
    """Reads rows of a label and a coefficient. `header` is the line above them, if any."""
    lines = list(itertools.islice(numbered_lines(text), limits.MAX_TERMS + 1))
    limits.check_limit("terms", len(lines), limits.MAX_TERMS)
    raw = text.split("\n") if delimiter == "\t" else None
    # With tabs, an empty first cell is leading white space.
    rows = [(n, _split(raw[n - 1] if raw else line, delimiter)) for n, line in lines]
    rows = [(n, cells) for n, cells in rows if any(cells)]
    if delimiter == _SPACES and len(rows) == 1 and re.search(r"[^:=\s]\s+[+-]", lines[0][1]):
        raise HamiltonianError(
            f"Line {rows[0][0]}: {shorten(lines[0][1])!r} may be one term or a sum of two. "
            "Put the coefficient first, or a space after the sign."
        )
    names = _split(header, delimiter) if header and delimiter != _SPACES else []
    columns, skipped = _find_columns(rows, [name.lower() for name in names])
    width = max(columns.label, columns.real, columns.imaginary or 0) + 1
    comma = _has_decimal_commas(rows, columns, delimiter)
    terms = []
    for number, cells in rows:
        spare = [c for i, c in enumerate(cells) if c and i not in columns and i not in skipped]
        if len(cells) < width or spare or not is_label(cells[columns.label]):
            raise HamiltonianError(
                f"Line {number}: {shorten(delimiter.join(cells))!r} is not a Pauli string and its "
                f"coefficient in the columns of line {rows[0][0]}. Start a comment with #."
            )
        if not cells[columns.label] and number == rows[-1][0]:
            raise HamiltonianError(
                f"Line {number}: the last row has no label, so it may be a total or cut short. "
                "If it is the constant, label it I."
            )
        coefficient = _number(cells[columns.real], comma, number)
        if columns.imaginary is not None:
            coefficient += 1j * _number(cells[columns.imaginary] or "0", comma, number)
        terms.append((cells[columns.label], coefficient))
    hamiltonian = from_labels(terms, options)
    if unread := [names[i] for i in skipped if i < len(names) and names[i]]:
        return with_note(hamiltonian, f"Columns not read: {shorten(', '.join(unread))}.")
    return hamiltonian


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == _SPACES:
        match = _LABEL_FIRST.fullmatch(line.strip())
        cells = [cell for cell in match.groups() if cell] if match else []
        return cells if cells and all(map(_is_number, cells[1:])) else [line]
    if '"' not in line:
        return [cell.strip().strip("'") for cell in line.split(delimiter)]
    try:
        row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [line]
    # An open quote would swallow the rest of the line in silence.
    return [line] if line.count('"') % 2 else [cell.strip() for cell in row]


def _is_number(cell: str) -> bool:
    return (
        parse_number(re.sub(r"(?<=\d)[.,' ](?=\d{3}[.,])", "", cell).replace(",", ".")) is not None
    )


def _find_columns(
    rows: list[tuple[int, list[str]]], names: list[str]
) -> tuple[_Columns, list[int]]:
    """The columns to read, and those that a header or a row count shows to be something else."""
    line, first = rows[0]
    numeric = [i for i, cell in enumerate(first) if _is_number(cell)]
    labelled = [
        i
        for i, cell in enumerate(first)
        if is_label(cell) and any(row[i] for _, row in rows[:3] if i < len(row))
    ]
    named = len(names) > max(numeric + labelled) and sum(map(bool, names)) > 1
    real = [i for i in numeric if named and COEFFICIENT_NAME.fullmatch(names[i])]
    imaginary = [i for i in numeric if named and IMAGINARY_NAME.fullmatch(names[i])]
    skipped = [i for i in range(len(names)) if named and i not in numeric + labelled]
    if len(labelled) == 1 and len(real) == 1 and len(imaginary) <= 1 and real != imaginary:
        skipped += [i for i in numeric if i not in real + imaginary]
        return _Columns(labelled[0], real[0], imaginary[0] if imaginary else None), skipped
    if labelled and len(numeric) > 1 and numeric[0] < labelled[0] < numeric[1]:
        counts = [row[numeric[0]] if numeric[0] < len(row) else "" for _, row in rows]
        if any(counts == [str(i + start) for i in range(len(rows))] for start in (0, 1)):
            skipped.append(numeric.pop(0))
    is_pair = len(numeric) == 2 and numeric[1] == numeric[0] + 1 and not named
    if len(labelled) != 1 or not (len(numeric) == 1 or is_pair):
        raise HamiltonianError(
            f"Line {line}: cannot tell which columns hold the Pauli string and its coefficient. "
            "Keep one column of labels, and name the other 'coefficient' in a header."
        )
    return _Columns(labelled[0], numeric[0], numeric[1] if is_pair else None), skipped


def _has_decimal_commas(
    rows: list[tuple[int, list[str]]], columns: _Columns, delimiter: str
) -> bool:
    cells = [(n, row[i]) for n, row in rows for i in columns[1:] if i is not None and i < len(row)]
    commas = [(n, cell) for n, cell in cells if "," in cell]
    if not commas:
        return False
    grouped = all(re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", cell) for _, cell in commas)
    if any("." in cell for _, cell in cells) or (grouped and delimiter != ";"):
        raise HamiltonianError(
            f"Line {commas[0][0]}: the comma in {shorten(commas[0][1])} may mark decimals or "
            "thousands. Use one decimal mark throughout, and no separator of thousands."
        )
    return True


def _number(cell: str, decimal_comma: bool, line: int) -> complex:
    number = parse_number(cell.replace(",", ".") if decimal_comma else cell)
    if number is None:
        raise HamiltonianError(f"Line {line}: the coefficient {shorten(cell)!r} is not a number.")
    return number
