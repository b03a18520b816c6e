"""The upload without a browser: options, notes and what is kept."""

import datetime

import ipywidgets as ui
import pytest

import pgseda
from pgseda import widgets
from tests.widgets.test_widgets import control, find, picture, texts

pytestmark = pytest.mark.filterwarnings("error")


def upload(panel, name, text):
    (chooser,) = find(panel, ui.FileUpload)
    content, now = memoryview(text.encode()), datetime.datetime.now(datetime.UTC)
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
    assert "still workshop" in picture(panel).get("aria-label")


def test_a_large_shop_shows_its_corner():
    panel, shop = widgets.upload_shop(), pgseda.taillard("ta051")
    upload(panel, "big.txt", "\n".join(" ".join(map(str, row)) for row in shop.times))
    assert panel.shop.name == "ta051"
    assert texts(panel, "time") == [str(time) for time in shop.times[:12, :7].flat]
