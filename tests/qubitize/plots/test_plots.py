import cirq
import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

import qubitize
from qubitize import plots
from qubitize.paper import Encoding


def drawn(figure, label):
    (artist,) = (a for a in figure.axes[0].get_children() if str(a.get_label()).startswith(label))
    return artist


@pytest.fixture(scope="module")
def report():
    encodings = ["default", "banded", "binary", "trotter"]
    return qubitize.sweep(["h2", "ising-3"], "all-to-all", encodings=encodings)


@pytest.mark.parametrize("encoding", [None, "grid"])
def test_device_map_puts_qubits_where_they_are(encoding):
    compiled = qubitize.compile_for_device("h2", qubitize.grid_device(5, 6), encoding=encoding)
    figure = plots.device_map(compiled)
    places = [[qubit.col, -qubit.row] for qubit in compiled.system_qubits]
    assert drawn(figure, "system").get_offsets().tolist() == places
    segments = drawn(figure, "encoding's tree" if encoding else "Givens tree").get_segments()
    tree = nx.Graph([cirq.GridQubit(-int(y), int(x)) for x, y in ends] for ends in segments)
    assert nx.is_tree(tree)
    assert set(tree) == set(compiled.register_qubits)
    assert all(compiled.device_graph.has_edge(*edge) for edge in tree.edges)


@pytest.mark.parametrize("device", ["tree", "all-to-all", nx.cycle_graph(cirq.LineQubit.range(13))])
@pytest.mark.parametrize(
    ("source", "encoding"), [("-0.7 * Z0", None), ("ising-3", "fenwick"), ("ising-3", "binary")]
)
def test_every_qubit_has_a_place_of_its_own(device, source, encoding):
    compiled = qubitize.compile_for_device(source, device, encoding=encoding)
    figure = plots.device_map(compiled)
    points = [drawn(figure, role).get_offsets() for role in ("system", "register")]
    assert len(np.unique(np.concatenate(points), axis=0)) == sum(map(len, points))
    assert len(points[0]) == len(compiled.system_qubits)


def test_encoding_tree_marks_the_sets_of_the_papers_figure():
    axes = plots.encoding_tree(Encoding.tree(15), flip=13, update=5).axes[0]
    number_at = {text.get_position(): int(text.get_text()) + 1 for text in axes.texts}
    sets = [
        sorted(number_at[tuple(point)] for point in dots.get_offsets())
        for dots in axes.collections
        if len(dots.get_offsets()) == 3
    ]
    assert sets == [[6, 7, 15], [10, 13, 14]]


@pytest.mark.parametrize("encoding", [Encoding.unary(1), Encoding.fenwick(1000)])
def test_encoding_tree_renders_at_any_size(encoding):
    assert plots.encoding_tree(encoding)._repr_png_()[0].startswith(b"\x89PNG")


def test_scaling_has_a_line_for_each_method_beside_the_guides(report):
    figure = plots.depth_scaling(report)
    rows = sorted((r for r in report.rows if r.method == "binary"), key=lambda row: row.terms)
    assert drawn(figure, "binary").get_xydata().tolist() == [
        [row.terms, row.two_qubit_depth] for row in rows
    ]
    assert len(drawn(figure, "banded").get_xdata()) == 2
    (axes,) = figure.axes
    assert [text.get_text() for text in axes.texts] == ["log Λ", "√Λ", "Λ"]
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "log")


def test_bars_are_the_stages(report):
    select, reflection, _ = plots.depth_by_stage(report).axes[0].containers
    rows = [row for row in report.rows if row.hamiltonian == "h2"]
    assert list(select.datavalues) == [row.select_depth or 0 for row in rows]
    assert list(reflection.datavalues) == [row.reflection_depth or 0 for row in rows]


def test_the_trade_runs_from_the_default_through_banding_to_binary(report):
    mine = Figure()
    assert plots.qubits_against_depth(report, total=True, figure=mine) is mine
    rows = [row for row in report.rows if row.hamiltonian == "h2" and not row.approximate]
    ladder = mine.axes[0].lines[0].get_xydata().tolist()
    assert sorted(ladder) == sorted([row.qubits, row.total_depth] for row in rows)


def test_bad_arguments(report):
    binary = qubitize.compile_for_device("h2", "all-to-all", encoding="binary")
    empty = qubitize.compare("h2", qubitize.grid_device(2, 2), encodings="default")
    for message, draw in {
        "compile_for_device": lambda: plots.device_map(report),
        "compare or sweep": lambda: plots.depth_scaling(binary),
        "no tree": lambda: plots.encoding_tree(binary),
        "0 to 2": lambda: plots.encoding_tree(Encoding.tree(3), flip=3),
        "see why": lambda: plots.depth_by_stage(empty),
        "not a figure": lambda: plots.device_map(binary, figure=1),
    }.items():
        with pytest.raises(qubitize.OptionError, match=message):
            draw()
