"""What strict nbval cannot see in a stored lesson."""

import ast
import re

import pytest

from mhc_core.classroom.checker import find_exercise
from tests.course import LESSONS, WIDGET_VIEW, code_cells, read

each_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)


@each_lesson
def test_stored_lesson_is_executed_clean_and_illustrated(path):
    notebook = read(path)
    cells = code_cells(notebook)
    outputs = [output for cell in cells for output in cell.outputs]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert "widgets" not in notebook.metadata
    assert not any(WIDGET_VIEW in output.get("data", {}) for output in outputs)
    assert not any(output.output_type == "error" or output.get("name") == "stderr" for output in outputs)
    pictures = [output for output in outputs if "image/png" in output.get("data", {})]
    assert pictures and all(picture.metadata["image/png"]["alt"] for picture in pictures)


@each_lesson
def test_no_cell_opts_out_of_nbval(path):
    for cell in code_cells(read(path)):
        assert "NBVAL_" not in cell.source
        assert set(cell.metadata.get("tags", [])) <= {"timed"}


def definitions(cells):
    """The imports and functions of some cells, without running the lesson."""
    kinds = ast.Import | ast.ImportFrom | ast.FunctionDef
    nodes = [node for cell in cells for node in ast.parse(cell.source).body if isinstance(node, kinds)]
    namespace = {}
    exec(compile(ast.Module(nodes, []), "lesson", "exec"), namespace)
    return namespace


def exercises(path):
    """Each exercise's number, its stub, and the solution folded in the cell that follows."""
    cells = read(path).cells
    for index, cell in enumerate(cells):
        if cell.cell_type == "code" and (call := re.search(r'check\("([\d.]+)", (\w+)\)', cell.source)):
            number, name = call.groups()
            namespace = definitions(c for c in cells[: index + 1] if c.cell_type == "code")
            stub = namespace[name]
            folded = re.search(r"Solution</summary>\n\n.*?```python\n(.*?)```", cells[index + 1].source, re.S)
            exec(folded[1], namespace)
            yield number, stub, namespace[name]


@each_lesson
def test_solutions_are_accepted_and_wrong_answers_refused(path):
    found = list(exercises(path))
    lesson = int(path.name[:2])
    assert [number for number, _, _ in found] == [f"{lesson}.{k + 1}" for k in range(len(found))]
    assert len(found) >= (1 if lesson == 0 else 3)
    for number, stub, solution in found:
        exercise = find_exercise(number)
        assert exercise.mark(stub).status == "not attempted", number
        assert (verdict := exercise.mark(solution)).status == "right", f"{number}: {verdict.message}"
        assert exercise.mark(lambda *arguments: "42").status == "wrong", number
        assert exercise.mistakes, number
        for advice, mistake in exercise.mistakes.items():
            verdict = exercise.mark(mistake)
            assert verdict.status == "wrong" and advice in verdict.message, f"{number}: {advice}"
