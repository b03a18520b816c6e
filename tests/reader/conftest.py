import io
import warnings

import openpyxl
import pytest

from pgseda.reader import read_instance


@pytest.fixture(scope="session")
def read():
    """Read text or bytes, and give the shop and all its warnings as one string."""

    def read(content, **options):
        data = content.encode() if isinstance(content, str) else content
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            shop = read_instance(data, **options)
        return shop, "\n".join(str(warning.message) for warning in caught)

    return read


@pytest.fixture(scope="session")
def workbook():
    """Make the bytes of a workbook from rows by sheet name; `edit` may change it first."""

    def workbook(edit=lambda book: None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        edit(book)
        book.save(file := io.BytesIO())
        return file.getvalue()

    return workbook
