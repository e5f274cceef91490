"""`qubitize verify`: checks a saved walk."""

import argparse

from qubitize.cli.summary import print_summary, print_verdict

HELP = "check a saved walk, gate by gate, against the Hamiltonian saved with it"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="a walk written by compile --save or by qubitize.save_walk")


def run(args: argparse.Namespace) -> int:
    from qubitize.outputs import load_walk

    compiled = load_walk(args.file)
    print_summary(compiled)
    print_verdict(compiled)
    return 0
