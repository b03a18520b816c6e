"""The command `mark`, from the download to the table."""

import itertools
from contextlib import closing
from pathlib import Path

from marking.class_list import read_class_list
from marking.download import files_in
from marking.page import write_page
from marking.processes import Job, kept_result, run_jobs
from marking.result import Result
from marking.rows import Row, attempts_of, note_copies, row_of
from marking.students import find_students, ids_in_use
from marking.tables import write_csv, write_feedback, write_workbook


def mark(
    download: Path,
    table: Path,
    seconds: float,
    workers: int,
    class_list: Path | None = None,
    id_column: str | None = None,
) -> None:
    """Mark a folder or a zip, and write the tables, the page and the feedback beside `table`."""
    if table.suffix.lower() in (".xlsx", ".html"):
        table = table.with_suffix(".csv")
    if table.exists():
        raise ValueError(f"{table} exists already. Move it, or name another file with --out.")
    files = files_in(download)
    if all(file.is_stray for file in files):
        raise ValueError(f"{download} holds no notebook. Name the folder or zip of submissions.")
    people = read_class_list(class_list, ids_in_use(files), id_column) if class_list else []
    students, strays = find_students(files, people)
    for file in strays:
        _say(f"Left out, because it is not a notebook: {file.path}")

    attempts = [attempts_of(student) for student in students]
    paths = {attempt.job: attempt.file.path for attempt in itertools.chain(*attempts)}
    results = _results(paths, table.with_name(f"{table.stem}-cache"), seconds, workers)
    rows = [row_of(*pair, results) for pair in zip(students, attempts, strict=True)]
    note_copies(rows)
    _write(rows, table)


def _results(paths: dict[Job, str], cache: Path, seconds: float, workers: int) -> dict[Job, Result]:
    cache.mkdir(parents=True, exist_ok=True)
    results = {job: result for job in paths if (result := kept_result(job, cache))}
    if results:
        _say(f"{len(results)} of {len(paths)} notebooks were marked by an earlier run.")
    _say("Marking runs the students' code with your rights. See coursework/README.md.")
    waiting = [job for job in paths if job not in results]
    with closing(run_jobs(waiting, cache, seconds, workers)) as finished:
        for job, result in finished:
            results[job] = result
            marks = " ".join(f"{name}={score:g}" for name, score in result.scores.items())
            _say(f"[{len(results)}/{len(paths)}] {paths[job]}: {marks or 'not marked'}")
    return results


def _write(rows: list[Row], table: Path) -> None:
    feedback = table.with_name(f"{table.stem}-feedback")
    page = table.with_suffix(".html")
    workbook = table.with_suffix(".xlsx")
    numbers = itertools.count(2)
    while workbook.exists():  # It may hold marks that the instructor has typed.
        workbook = table.with_name(f"{table.stem}-{next(numbers)}.xlsx")
    write_feedback(rows, feedback)
    write_page(rows, page)
    write_workbook(rows, workbook)
    write_csv(rows, table)  # last, so that the same command resumes until everything is written

    incomplete = sum(row.total is None for row in rows)
    _say(f"\nStudents: {len(rows)}. With empty marks: {incomplete}. Read the notes.")
    _say(f"  Grade book:          {workbook} and {table}")
    _say(f"  Questions 6 and 7:   {page}")
    _say(f"  Students' feedback:  {feedback}")


def _say(text: str) -> None:
    """Print a line that may hold a student's file name, which must not steer the terminal."""
    shown = "".join(each if each.isprintable() or each == "\n" else "?" for each in text)
    print(shown, flush=True)
