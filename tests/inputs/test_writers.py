import csv

import numpy as np
import pytest
import scipy.io

import mhc_core as mhc
from mhc_core.inputs import writers
from tests.inputs.helpers import dense, edges_of

NAMES = ["<b>", "$x_1", "=1+1", "'=x", "-1", "+a", "@b", "#tag", "%", "a,b", 'q"q', "a;b", "x\ny", "Zoë", "北京", "NA",
         "007", "7", "source", "target", "it's", "(a", "b)", "{c}", "a\tb", "graph ["]  # fmt: skip


@pytest.mark.parametrize("write", [writers.edge_list, writers.matrix_market])
def test_a_graph_reads_back_equal(saved, write):
    rng = np.random.default_rng(0)
    for _ in range(150):
        n = rng.integers(1, 8)
        names = rng.choice(NAMES, n, replace=False).tolist()
        upper = np.triu(10 ** rng.uniform(-12, 12, (n, n)) * (rng.random((n, n)) < 0.4), 1)
        graph = mhc.read_graph(saved(write(upper + upper.T, names)))
        assert sorted(graph.names) == sorted(names)
        assert edges_of(graph) == {tuple(sorted((names[i], names[j]))): upper[i, j] for i, j in np.argwhere(upper)}


def test_a_matrix_reads_back_equal_here_and_in_scipy(saved):
    rng = np.random.default_rng(1)
    for shape in rng.integers(1, 5, (30, 2)):
        matrix = rng.normal(size=shape) * (rng.random(shape) < 0.6)
        path = saved(writers.matrix_market(matrix), "m.mtx")
        assert dense(mhc.read_matrix(path)) == dense(scipy.io.mmread(path, spmatrix=False)) == matrix.tolist()


def test_no_cell_is_a_formula():
    text = writers.edge_list(1 - np.eye(len(NAMES)), NAMES).decode("utf-8-sig")
    assert not any(cell[0] in "=+-@" for row in csv.reader(text.splitlines(keepends=True)) for cell in row)


def test_names_must_tell_the_vertices_apart():
    with pytest.raises(ValueError, match="2 different"):
        writers.edge_list([[0, 1], [1, 0]], [1, "1"])


def test_a_file_is_replaced_only_when_asked(tmp_path):
    path = tmp_path / "result.csv"
    writers.save(path, b"first")
    with pytest.raises(FileExistsError, match="exists already"):
        writers.save(path, b"second")
    assert path.read_bytes() == b"first"
    writers.save(path, b"third", overwrite=True)
    assert path.read_bytes() == b"third" and list(tmp_path.iterdir()) == [path]
