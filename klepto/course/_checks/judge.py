"""Comparing a student's answer with the package's, and with the results of known slips."""

import copy
import io
import textwrap
import traceback
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from klepto._support.limits import Floats
from klepto.foraging import Foraging

Formula = Callable[..., Any]

PENCIL_TOLERANCE = 0.01
DRAWS = 2000
STANDARD_ERRORS = 5  # wide enough that luck should not fail a right simulator
_MOST_RANDOM_CALLS = 20_000  # in one run; a right answer needs under a hundred

USED_T_A = (
    "It looks as if you used t_a for the fight time. A fight lasts t_a / 2 on average, "
    "and fight_time is that mean already."
)
MISSED_TWO = (
    "A factor of two is missing: it is as if fights were half as long. A fight takes up two "
    "animals and has one winner, and the papers' t_a is twice fight_time."
)
NOT_A_RATE = "You have used a mean time as if it were a rate. The rate is one over the mean time."
_DOTS_LEFT = "not yet. Some dots are still to be filled in."
_FACTORS = {
    2: "You are out by a factor of two: look for a half that is missing.",
    0.5: "You are out by a factor of two: look for a two that is missing.",
    100: "Give a fraction, not a percentage.",
}
# Words in Python's own message, and what they mean to a beginner.
_PYTHON_SLIPS = {
    "for ^": "Python writes a power as **, not ^.",
    "bitwise_xor": "Python writes a power as **, not ^.",
    "interpreted as an integer": "A whole number is needed: / gives a decimal, and // does not.",
}


@dataclass(frozen=True)
class Exercise:
    """`right` and each of `slips` take the arguments in each of `cases`."""

    right: Formula
    cases: Sequence[tuple[Any, ...]]
    hint: str
    slips: dict[str, Formula] = field(default_factory=dict)
    pencil: bool = False
    """The answer is one number, worked out by hand for the only case."""
    returns: str = "one number"
    margin: float = 1e-9
    random: bool = False
    """The answer takes a generator too, and returns a pair. `right` gives its `moments`."""


@dataclass(frozen=True)
class Verdict:
    """What a check found. It is true only for a right answer."""

    right: bool
    message: str

    def __bool__(self) -> bool:
        return self.right

    def _ipython_display_(self) -> None:
        """The message has been printed, so a notebook need show nothing more."""


class _Unusable(Exception):
    """The answer gave nothing to compare. The message says why."""


def moments(pairs: Any) -> Floats:
    """For each pair (x, y): x, y and their squares, whose means a random answer must match."""
    pairs = np.asarray(pairs, dtype=float)
    return np.concatenate([pairs, pairs**2], axis=-1)


def fight_slips(right: Formula) -> dict[str, Formula]:
    """The two ways to confuse the mean length of a fight with t_a, which is twice as long."""

    def scale(value: Any, factor: float) -> Any:
        if isinstance(value, Foraging):
            return value.replace(fight_time=factor * value.fight_time)
        if isinstance(value, dict):
            return value | {"fight_time": factor * value["fight_time"]}
        return value

    return {
        USED_T_A: lambda *case: right(*(scale(value, 2) for value in case)),
        MISSED_TWO: lambda *case: right(*(scale(value, 0.5) for value in case)),
    }


def judge(exercise: Exercise, answer: Any) -> Verdict:
    """Try an answer on every case. Nothing that the answer raises gets out."""
    wanted = [np.asarray(exercise.right(*case), dtype=float) for case in exercise.cases]
    try:
        seen = [
            _observe(exercise, answer, case, value)
            for case, value in zip(exercise.cases, wanted, strict=True)
        ]
    except _Unusable as problem:
        return Verdict(False, _wrap(str(problem)))

    def agree(values: Sequence[Any]) -> list[bool]:
        pairs = zip(seen, values, strict=True)
        return [bool(np.all(abs(found - value) <= margin)) for (found, margin), value in pairs]

    if all(agreed := agree(wanted)):
        return Verdict(True, "correct.")
    slips = {
        advice: [slip(*case) for case in exercise.cases] for advice, slip in exercise.slips.items()
    }
    if not exercise.random:
        slips |= {advice: [factor * w for w in wanted] for factor, advice in _FACTORS.items()}
    if advice := next((text for text, values in slips.items() if all(agree(values))), None):
        return Verdict(False, _wrap(f"not right. {advice}"))
    first = agreed.index(False)
    found = seen[first][0]
    if exercise.pencil:
        detail = f"{found:.4g} is too {'high' if found > wanted[first] else 'low'}."
        if abs(found / wanted[first] - 1) < 5 * PENCIL_TOLERANCE:
            detail += " If you rounded on the way, keep more figures."
    elif all(np.array_equal(found, other) for other, _ in seen):
        detail = "Every trial gives the same result. Use the function's own arguments."
    else:
        gives = "averages" if exercise.random else "gives"
        shown = _listed(found[:2] if exercise.random else found)
        detail = f"{_call_text(answer, exercise.cases[first])} {gives} {shown}."
        if any(agreed):
            detail += f" It does pass {sum(agreed)} of the {len(agreed)} trials."
    return Verdict(False, _wrap(f"not right. {detail} {exercise.hint}"))


