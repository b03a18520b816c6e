"""A results file that a spreadsheet holds open. Only Windows enforces that, so it is imitated."""

from pathlib import Path

import pytest

from pgseda import compare, read_results
from pgseda.experiment.store import StudyStore

STUDY = {"instances": "ta001", "algorithms": "umda", "runs": 6, "evaluations": 300, "workers": 1}


class Spreadsheet:
    """Refuses writers as Windows does, and acts just before given runs are stored."""

    def __init__(self, path, monkeypatch):
        self.path, self.holding, self.before_run = path, False, {}
        real_open, real_add = Path.open, StudyStore.add

        def open_unless_held(file, mode="r", *arguments, **options):
            if self.holding and file == path and "r" not in mode:
                raise PermissionError(13, "Permission denied", str(file))
            return real_open(file, mode, *arguments, **options)

        def add(store, row):
            self.before_run.pop(row.run, lambda: None)()
            real_add(store, row)

        monkeypatch.setattr(Path, "open", open_unless_held)
        monkeypatch.setattr(StudyStore, "add", add)

    def open(self):
        self.holding = True

    def close(self):
        self.holding = False

    def save_and_close(self):
        self.close()
        self.path.write_bytes(self.path.read_bytes().replace(b"\n", b"\r\n").rstrip())


@pytest.fixture
def spreadsheet(tmp_path, monkeypatch):
    return Spreadsheet(tmp_path / "r.csv", monkeypatch)


def assert_holds_each_run_once(path, results):
    stored = read_results(path)
    assert list(stored.run) == list(range(6))
    assert list(stored.cost) == list(results.cost)
    assert list(stored.seconds) == list(results.seconds)  # so no run was made again
    assert len(path.read_bytes().splitlines()) == 1 + 6
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("ending", ["close", "save_and_close"])
def test_a_study_goes_on_and_catches_up_when_the_file_is_free(spreadsheet, ending):
    spreadsheet.before_run = {1: spreadsheet.open, 4: getattr(spreadsheet, ending)}
    with pytest.warns(UserWarning, match="open in a spreadsheet") as caught:
        results = compare(**STUDY, out=spreadsheet.path)
    assert len(caught) == 1
    assert_holds_each_run_once(spreadsheet.path, results)


@pytest.mark.parametrize("crash_while_moving", [False, True])
def test_runs_that_wait_at_the_end_are_moved_in_by_the_next_study(spreadsheet, crash_while_moving):
    path = spreadsheet.path
    spreadsheet.before_run = {2: spreadsheet.open}
    with pytest.warns(UserWarning, match="r.csv.pgseda-waiting"):
        results = compare(**STUDY, out=path)
    assert (len(results), len(read_results(path))) == (6, 2)

    with pytest.raises(PermissionError, match="Close it if it is open in a spreadsheet"):
        compare(**STUDY, out=path)

    spreadsheet.close()
    if crash_while_moving:
        first_waiting = Path(f"{path}.pgseda-waiting").read_bytes().splitlines(keepends=True)[1]
        path.write_bytes(path.read_bytes() + first_waiting)
    compare(**STUDY, out=path)
    assert_holds_each_run_once(path, results)
