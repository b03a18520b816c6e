"""Turn each student's attempts and their results into one row of the table."""

from collections import defaultdict
from dataclasses import dataclass, field

from marking.download import File
from marking.editions import choose_numbers
from marking.file_names import id_key, split_attempt, stem
from marking.processes import Job
from marking.questions import answer_names, tested_questions
from marking.result import Result
from marking.statements import functions_text, statements_of
from marking.students import Student, attempt_order, written_id


@dataclass(frozen=True)
class Attempt:
    """A notebook that can be marked."""

    file: File
    job: Job
    notes: tuple[str, ...]


@dataclass
class Row:
    """One student's marks. A question that is left empty is missing from `scores`."""

    student: str
    name: str = ""
    scores: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    feedback: str = ""
    file: File | None = None  # the attempt that counted

    @property
    def total(self) -> float | None:
        """The sum of the automatic marks, if none of them is left empty."""
        if len(self.scores) < len(tested_questions()):
            return None
        return sum(self.scores.values())


def attempts_of(student: Student) -> list[Attempt]:
    """Return the student's notebooks on this coursework, from the first to the last."""
    files = [file for file in student.files if _is_coursework(file)]
    if len(files) > 1:  # The blank hand-out may have been sent along.
        files = [file for file in files if written_id(file) or _functions(file)] or files
    attempts = []
    for file in sorted(files, key=attempt_order):
        if file.notebook:
            choice = choose_numbers(student, file.notebook)
            job = Job(file.content, choice.student_id, choice.edition, choice.other_editions)
            attempts.append(Attempt(file, job, choice.notes))
    return attempts


def _is_coursework(file: File) -> bool:
    cells = file.notebook.cells if file.notebook else ()
    return any(name in cell.source for cell in cells for name in answer_names())


def _functions(file: File) -> str:
    return functions_text(answer_names(), statements_of(file.notebook)) if file.notebook else ""


def row_of(student: Student, attempts: list[Attempt], results: dict[Job, Result]) -> Row:
    """Return the row in which the last attempt counts."""
    row = Row(student.id, student.name, notes=student.notes.copy())
    unusable = [file for file in student.files if all(file is not each.file for each in attempts)]
    if not attempts:
        reasons = [_why_unusable(file) for file in unusable] or ["nothing was handed in"]
        row.notes.append(f"not marked: {', '.join(reasons)}")
        return row

    *earlier, last = attempts
    result = results[last.job]
    written = written_id(last.file)
    if id_key(written) == id_key(row.student) and len(written) > len(row.student):
        row.student = written  # The class list has lost the id's leading zeros.
    row.file = last.file
    row.scores = result.scores.copy()
    if earlier:
        others = [f"{each.file.path} {_outcome(results[each.job])}" for each in earlier]
        row.notes.append(f"{len(attempts)} attempts: {last.file.path} counted, {', '.join(others)}")
    for attempt in earlier:
        if not _is_before(attempt.file, last.file):
            _keep_what_agrees(row, results[attempt.job], attempt.file)
    for file in unusable:
        if attempt_order(file) > attempt_order(last.file):
            row.notes.append(f"left out {_why_unusable(file)}, which was handed in later")
        elif not file.is_stray:
            row.notes.append(f"left out {_why_unusable(file)}")
    row.notes += [*last.notes, *result.notes]
    row.feedback = "\n\n".join([*result.feedback, *last.notes, *result.notes]) + "\n"
    return row


def _why_unusable(file: File) -> str:
    if file.is_stray:
        return f"{file.path} (not a notebook)"
    return f"{file.path} ({file.fault or 'it holds no answers'})"


def _outcome(result: Result) -> str:
    if not result.scores:
        return "could not be marked"
    total = f"would get {sum(result.scores.values()):g}"
    if len(result.scores) < len(tested_questions()):
        return f"{total} on {' '.join(result.scores)}"
    return total


def _is_before(first: File, second: File) -> bool:
    """Say whether the names show this order. One upload may hold `draft` and `final`."""
    bases = {split_attempt(stem(file.parts[-1]))[0].casefold() for file in (first, second)}
    earlier, later = attempt_order(first), attempt_order(second)
    are_stamped_alike = bool(earlier[0]) == bool(later[0])  # A file sent by email has no stamp.
    return len(bases) == 1 and are_stamped_alike and earlier < later


def _keep_what_agrees(row: Row, other: Result, file: File) -> None:
    differing = [name for name, score in row.scores.items() if other.scores.get(name) != score]
    for name in differing:
        del row.scores[name]
    if differing:
        row.notes.append(
            f"{' '.join(differing)} left empty: {file.path} gets other marks, and the names do "
            "not show which attempt is the last; remove the one that should not count"
        )


def note_copies(rows: list[Row]) -> None:
    """Note the students whose functions differ only in comments and layout."""
    by_functions = defaultdict(list)
    for row in rows:
        if row.file and any(row.scores.values()):
            by_functions[_functions(row.file)].append(row)
    by_functions.pop("", None)
    for group in by_functions.values():
        for row in group:
            twins = [other.student for other in group if other is not row]
            more = f" and {len(twins) - 5} more" if len(twins) > 5 else ""
            if twins:
                row.notes.append(f"the same functions as {', '.join(twins[:5])}{more}")
