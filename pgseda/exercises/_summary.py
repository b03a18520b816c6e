"""The list of solved exercises, for one lesson or for the whole course."""

from typing import TYPE_CHECKING

from pgseda._lessons import delivered_lessons
from pgseda._progress import in_notebook
from pgseda.exercises._output import MARKS, headline, say
from pgseda.exercises.checking.grading import NOT_STARTED, SOLVED
from pgseda.exercises.lessons.catalog import LESSONS, exercises_of, group_of, groups, parts
from pgseda.exercises.saved_work.folder import PROGRAM_FILE, saved_work
from pgseda.exercises.saved_work.progress_file import Progress

if TYPE_CHECKING:
    from IPython.display import DisplayHandle

_displays: dict[str | None, "DisplayHandle"] = {}  # by group; None stands for the whole course


def show_summary(group: str | None) -> None:
    """Show the list of a group, or of the course. In a notebook, keep it for later updates."""
    text = _summary(group)
    if not in_notebook():
        say(text)
        return
    from IPython.display import display

    _displays[group] = display({"text/plain": text}, raw=True, display_id=True)


def update_summaries(group: str) -> None:
    """Bring up to date the lists in the notebook that include this group."""
    for shown in (group, None):
        if shown in _displays:
            _displays[shown].update({"text/plain": _summary(shown)}, raw=True)


def _summary(group: str | None) -> str:
    stored = saved_work().stored()
    if group is None:
        return _course_summary(stored)
    return _group_summary(group, stored)


def _group_summary(group: str, stored: Progress) -> str:
    statuses = _statuses(group, stored)
    lines = [_score(_title(group), statuses)]
    for number, status in statuses.items():
        line = f"  {headline(number, status)}"
        if status != SOLVED and stored["exercises"].get(number) == SOLVED:
            line += " (your earlier answer is kept)"
        lines.append(line)
    return "\n".join(lines)


def _course_summary(stored: Progress) -> str:
    course: dict[str, str] = {}
    group_lines = []
    listed = _groups_in_hand(stored)
    for group in listed:
        statuses = _statuses(group, stored)
        course |= statuses
        marks = " ".join(MARKS[status] for status in statuses.values())
        group_lines.append(f"  {_score(_title(group), statuses)}   {marks}")
    title = "The course" if listed == groups() else "Your lessons"
    return "\n".join([_score(title, course), *group_lines, _state_of_program(stored)])


def _groups_in_hand(stored: Progress) -> list[str]:
    """Leave out the lessons that the student has neither been given nor tried."""
    delivered = delivered_lessons(saved_work().folder)
    if not delivered:  # `pgseda lab` did not make this folder
        return groups()
    tried = {group_of(number) for number in stored["exercises"] | saved_work().latest}
    withheld = LESSONS.keys() - delivered - tried
    return [group for group in groups() if group not in withheld]


def _state_of_program(stored: Progress) -> str:
    missing = [number for number in parts() if number not in stored["parts"]]
    if missing:
        return f"Your {PROGRAM_FILE} still needs {', '.join(missing)}."
    return f"Your {PROGRAM_FILE} has all its parts."


def _statuses(group: str, stored: Progress) -> dict[str, str]:
    """Return each exercise's status. What this kernel saw comes before what is stored."""
    known = stored["exercises"] | saved_work().latest
    return {number: known.get(number, NOT_STARTED) for number in exercises_of(group)}


def _title(group: str) -> str:
    if group.isdecimal():
        return f"Lesson {int(group):02}"
    return group


def _score(title: str, statuses: dict[str, str]) -> str:
    solved = list(statuses.values()).count(SOLVED)
    return f"{title}: {solved} of {len(statuses)} solved"
