import io
from zipfile import ZipFile

import pytest
from django.core.files.base import ContentFile

from p232site.files.documents.accepted_kinds import has_macros, problem_with_content
from p232site.files.tables import xlsx_bytes
from tests.support.saving import zipped

OLD_OFFICE = bytes.fromhex("d0cf11e0a1b11ae1").ljust(1024, b"\0")
PROGRAM = b"MZ\x90\x00\x03\x00"


def package(*parts):
    with ZipFile(content := io.BytesIO(), "w") as archive:
        for part in parts:
            archive.writestr(part, "")
    return content.getvalue()


GOOD = {
    "Invoice.PDF": b"%PDF-1.7\n",
    "meter.jpg": b"\xff\xd8\xff\xe0",
    "costs.xlsx": xlsx_bytes(["Fuel"], [[1]]),
    "letter.docx": package("word/document.xml"),
    "old.xls": OLD_OFFICE,
    "windows.csv": "Fuel,£1\r\n".encode("cp1252"),
    "unicode.txt": "Fuel\t£1\r\n".encode("utf-16"),
    "letter.rtf": b"{\\rtf1\\ansi Dear}",
    "meter.heic": b"\0\0\0\x18ftypheic",
    "call.mp3": b"ID3\x04",
    "call.wav": b"RIFF\0\0\0\0WAVE",
    "call.m4a": b"\0\0\0\x18ftypM4A ",
    "model.xlsb": package("xl/workbook.bin"),
    "bundle.zip": zipped({"March/a.pdf": b"%PDF-1.7", "__MACOSX/._a.pdf": b"\0", "March/": b""}),
}
WITH_MACROS = {
    "model.xlsm": (XLSM := package("xl/workbook.xml", "xl/vbaProject.bin")),
    "model.xls": OLD_OFFICE + "_VBA_PROJECT_CUR".encode("utf-16-le"),
    "models.zip": zipped({"model.xlsm": XLSM}),
}
BAD = {
    "invoice.pdf.exe": (b"%PDF-1.7", "not a kind of file we accept"),
    "program.zip": (zipped({"run.exe": PROGRAM}), "run.exe is not a kind of file we accept"),
    "disguised.zip": (zipped({"a.pdf": PROGRAM}), "a.pdf is not what its name says"),
    "nested.zip": (zipped({"inner.zip": GOOD["bundle.zip"]}), "another archive"),
    "escaping.zip": (zipped({"../a.txt": b"a"}), "outside its own folder"),
    "crowded.zip": (package(*(f"{n}.txt" for n in range(1001))), "more than 1,000 files"),
    "cut.zip": (GOOD["bundle.zip"][:-30], "not what its name says"),
    "invoice.pdf": (PROGRAM, "not what its name says"),
    "program.csv": (PROGRAM, "not what its name says"),
    "page.txt": (b"\xef\xbb\xbf <!DOCTYPE html><p>", "not what its name says"),
    "drawing.xml": (b'<?xml version="1.0"?>\n<svg>', "not what its name says"),
    "letter.xlsx": (package("word/document.xml"), "not what its name says"),
    "cut.xlsx": (GOOD["costs.xlsx"][:-40], "not what its name says"),
    "locked.xlsx": (OLD_OFFICE, "has a password"),
}


@pytest.mark.parametrize("name", WITH_MACROS)
def test_macros_are_accepted_and_marked(name):
    file = ContentFile(WITH_MACROS[name], name=name)
    assert (problem_with_content(file), has_macros(file)) == (None, True)


@pytest.mark.parametrize("name", GOOD)
def test_an_ordinary_document_is_accepted_and_left_ready_to_read(name):
    file = ContentFile(GOOD[name], name=name)
    assert (problem_with_content(file), has_macros(file)) == (None, False)
    assert file.read() == GOOD[name]


@pytest.mark.parametrize("name", BAD)
def test_anything_else_is_refused_by_name_with_the_cause(name):
    content, cause = BAD[name]
    problem = problem_with_content(ContentFile(content, name=name))
    assert problem.startswith(name)
    assert cause in problem
