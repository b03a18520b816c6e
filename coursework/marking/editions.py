"""Decide which numbers a notebook was answered for: those of which id, in which edition."""

import re
from dataclasses import dataclass

from marking.file_names import id_key
from marking.notebook import Notebook
from marking.statements import statements_of, typed_numbers
from marking.students import Student

FIRST_EDITION = "1"  # Its notebook has no stamp.
STAMP = 'This is edition "{}" of the coursework.'
_PRINTS_THE_SHOP = re.compile(r"(\s|#.*\n)*print\(mine\.by_hand\)")
_STAMP = re.compile(STAMP.format("(.*?)"))


@dataclass(frozen=True)
class Choice:
    """The numbers to mark on. Without a `student_id`, the personal questions stay empty.

    `other_editions` are those that the notebook does not rule out.
    """

    student_id: str = ""
    edition: str = ""
    notes: tuple[str, ...] = ()
    other_editions: tuple[str, ...] = ()


def choose_numbers(student: Student, notebook: Notebook) -> Choice:
    """Choose the id and the edition, or say why that cannot be done."""
    if student.doubt:
        return _uncertain(student.doubt)
    written = notebook.written_ids
    others = [each for each in written if id_key(each) != id_key(student.id)]
    notes = [f"the notebook's student_id is {each!r}" for each in dict.fromkeys(others)]
    if others and not student.plain:
        return _uncertain(f"the id is {student.id!r}, but {notes[-1]}")
    # 0012345 and 12345 are one student, who had the numbers of the spelling that they typed.
    student_id = written[-1] if written and written[-1] not in others else _as_named(student)

    editions = _editions_to_try(notebook)
    shown = _shops_shown(notebook)
    if shown:
        editions = [
            edition
            for edition in editions
            if any(_shop(each, edition) in shown for each in [student_id, *others])
        ]
    if not editions:
        return _uncertain(
            f"the saved output shows a shop that {student_id!r} has in no known edition"
        )
    edition, *other_editions = _best_fits(editions, student_id, notebook)
    return Choice(student_id, edition, tuple(notes), tuple(other_editions))


def _as_named(student: Student) -> str:
    """Return the id with any leading zeros that a file's name has, and the class list has lost."""
    numbers = re.findall(r"\d+", " ".join(file.path for file in student.files))
    spellings = [each for each in numbers if id_key(each) == id_key(student.id)]
    return max([student.id, *spellings], key=len)


def _uncertain(reason: str) -> Choice:
    return Choice(notes=(f"the personal questions are left empty: {reason}",))


def _editions_to_try(notebook: Notebook) -> list[str]:
    """List the notebook's own edition first. Its `blocking_shop.py` may have been another's."""
    from blocking_shop import EDITION  # not at the top, since importing it adds exercises

    stamps = [stamp for cell in notebook.cells for stamp in _STAMP.findall(cell.source)]
    return list(dict.fromkeys([*stamps, FIRST_EDITION, EDITION]))


def _shop(student_id: str, edition: str) -> list[str]:
    from blocking_shop import numbers_for

    return [str(time) for time in numbers_for(student_id, edition).by_hand.flat]


def _shops_shown(notebook: Notebook) -> list[list[str]]:
    """Return question 1's shop as the student saw it, if the notebook was saved with it."""
    shops = []
    for cell in notebook.code:
        if _PRINTS_THE_SHOP.match(cell.source) and cell.outputs:
            matrix = re.match(r"\[\[[\d\s\[\]]*?\]\]", cell.outputs[0].text)
            if matrix:
                shops.append(re.findall(r"\d+", matrix[0]))
    return shops


def _best_fits(editions: list[str], student_id: str, notebook: Notebook) -> list[str]:
    """Return the one edition to which the typed answers clearly belong, or else all of them."""
    from hidden_tests import personal_answers

    if len(editions) == 1:
        return editions
    typed = typed_numbers(statements_of(notebook))

    def right_answers(edition: str) -> int:
        answers = personal_answers(student_id, edition)
        return sum(typed.get(name) == value for name, value in answers.items())

    best = max(editions, key=right_answers)
    return [best] if right_answers(best) >= 2 else editions  # One can be right by chance.
