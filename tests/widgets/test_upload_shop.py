"""The upload without a browser: options, notes and what is kept."""

import datetime

import ipywidgets as ui
import traitlets

import pgseda
from pgseda import widgets
from tests.widgets.test_widgets import STRICT, control, find, picture, texts

pytestmark = STRICT


def upload(panel, name, text):
    (chooser,) = find(panel, ui.FileUpload)
    content, now = memoryview(text.encode()), datetime.datetime.now(datetime.UTC)
    if chooser.has_trait("_counter"):  # ipywidgets 7
        chooser.metadata, chooser.data = [{"name": name, "size": len(content)}], [bytes(content)]
        chooser._counter += 1
        return
    chooser.value = [
        {"name": name, "type": "", "size": len(content), "content": content, "last_modified": now}
    ]


def notes(panel):
    return panel.children[-1].value


def test_it_starts_on_the_workshop():
    panel, workshop = widgets.upload_shop(), pgseda.read_instance(pgseda.data_path("workshop.xlsx"))
    assert (panel.shop.times == workshop.times).all()
    assert texts(panel, "time") == [str(time) for time in workshop.times.flat]
    assert notes(panel) == ""


def test_an_option_settles_a_doubt_and_does_not_carry_over_to_the_next_file():
    panel = widgets.upload_shop()
    upload(panel, "a.csv", "7,5\n4,9\n8,6\n")
    assert "assumed that the rows are jobs" in notes(panel)
    assert "--rows" not in notes(panel)
    control(panel, "rows").value = "machines"
    assert panel.shop.times.tolist() == [[7, 4, 8], [5, 9, 6]]
    assert notes(panel) == ""
    upload(panel, "b.csv", "job,saw,drill\nshelf,4,9\nstool,8,6\n")
    assert (panel.shop.job_names, control(panel, "rows").value) == (("shelf", "stool"), "auto")


def test_an_error_is_text_and_keeps_the_last_shop():
    panel = widgets.upload_shop()
    upload(panel, "<i>.csv", "job,saw,drill\nshelf,4,9\nstool,8,<u>\ndesk,3,2\n")
    assert "&lt;i&gt;.csv" in notes(panel)
    assert "<u>" not in notes(panel)
    assert panel.shop.name == "workshop"
    assert texts(panel, "time") == []
    assert "still workshop" in picture(panel).get("aria-label")


def test_the_dict_that_ipywidgets_7_gives_is_read(monkeypatch):
    class OldFileUpload(ui.Button):
        value = traitlets.Dict()

    monkeypatch.setattr(ui, "FileUpload", OldFileUpload)
    panel = widgets.upload_shop()
    file = {"metadata": {"name": "old.csv"}, "content": b"job,saw,drill\nshelf,4,9\nstool,8,6\n"}
    control(panel, "Upload").value = {"old.csv": file}
    assert (panel.shop.name, panel.shop.times.tolist()) == ("old", [[4, 9], [8, 6]])


def test_a_large_shop_shows_its_corner():
    panel, shop = widgets.upload_shop(), pgseda.taillard("ta051")
    upload(panel, "big.txt", "\n".join(" ".join(map(str, row)) for row in shop.times))
    assert panel.shop.name == "ta051"
    assert texts(panel, "time") == [str(time) for time in shop.times[:12, :7].flat]


def test_an_error_tells_the_new_file_from_the_last_shop():
    panel = widgets.upload_shop()
    start = "the processing times of our workshop in the north hall"
    upload(panel, f"{start}, May.csv", "job,saw,drill\nshelf,4,9\nstool,8,1\ndesk,3,2\n")
    upload(panel, f"{start}, June.csv", "job,saw,drill\nshelf,4,9\nstool,8,?\ndesk,3,2\n")
    sentence = picture(panel).get("aria-label")
    assert "June.csv was not read" in sentence
    assert sentence.endswith("May.")
