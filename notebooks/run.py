"""Executes the notebooks. A cell that raises, or that writes to standard error, is a failure.

With --save, stores the outputs in place. The picture of a cell tagged "image:NAME" is then also
written to docs/images/NAME.png. Needs the extras `notebooks` and `google`.
"""

import argparse
import base64
import pathlib
import sys
import tempfile
import time

import nbclient
import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

from qubitize.outputs.files import write_atomically

FOLDER = pathlib.Path(__file__).resolve().parent
IMAGES = FOLDER.parent / "docs" / "images"


def executed(path: pathlib.Path) -> nbformat.NotebookNode:
    """The notebook with fresh outputs, from a kernel of this Python in an empty folder."""
    notebook = nbformat.read(path, as_version=4)
    kernel = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = nbclient.NotebookClient(
        notebook, km=kernel, timeout=1200, record_timing=False, coalesce_streams=True
    )
    with tempfile.TemporaryDirectory() as scratch:
        if sys.platform != "win32":
            kernel.transport, kernel.ip = "ipc", f"{scratch}/kernel"  # It then opens no port.
        client.execute(cwd=scratch, cleanup_kc=True)
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            if output.get("name") == "stderr":
                sys.exit(f"{path.name} wrote to standard error:\n{output.text}")
    return notebook


def save(notebook: nbformat.NotebookNode, path: pathlib.Path) -> None:
    for cell in notebook.cells:
        for tag in cell.metadata.get("tags", ()):
            if tag.startswith("image:"):
                picture = base64.b64decode(cell.outputs[-1].data["image/png"])
                write_atomically(IMAGES / f"{tag.removeprefix('image:')}.png", picture)
    write_atomically(path, f"{nbformat.writes(notebook)}\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=pathlib.Path, help="the default is all")
    parser.add_argument("--save", action="store_true", help="store the outputs and the pictures")
    args = parser.parse_args()
    for path in args.notebooks or sorted(FOLDER.glob("*.ipynb")):
        start = time.perf_counter()
        notebook = executed(path)
        if args.save:
            save(notebook, path)
        print(f"{path.name}: {time.perf_counter() - start:.0f} s", flush=True)


if __name__ == "__main__":
    main()