def _observe(exercise: Exercise, answer: Any, case: Any, wanted: Floats) -> tuple[Floats, Any]:
    """What the answer gives in one case, and how far from right that may be."""
    if answer is None or answer is Ellipsis:
        raise _Unusable("not yet. Put your answer in place of the three dots.")
    if exercise.pencil:
        found = _numbers(answer, (), exercise.returns)
        if not np.isfinite(found):
            raise _Unusable(f"not right. The answer is an ordinary number, not {found}.")
        return found, PENCIL_TOLERANCE * abs(found)
    if not callable(answer):
        raise _Unusable("not right. Give check the function itself, with no brackets after it.")
    if not exercise.random:
        found = _result(exercise, answer, case, wanted.shape)
        return found, exercise.margin + 1e-6 * abs(found)
    stream = np.random.PCG64(0)
    with redirect_stdout(io.StringIO()):  # a print left in for debugging would fill the page
        pairs = [_result(exercise, answer, case, (2,), _Rationed(stream)) for _ in range(DRAWS)]
    sample = moments(pairs)
    if (sample == sample[0]).all():
        raise _Unusable(
            "not right. Every call gives the same result. Draw from the rng that you are given, "
            "and do not seed a new one inside the function."
        )
    return sample.mean(axis=0), STANDARD_ERRORS * sample.std(axis=0) / np.sqrt(DRAWS)


def _result(
    exercise: Exercise, answer: Formula, case: Any, shape: tuple[int, ...], *more: Any
) -> Floats:
    """Call the student's function once, on a copy of the case that it is free to change."""
    try:
        value = answer(*copy.deepcopy(case), *more)
    except _Unusable:
        raise
    except Exception as error:
        if isinstance(error, NotImplementedError) or "ellipsis" in str(error).lower():
            raise _Unusable(_DOTS_LEFT) from None
        said = f"{type(error).__name__}: {str(error).rstrip('.')}."
        if isinstance(error, ValueError | ArithmeticError):  # a fault of method, not of typing
            said += f" {exercise.hint}"
        said += "".join(f" {advice}" for words, advice in _PYTHON_SLIPS.items() if words in said)
        if not (frames := traceback.extract_tb(error.__traceback__)[1:]):
            said += " Keep the arguments of the def line as they were given."
        elif frames[0].line:
            said += f" Look at the line: {frames[0].line}"
        raise _Unusable(f"not right. {_call_text(answer, case)} raised {said}") from None
    numbers = _numbers(value, shape, exercise.returns)
    if not np.isfinite(numbers).all():
        raise _Unusable(
            f"not right. {_call_text(answer, case)} gives {_listed(numbers)}. Look for a division "
            f"by zero, or the root of a negative number. {exercise.hint}"
        )
    return numbers


def _numbers(value: Any, shape: tuple[int, ...], returns: str) -> Floats:
    several = isinstance(value, tuple | list) or (isinstance(value, np.ndarray) and value.ndim)
    if any(part is Ellipsis for part in (value if several else [value])):
        raise _Unusable(_DOTS_LEFT)
    if value is None:
        raise _Unusable("not yet. Your function gives nothing back: it needs a return line.")
    with suppress(TypeError, ValueError, OverflowError):
        numbers = np.asarray(value)
        if numbers.dtype.kind in "iufO" and numbers.shape == shape:
            return numbers.astype(float)
    got = f"an array of shape {value.shape}" if isinstance(value, np.ndarray) else f"{value!r:.80}"
    raise _Unusable(f"not right. The check needs {returns}, and got {got}.")


class _Rationed(np.random.Generator):
    """A random generator that stops a simulation whose clock never reaches the end."""

    _calls = 0

    def __getattribute__(self, name: str) -> Any:
        if not name.startswith("_"):
            self._calls += 1
            if self._calls > _MOST_RANDOM_CALLS:
                raise _Unusable("not right. Your loop does not end. Add each wait to the clock.")
        return super().__getattribute__(name)


def _call_text(answer: Any, case: Any) -> str:
    def text(value: Any) -> str:
        if isinstance(value, np.ndarray):
            return f"[{_listed(value)}]" if value.ndim == 1 else f"an array of shape {value.shape}"
        return repr(value) if isinstance(value, str) else str(value)

    return f"{getattr(answer, '__name__', 'function')}({', '.join(map(text, case))})"


def _listed(numbers: Floats) -> str:
    return ", ".join(f"{number:.4g}" for number in numbers.flat)


def _wrap(message: str) -> str:
    return textwrap.fill(message, 76, subsequent_indent="  ", break_on_hyphens=False)
