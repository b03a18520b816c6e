"""Lesson 10's upload in JupyterLab."""

import pytest
from playwright.sync_api import expect

import pgseda

pytestmark = pytest.mark.browser


def upload(lab, name, content):
    with lab.page.expect_file_chooser() as chooser:
        lab.panel.locator("button.widget-upload").click()
    chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": content})


def test_files_are_read_doubts_and_errors_shown_and_the_shop_serves_later_cells(lab):
    notes = lab.panel.locator(".pgseda-notes")
    lab.show("upload = widgets.upload_shop()\nupload")
    lab.expect_caption("Read workshop.xlsx: 12 jobs on 5 machines")

    upload(lab, "bare.csv", b"7;5\r\n4;9\r\n8;6\r\n")
    expect(notes).to_contain_text("assumed that the rows are jobs")
    lab.choose("rows", "machines")
    lab.expect_texts("time", [7, 4, 8, 5, 9, 6])
    expect(notes).to_have_text("")

    upload(lab, "mine.xlsx", pgseda.data_path("workshop.xlsx").read_bytes())
    lab.expect_caption("Read mine.xlsx: 12 jobs on 5 machines")

    upload(lab, "named.csv", b"job,saw,$drill$\n<b>shelf</b>,4,9\nstool,8,6.5\n")
    lab.expect_texts("job", ["<b>shelf</b>", "stool"])
    lab.expect_texts("machine", ["saw", "$drill$"])

    upload(lab, "<i>bad.csv", b"job,saw,drill\nshelf,4,9\nstool,8,soon\ndesk,3,2\n")
    expect(notes).to_contain_text("Cannot read <i>bad.csv")
    expect(notes).to_contain_text("soon")
    lab.expect_caption("still named")
    lab.expect_texts("time", [])
    assert lab.layout_faults() == []

    lab.run("print('times:', upload.shop.times.tolist())")
    expect(lab.page.locator(".jp-OutputArea")).to_contain_text("times: [[4.0, 9.0], [8.0, 6.5]]")


def test_a_file_too_large_for_the_server_is_refused_and_the_next_one_is_read(lab):
    lab.show("widgets.upload_shop()")
    for _ in range(2):  # first over the example, and then over an uploaded file
        upload(lab, "huge.csv", b"1,2\n" * 2_700_000)
        expect(lab.panel.locator(".pgseda-notes")).to_contain_text("huge.csv has 10,800,000 bytes")
        lab.expect_caption("huge.csv was not read")
        lab.expect_texts("time", [])
        upload(lab, "small.csv", b"job,saw,drill\nshelf,4,9\nstool,8,6\n")
        lab.expect_texts("time", [4, 9, 8, 6])
