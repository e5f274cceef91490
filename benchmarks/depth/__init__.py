"""The measurements of docs/benchmarks.md. Run `python -m benchmarks.depth --help`."""
