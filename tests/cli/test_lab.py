import http.client
import json
import os
import re
import signal
import subprocess
import sys
from urllib.parse import urlsplit

import pytest

from pgseda import data_path
from pgseda._files import lessons_path
from pgseda.cli import lab, main
from pgseda.cli._lessons import RECORD


@pytest.fixture
def release(tmp_path, monkeypatch):
    """Install a made-up version of the course, and run `pgseda lab` on the student's folder."""
    source = tmp_path / "installed"
    source.mkdir()
    monkeypatch.setattr(lab, "lessons_path", lambda: source)
    monkeypatch.setattr(lab, "data_path", lambda: tmp_path / "no-data")

    def release(**lessons):
        for name, text in lessons.items():
            (source / f"{name}.ipynb").write_text(text)
        assert main(["lab", str(tmp_path / "mine"), "--copy-only"]) == 0
        return {path.stem: path.read_text() for path in (tmp_path / "mine").glob("*.ipynb")}

    return release


@pytest.fixture
def mine(tmp_path):
    return tmp_path / "mine"


def test_the_real_lessons_and_data_arrive(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["lab", "--copy-only"]) == 0
    copy = tmp_path / "pgseda-lessons"
    assert (copy / "00_start_here.ipynb").exists()
    for lesson in lessons_path().glob("*.ipynb"):
        assert (copy / lesson.name).read_bytes() == lesson.read_bytes()
    assert (copy / "data/taillard.csv").read_bytes() == data_path("taillard.csv").read_bytes()

    monkeypatch.chdir(copy)
    assert main(["lab", "--copy-only"]) == 0
    assert not (copy / "pgseda-lessons").exists()


def test_running_again_keeps_the_work_and_adds_nothing(release, mine):
    release(a="1", b="1")
    (mine / "a.ipynb").write_text("my work")
    assert release() == {"a": "my work", "b": "1"}


def test_an_upgrade_updates_the_untouched_and_goes_beside_the_changed(release, mine, capsys):
    release(a="1", b="1")
    (mine / "a.ipynb").write_text("my work")
    upgraded = {"a": "my work", "a.new": "2", "b": "2", "c": "2"}
    assert release(a="2", b="2", c="2") == upgraded
    assert "Kept your a.ipynb. The new version is beside it: a.new.ipynb" in capsys.readouterr().out
    assert release() == upgraded
    assert release(a="3") == upgraded | {"a.new": "3"}


def test_work_in_the_new_version_is_kept_too(release, mine):
    release(a="1")
    (mine / "a.ipynb").write_text("my work")
    release(a="2")
    (mine / "a.new.ipynb").write_text("more work")
    assert release() == {"a": "my work", "a.new": "more work"}
    assert release(a="3") == {"a": "my work", "a.new": "more work", "a.new2": "3"}


def test_a_deleted_lesson_comes_back_but_a_declined_new_version_does_not(release, mine):
    release(a="1", b="1")
    (mine / "a.ipynb").write_text("my work")
    release(a="2")
    (mine / "a.new.ipynb").unlink()
    (mine / "b.ipynb").unlink()
    assert release() == {"a": "my work", "b": "1"}


@pytest.mark.parametrize("record", [b"", b"[1]", b"\xff{", b'{"a.ipynb": null}'])
def test_a_damaged_record_loses_no_work(record, release, mine):
    release(a="1", b="1")
    (mine / "a.ipynb").write_text("my work")
    (mine / RECORD).write_bytes(record)
    assert release() == {"a": "my work", "a.new": "1", "b": "1"}
    assert release(b="2")["b"] == "2"


def test_a_file_that_was_there_first_is_the_student_s(release, mine):
    mine.mkdir()
    (mine / "a.ipynb").write_text("my own")
    assert release(a="1") == {"a": "my own", "a.new": "1"}


def test_the_originals_are_opened_in_place(release, tmp_path):
    release(a="1")
    assert main(["lab", str(tmp_path / "installed"), "--copy-only"]) == 0
    assert [path.name for path in (tmp_path / "installed").iterdir()] == ["a.ipynb"]


def test_a_hub_user_gets_no_second_server(release, mine, monkeypatch):
    release(a="1")
    served = []
    monkeypatch.setattr(lab, "_serve", lambda *args, **_: served.append(args))
    monkeypatch.setenv("JUPYTERHUB_USER", "student")
    assert (main(["lab", str(mine)]), served) == (0, [])
    monkeypatch.delenv("JUPYTERHUB_USER")
    assert (main(["lab", str(mine)]), served) == (0, [(mine.resolve(), "a.ipynb", 8888)])


def test_a_file_is_no_folder(mine, capsys):
    mine.write_text("notes")
    assert main(["lab", str(mine)]) == 2
    assert "is a file" in capsys.readouterr().err
    assert mine.read_text() == "notes"


def get(address, path):
    connection = http.client.HTTPConnection(address.hostname, address.port, timeout=300)
    try:
        connection.request("GET", path)
        response = connection.getresponse()
        return response.status, response.read()
    finally:
        connection.close()


@pytest.mark.skipif(os.name != "posix", reason="Windows cannot send Ctrl-C to one process")
def test_the_server_is_local_needs_its_token_and_stops_on_ctrl_c(tmp_path):
    runtime = tmp_path / "runtime"
    ours = {"JUPYTER_RUNTIME_DIR": str(runtime), "JUPYTER_CONFIG_DIR": str(tmp_path / "config")}
    with subprocess.Popen(
        [
            sys.executable,
            "-m",
            "pgseda",
            "lab",
            tmp_path / "my lessons",
            "--no-browser",
            "--port=0",
        ],
        env={key: value for key, value in os.environ.items() if "JUPYTER" not in key} | ours,
        stdout=subprocess.PIPE,
        text=True,
    ) as server:
        try:
            address = urlsplit(next(line for line in server.stdout if "http" in line).strip())
            assert address.path == "/lab/tree/00_start_here.ipynb"
            assert re.fullmatch(r"token=\w{32,}", address.query)
            assert get(address, f"{address.path}?{address.query}")[0] == 200
            lesson = "/api/contents/00_start_here.ipynb"
            assert get(address, lesson)[0] == 403
            assert json.loads(get(address, f"{lesson}?{address.query}")[1])["type"] == "notebook"
            (info,) = runtime.glob("jpserver-*.json")
            assert json.loads(info.read_bytes())["hostname"] == "127.0.0.1"
            server.send_signal(signal.SIGINT)
            assert server.wait(timeout=120) == 0
        finally:
            server.kill()
