"""Small files of each kind that can be previewed."""

from io import BytesIO
from zipfile import ZipFile

from django.utils import timezone
from PIL import Image
from pypdf import PdfWriter
from pypdf.generic import DecodedStreamObject, DictionaryObject, NameObject

from p232site.files.actions.previews import lacking_previews, make_previews
from p232site.files.models import StoredFile


def preview(*files):
    wanted = StoredFile.objects.filter(pk__in=[file.pk for file in files])
    while lacking_previews(wanted).exists():
        make_previews(wanted, now=timezone.now())


def pdf(*pages, password=None):
    """A PDF with these texts as its pages. An empty one is a page with no text, like a scan."""
    writer = PdfWriter()
    font = _names(
        Type="/Font", Subtype="/Type1", BaseFont="/Helvetica", Encoding="/WinAnsiEncoding"
    )
    for text in pages:
        page, stream = writer.add_blank_page(595, 842), DecodedStreamObject()
        lines = " ".join(f"({line}) '" for line in text.splitlines())
        stream.set_data(f"BT /F 14 Tf 20 TL 60 800 Td {lines} ET".encode("cp1252"))
        page[NameObject("/Resources")] = _names(Font=_names(F=font))
        page.replace_contents(stream)
    if password:
        writer.encrypt(password)
    writer.write(content := BytesIO())
    return content.getvalue()


def _names(**entries):
    return DictionaryObject(
        {NameObject(f"/{k}"): NameObject(v) if type(v) is str else v for k, v in entries.items()}
    )


def picture(size=(40, 30), mode="RGB", kind="PNG", **options):
    Image.new(mode, size).save(content := BytesIO(), kind, **options)
    return content.getvalue()


def zipped(files):
    with ZipFile(content := BytesIO(), "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()
