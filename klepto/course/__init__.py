"""The self-checks of the course's exercises."""

from klepto._support.limits import nearest
from klepto.course._checks import lessons_1_to_3, lessons_4_to_6
from klepto.course._checks.judge import Verdict, judge

__all__ = ["check"]

_EXERCISES = lessons_1_to_3.EXERCISES | lessons_4_to_6.EXERCISES


def check(exercise: str, answer: object) -> Verdict:
    """Print whether an answer is right, wrong or not yet written, and name a known slip.

    Parameters
    ----------
    exercise
        The exercise's number, such as ``"2.3"``, or that of a part, such as ``"1.1a"``.
    answer
        A number or a function, as the exercise asks. ``...`` stands for unfinished work.

    Returns
    -------
    Verdict
        True only for a right answer, so that ``if check(...)`` can guard the next step.
    """
    if (name := str(exercise)) not in _EXERCISES:
        raise ValueError(f"No exercise {name!r} has a check. {nearest(name, _EXERCISES)}")
    verdict = judge(_EXERCISES[name], answer)
    print(f"Exercise {name}: {verdict.message}")
    return verdict
