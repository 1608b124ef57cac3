import numpy as np
import pytest

from mhc_core.classroom import check
from mhc_core.classroom.checker import Exercise

LARGEST = Exercise(
    cases=lambda: [(np.array([1.0, 2.0]),), (np.array([-3.0, 2.0]),)],
    reference=lambda x: np.abs(x).max(),
    hint="Think of the norm.",
    mistakes={"Negative entries count too.": lambda x: x.max()},
)


def stub(x):
    raise NotImplementedError


def destructive(x):
    answer = np.abs(x).max()
    x[:] = 0
    return answer


@pytest.mark.parametrize(
    ("function", "status", "words"),
    [
        (stub, "not attempted", ["not attempted yet"]),
        (lambda x: None, "returned nothing", ["return"]),
        (max, "wrong", ["x = [-3., 2.]", "returned 2", "should be 3", "Negative entries count too."]),
        (lambda x: np.abs(x), "wrong", ["x = [1., 2.]", "Think of the norm."]),
        (lambda x: x[5], "wrong", ["IndexError"]),
        (lambda x: np.exp(1000 * x[1]), "wrong", ["returned inf"]),
        (destructive, "right", ["all 2 trials"]),
    ],
)
def test_the_four_verdicts(function, status, words):
    verdict = LARGEST.mark(function)
    assert verdict.status == status
    assert all(word in verdict.message for word in words), verdict.message


def test_a_large_wrong_array_has_its_first_wrong_entry_named():
    exercise = Exercise(lambda: [(6,)], lambda n: np.eye(n), "Ones on the diagonal.")
    assert "entry [0, 1] is 1, not 0" in exercise.mark(lambda n: np.ones((n, n))).message


@pytest.mark.parametrize("number", ["99.1", "one", 7])
def test_an_unknown_exercise_is_named(number):
    with pytest.raises(ValueError, match="There is no exercise"):
        check(number, stub)
