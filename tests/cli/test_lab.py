import hashlib
import http.client
import json
import os
import re
import signal
import subprocess
import sys
from urllib.parse import urlsplit

import nbformat
import pytest
from nbconvert.preprocessors import ClearOutputPreprocessor

from pgseda import data_path
from pgseda._files import lessons_path
from pgseda._lessons import CHOICE, RECORD
from pgseda.cli import lab, main
from tools.lessons import links


@pytest.fixture
def release(tmp_path, monkeypatch):
    """Install a made-up version of the course, and run `pgseda lab` on the student's folder."""
    source = tmp_path / "installed"
    source.mkdir()
    monkeypatch.setattr(lab, "lessons_path", lambda: source)
    monkeypatch.setattr(lab, "data_path", lambda: tmp_path / "no-data")

    def release(*options, **lessons):
        for name, text in lessons.items():
            cell = {"cell_type": "markdown", "source": [text]}
            (source / f"{name}.ipynb").write_text(json.dumps({"cells": [cell]}))
        assert main(["lab", str(tmp_path / "mine"), "--copy-only", *options]) == 0
        return {path.stem: text_of(path) for path in (tmp_path / "mine").glob("*.ipynb")}

    return release


def text_of(path):
    """The text of a made-up lesson, or whatever the student wrote over it."""
    text = path.read_text("utf-8")
    return json.loads(text)["cells"][0]["source"][0] if text.startswith("{") else text


def copy(folder, *options):
    """Deliver the real course, and return the start of each notebook's name."""
    assert main(["lab", str(folder), "--copy-only", *options]) == 0
    return sorted(path.name[:2] for path in folder.glob("*.ipynb"))


@pytest.fixture
def mine(tmp_path):
    return tmp_path / "mine"


def test_the_real_lessons_arrive_without_outputs_and_with_the_data(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["lab", "--copy-only"]) == 0
    copy = tmp_path / "pgseda-lessons"
    assert (copy / "00_start_here.ipynb").exists()
    for lesson in lessons_path().glob("*.ipynb"):
        original, delivered = (nbformat.read(path, 4) for path in (lesson, copy / lesson.name))
        nbformat.validate(delivered)
        assert any(cell.get("outputs") for cell in original.cells)
        assert delivered == ClearOutputPreprocessor().preprocess(original, {})[0]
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


def test_a_copy_that_was_delivered_with_outputs_upgrades(mine):
    """The first release copied each lesson byte for byte, and recorded its SHA-256."""
    mine.mkdir()
    lessons = sorted(lessons_path().glob("*.ipynb"))[:2]
    record = {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in lessons}
    (mine / RECORD).write_text(json.dumps(record))
    untouched, changed = (mine / path.name for path in lessons)
    untouched.write_bytes(lessons[0].read_bytes())
    changed.write_bytes(work := lessons[1].read_bytes().replace(b"return ...", b"return 42"))

    assert copy(mine) == copy(mine)
    assert changed.read_bytes() == work
    (new,) = mine.glob("*.new*")
    assert new.name == f"{changed.stem}.new.ipynb"
    assert b"output_type" not in untouched.read_bytes() + new.read_bytes()


def test_a_part_is_remembered_and_can_grow(mine, capsys):
    assert copy(mine, "--lessons", "0-2") == ["00", "01", "02"]
    assert "part of the course: 0, 1, 2." in capsys.readouterr().out
    (mine / "01_the_flow_shop.ipynb").unlink()
    assert copy(mine) == ["00", "01", "02"]
    assert copy(mine, "--lessons", "04, A1") == ["00", "01", "02", "04", "a1"]
    assert copy(mine, "--lessons", "0") == copy(mine) == ["00", "01", "02", "04", "a1"]
    for lesson in mine.glob("*.ipynb"):
        assert all((mine / target).exists() for target in links(lesson))
    assert len(copy(mine, "--lessons", "all")) == len(list(lessons_path().glob("*.ipynb")))


def test_a_part_gets_no_lesson_of_a_later_release_but_the_whole_course_does(release):
    assert release("--lessons", "a", a="1", b="1") == {"a": "1"}
    assert release(a="2", c="1") == {"a": "2"}
    assert release("--lessons", "all").keys() == {"a", "b", "c"}
    assert release(d="1").keys() == {"a", "b", "c", "d"}


def test_a_part_removes_nothing_from_a_full_folder(release, mine):
    release(a="1", b="1", c="1")
    (mine / "b.ipynb").write_text("my work")
    (mine / "c.ipynb").unlink()
    assert release("--lessons", "a") == release() == {"a": "1", "b": "my work"}


def test_links_come_alive_with_their_lesson_and_cause_no_second_copy(release, mine):
    link, plain = "See [C](c.ipynb#top).", "See C (handed out separately)."
    assert release("--lessons", "a-b", a=link, b=link + "!", c="1") == {
        "a": plain,
        "b": plain + "!",
    }
    (mine / "b.ipynb").write_text("my work")
    assert release("--lessons", "c") == release() == {"a": link, "b": "my work", "c": "1"}
    assert release(b="2")["b.new"] == "2"


@pytest.mark.parametrize("wanted", ["", "99", "0-", "5-0", "1-2-3", "0..5", "0.5", "1,,2", "six"])
def test_a_wrong_choice_is_explained_and_writes_nothing(wanted, mine, capsys):
    assert main(["lab", str(mine), "--copy-only", "--lessons", wanted]) == 2
    assert re.search("--lessons 0-5|Write 0-5", capsys.readouterr().err)
    assert not mine.exists()


@pytest.mark.filterwarnings("default")
@pytest.mark.parametrize("damage", [b"", b"\xff", b"z"])
def test_a_damaged_choice_hands_out_nothing_more(damage, release, mine, capsys):
    release("--lessons", "a", a="1", b="1", c="1")
    (mine / CHOICE).write_bytes(damage)
    assert release() == {"a": "1"}
    assert "is damaged" in capsys.readouterr().err
    assert release("--lessons", "b") == release() == {"a": "1", "b": "1"}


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


def test_a_file_is_not_a_folder(mine, capsys):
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
