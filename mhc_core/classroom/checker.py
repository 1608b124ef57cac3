"""Marks a student's function: not attempted, returned nothing, wrong (with a hint), or right."""

import copy
import inspect
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, Literal, NamedTuple

import numpy as np

Function = Callable[..., Any]

LARGEST_PRINTED = 20


class Verdict(NamedTuple):
    status: Literal["not attempted", "returned nothing", "wrong", "right"]
    message: str


@dataclass(frozen=True)
class Exercise:
    """One exercise.

    Attributes
    ----------
    cases
        Yields a tuple of arguments for each trial, the smallest first.
    reference
        A right answer. The names of its parameters are used in messages.
    hint
        Said of a wrong answer that is none of the usual mistakes.
    mistakes
        What to say, and the wrong function to say it of.
    judge
        For an exercise with many right answers: `judge(answer, *arguments)` returns None, or what is wrong.
    """

    cases: Callable[[], Iterable[tuple[Any, ...]]]
    reference: Function
    hint: str
    mistakes: Mapping[str, Function] = field(default_factory=dict)
    judge: Callable[..., str | None] | None = None

    def mark(self, function: Function) -> Verdict:
        cases = list(self.cases())
        for arguments in cases:
            given = f"With {self._describe(arguments)}"
            try:
                answer = _call(function, arguments)
            except NotImplementedError:
                return Verdict("not attempted", "not attempted yet.")
            except Exception as error:
                raised = f"{type(error).__name__}: {error}"
                return Verdict("wrong", f"not yet. {given}\nyour function raised {raised}\nHint: {self.hint}")
            if answer is None:
                return Verdict("returned nothing", "your function returned nothing. Is a `return` missing?")
            if fault := self._fault(answer, arguments):
                hint = self._diagnose(function, cases)
                return Verdict("wrong", f"not yet. {given}\nyou returned {_brief(answer)}\n{fault}\nHint: {hint}")
        return Verdict("right", f"right, on all {len(cases)} trials.")

    def _fault(self, answer: Any, arguments: tuple[Any, ...]) -> str | None:
        if self.judge is None:
            expected = _call(self.reference, arguments)
            return None if _agree(answer, expected) else _correction(answer, expected)
        try:
            return self.judge(answer, *copy.deepcopy(arguments))
        except (TypeError, ValueError, IndexError):
            return f"but it should look like {_brief(_call(self.reference, arguments))}"

    def _diagnose(self, function: Function, cases: list[tuple[Any, ...]]) -> str:
        """The advice for the usual mistake that behaves like `function` on every trial, or else the hint."""
        answers = [_outcome(function, arguments) for arguments in cases]
        for advice, mistake in self.mistakes.items():
            if all(_agree(answer, _outcome(mistake, case)) for answer, case in zip(answers, cases, strict=True)):
                return advice
        return self.hint

    def _describe(self, arguments: tuple[Any, ...]) -> str:
        names = inspect.signature(self.reference).parameters
        return ", ".join(f"{name} = {_brief(value)}" for name, value in zip(names, arguments, strict=False))


def _call(function: Function, arguments: tuple[Any, ...]) -> Any:
    # A student's overflow is reported as a wrong value, and their edits to an argument harm no later trial.
    with np.errstate(all="ignore"):
        return function(*copy.deepcopy(arguments))


def _outcome(function: Function, arguments: tuple[Any, ...]) -> Any:
    try:
        return _call(function, arguments)
    except Exception:
        return np.nan


def _agree(answer: Any, expected: Any) -> bool:
    if isinstance(expected, tuple):
        parts = answer if isinstance(answer, tuple | list) or np.ndim(answer) else ()
        return len(parts) == len(expected) and all(map(_agree, parts, expected))
    try:
        answer, expected = np.asarray(answer), np.asarray(expected)
        return answer.shape == expected.shape and np.allclose(answer, expected, 1e-7, 1e-9, equal_nan=True)
    except (TypeError, ValueError):
        return False


def _correction(answer: Any, expected: Any) -> str:
    """What the answer should be; or, for an array too large to print, its first wrong entry."""
    if isinstance(answer, np.ndarray) and isinstance(expected, np.ndarray) and answer.shape == expected.shape:
        for place in np.ndindex(expected.shape) if expected.size > LARGEST_PRINTED else ():
            if not _agree(answer[place], expected[place]):
                return f"but its entry {list(place)} is {_brief(answer[place])}, not {_brief(expected[place])}"
    return f"but it should be {_brief(expected)}"


def _brief(value: Any) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(_brief, value))})"
    if isinstance(value, np.ndarray):
        if value.size > LARGEST_PRINTED:
            return f"an array of shape {value.shape}"
        return " ".join(np.array2string(value, precision=4, separator=", ", suppress_small=True).split())
    if isinstance(value, float):
        return f"{value:.8g}"
    return getattr(value, "__name__", str(value))[:200]


def find_exercise(number: str) -> Exercise:
    """The exercise with a number such as "3.2"."""
    if parts := re.fullmatch(r"(\d+)\.\d+", str(number)):
        try:
            return import_module(f"mhc_core.classroom.exercises.lesson{int(parts[1]):02}").EXERCISES[str(number)]
        except (ModuleNotFoundError, KeyError):
            pass
    raise ValueError(f'There is no exercise {number!r}; pass its number as in check("3.2", my_function).')


def check(number: str, function: Function) -> None:
    """Try `function` as the answer to an exercise, and print what came of it."""
    if not callable(function):
        raise TypeError(f"check needs the function itself, but got {_brief(function)}; leave off the brackets.")
    print(f"Exercise {number}: {find_exercise(number).mark(function).message}")
