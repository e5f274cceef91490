"""`qubitize compare`: what each encoding and baseline costs."""

from __future__ import annotations

import argparse
import contextlib
import os
import sys
from typing import Any

from qubitize.cli import options
from qubitize.errors import OptionError

HELP = "compare the encodings and the baselines for a Hamiltonian on one or more devices"
_FORMATS = ("table", "csv", "json", "html")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_hamiltonian_arguments(parser)
    add = parser.add_argument_group("rows (repeat an option, or use commas)").add_argument
    listed: dict[str, Any] = {"action": "extend", "type": _split}
    add(
        "--device",
        **listed,
        metavar="NAME",
        help="grid (default), tree or all-to-all, sized to fit; a fixed grid such as grid-6x8; "
        "or Google's rainbow, weber or willow_pink",
    )
    add(
        "--encoding",
        **listed,
        metavar="NAME",
        help="default, unary, tree, fenwick, grid, banded, binary, poulin, trotter (default: all)",
    )
    add(
        "--gadget",
        **listed,
        metavar="NAME",
        help="symmetric, antisymmetric or givens (default: all)",
    )
    add(
        "--max-qubits",
        action="extend",
        type=_whole_numbers,
        metavar="N",
        help="the limit of a banded row (default: the fewest qubits, and one limit above)",
    )
    add = parser.add_argument_group("compiling").add_argument
    add("--routecqc", action="store_true", help="add our walks as Cirq's RouteCQC routes them")
    add(
        "--precision",
        type=float,
        default=1e-3,
        metavar="ENERGY",
        help="the target for walk steps, total depth and T count (default: 0.001)",
    )
    add("--seed", type=int, default=0, metavar="N", help="seeds every random choice (default: 0)")
    add("--effort", type=float, default=1.0, metavar="X", help="scales the search (default: 1)")
    add("--jobs", type=int, metavar="N", help="processes to use (default: the cores, if that pays)")
    add = parser.add_argument_group("output").add_argument
    add("--format", choices=_FORMATS, help="the default is the suffix of --output, or else table")
    add("--output", metavar="FILE", help="write to this file, not to standard output")


def run(args: argparse.Namespace) -> int:
    _check(args)
    from qubitize.outputs.files import write_atomically
    from qubitize.report import sweep
    from qubitize.report.running import LocalPool

    hamiltonian = options.hamiltonian_from(args)
    devices = {
        name: options.device_from(argparse.Namespace(device=name))
        for name in args.device or ["grid"]
    }
    with LocalPool(args.jobs) if args.jobs else contextlib.nullcontext() as executor:
        report = sweep(
            {args.hamiltonian: hamiltonian},
            devices,
            encodings=args.encoding,
            gadgets=args.gadget,
            max_qubits=args.max_qubits,
            routecqc=args.routecqc,
            precision=args.precision,
            seed=args.seed,
            effort=args.effort,
            executor=executor,
        )
    suffix = os.path.splitext(args.output or "")[1][1:].lower()
    writers = {"csv": report.to_csv, "json": report.to_json, "html": report.to_html}
    writer = writers.get(args.format or suffix)
    text = writer() if writer else f"{report}\n"
    if args.output is None:
        sys.stdout.write(text)
    else:
        write_atomically(args.output, text)
        print(f"Wrote {args.output}")
    return 0


def _check(args: argparse.Namespace) -> None:
    """Finds mistakes before the long work, not after it."""
    if args.jobs is not None and not 1 <= args.jobs <= 1024:
        raise OptionError(f"--jobs must be from 1 to 1024, not {args.jobs}.")
    if args.output is None:
        return
    target = os.path.realpath(os.path.expanduser(args.output))
    if os.path.isdir(target) or not os.access(os.path.dirname(target), os.W_OK):
        raise OptionError(f"Cannot write {args.output}. Name a file in a folder that is writable.")
    if os.path.exists(target) and target == os.path.realpath(os.path.expanduser(args.hamiltonian)):
        raise OptionError(f"--output {args.output} would overwrite the input. Name another file.")


def _split(text: str) -> list[str]:
    return [part.strip() for part in text.split(",")]


def _whole_numbers(text: str) -> list[int]:
    try:
        return [int(part) for part in _split(text)]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number") from None
