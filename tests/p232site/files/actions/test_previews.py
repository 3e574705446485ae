import sys
from datetime import date
from decimal import Decimal
from email.message import EmailMessage

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from PIL import Image

from p232site.files.actions import previews
from p232site.files.actions.removal import destroy_files, remove_unused
from p232site.files.actions.storage import store_file
from p232site.files.models import Preview, PreviewPage, Scan, StoredFile
from p232site.files.tables import xlsx_bytes
from tests.support.jobs import run_jobs
from tests.support.people import make_user
from tests.support.previews import pdf, picture, preview, zipped

pytestmark = pytest.mark.django_db


def store(files):
    return [store_file(content, name=name, now=timezone.now()) for name, content in files.items()]


def previews_of(files):
    """Each file's pages as (kind, label, text), and its problem, by its name."""
    preview(*(stored := store(files)))
    pages = PreviewPage.objects.order_by("number").values_list("kind", "label", "text")
    return {f.name: (list(pages.filter(preview=f.pk)), f.preview.problem) for f in stored}


def an_email():
    message = EmailMessage()
    message["From"], message["Subject"] = "sales@example.org", "Gas"
    message.set_content("<style>p {}</style><p>Pay &pound;5<script>x</script></p>", subtype="html")
    message.add_attachment(pdf("Attached"), "application", "pdf", filename="bill.pdf")
    return bytes(message)


def test_each_kind_of_file_becomes_pages():
    sideways = Image.Exif()
    sideways[0x0112] = 6
    words = "<w:p><w:t>Rate &amp; term</w:t><w:delText>old</w:delText></w:p><w:p>Signed</w:p>"
    made = previews_of(
        {
            "invoice.pdf": pdf("Total £1,200.00", ""),
            "meter.jpg": picture((4000, 2000), kind="JPEG", exif=sideways),
            "fax.tif": picture(
                mode="1", kind="TIFF", append_images=[Image.new("I;16", (9, 9))], save_all=True
            ),
            "costs.xlsx": xlsx_bytes(["Day", "Cost"], [[date(2026, 3, 1), Decimal("12.5")]]),
            "costs.csv": "Item;Cost\nGas, firm;1,50\n£;2,00".encode("cp1252"),
            "log.txt": "Started\r\nStopped".encode("utf-16"),
            "contract.docx": zipped({"word/document.xml": words}),
            "all.zip": zipped({"call.mp3": "ID3", "mail.eml": an_email(), "__MACOSX/x": ""}),
        }
    )
    assert {problem for _, problem in made.values()} == {""}
    pages = {name: pages for name, (pages, _) in made.items()}
    assert pages["invoice.pdf"] == [("picture", "", "Total £1,200.00"), ("picture", "", "")]
    assert pages["fax.tif"] == [("picture", "", "")] * 2
    assert pages["costs.xlsx"][0][::2] == ("table", "Day\tCost\n2026-03-01\t12.5")
    assert pages["costs.csv"] == [("table", "rows 1 to 3", "Item\tCost\nGas, firm\t1,50\n£\t2,00")]
    assert pages["log.txt"] == [("text", "", "Started\nStopped")]
    assert pages["contract.docx"][0][2] == "Rate & term\nSigned"
    assert pages["all.zip"] == [
        ("note", "call.mp3", "Files of this kind (.mp3) cannot be shown here."),
        ("text", "mail.eml", "From: sales@example.org\nSubject: Gas\n\nPay £5"),
        ("picture", "mail.eml, bill.pdf", "Attached"),
    ]
    with default_storage.open(StoredFile.objects.get(name="meter.jpg").picture_key(1)) as drawn:
        image = Image.open(drawn)
        assert (image.format, image.size, len(image.getexif())) == ("WEBP", (1400, 2800), 0)


def test_a_file_that_cannot_be_shown_says_why_and_costs_the_others_nothing():
    made = previews_of(
        {
            "locked.pdf": pdf("Secret", password="open"),
            "torn.pdf": b"%PDF-1.7 and no more",
            "torn.xlsx": xlsx_bytes(["Cost"], [])[:-200],
            "vast.png": picture((9000, 9000), mode="1"),
            "long.csv": b"1,2\n" * 20_001,
            "blank.txt": b" ",
            "sound.txt": b"Fine",
        }
    )
    assert {name: (len(pages), problem) for name, (pages, problem) in made.items()} == {
        "locked.pdf": (0, "It is protected by a password."),
        "torn.pdf": (0, "It is damaged, or too large to open here."),
        "torn.xlsx": (0, "It is damaged, or too large to open here."),
        "vast.png": (0, "It has more than 80 million pixels."),
        "long.csv": (200, "It is too long to show in full."),
        "blank.txt": (0, "It is empty."),
        "sound.txt": (1, ""),
    }


GREEDY_CHILD = """
import sys
from p232site.files.readers import child, limits, pages

def greedy(name, content):
    yield pages.Page("text", "First")
    while content == b"time":
        pass
    if content == b"memory":
        bytearray(limits.MEMORY)

limits.PROCESSOR_SECONDS, child.pages_of = 1, greedy
child.main(sys.argv[1:])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux is sure to cap memory.")
def test_a_reader_is_stopped_at_its_limits_and_keeps_the_pages_it_made(monkeypatch):
    monkeypatch.setattr(previews, "_CHILD", [sys.executable, "-c", GREEDY_CHILD])
    first = [("text", "", "First")]
    assert previews_of({"a.txt": b"time", "b.txt": b"memory", "c.txt": b"neither"}) == {
        "a.txt": (first, "It takes too long to read."),
        "b.txt": (first, "It is damaged, or too large to open here."),
        "c.txt": (first, ""),
    }


@pytest.mark.parametrize("scan", [Scan.WAITING, Scan.INFECTED, Scan.UNREAD])
def test_no_file_is_read_until_the_scanner_has_cleared_it(settings, scan):
    store_file(SimpleUploadedFile("a.txt", b"Words"), name="a.txt", now=timezone.now())
    settings.P232_CLAMAV = "unused"
    StoredFile.objects.update(scan=scan)
    previews.make_previews(StoredFile.objects.all(), now=timezone.now())
    assert not Preview.objects.exists()
    StoredFile.objects.update(scan=Scan.CLEAN)
    assert previews.lacking_previews(StoredFile.objects.all()).exists()


def test_a_preview_goes_with_its_file_even_if_it_was_being_made(monkeypatch):
    kept, unused, late = store({name: pdf("One", "Two") for name in ("a.pdf", "b.pdf", "c.pdf")})
    files, by, now, run_child = StoredFile.objects, make_user(), timezone.now(), previews._run_child

    def destroyed_meanwhile(copies):
        run_child(copies)
        destroy_files(files.filter(pk=late.pk), by=by, now=now)
        run_jobs()

    monkeypatch.setattr(previews, "_run_child", destroyed_meanwhile)
    preview(kept, unused, late)
    keys = [file.picture_key(number) for file in (kept, unused, late) for number in (1, 2)]
    assert all(map(default_storage.exists, keys[:4]))
    destroy_files(files.filter(pk=kept.pk), by=by, now=now)
    assert remove_unused(files.filter(pk=unused.pk), now=now) == 1
    run_jobs()
    assert not PreviewPage.objects.exists()
    assert not any(map(default_storage.exists, keys))
