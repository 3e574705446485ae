"""The evidence page takes files and moves on in one press."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from playwright.sync_api import expect

from tests.support.browser import assert_accessible, press
from tests.support.claims import make_draft, signatory_of


@pytest.mark.parametrize(
    ("names", "description", "leads_to", "attached"),
    [
        (["log.txt"], "The log", "claims:check", 2),
        ([], "", "claims:check", 1),
        (["log.txt"], "", "claims:describe_all", 2),
        (["log.txt", "run.exe"], "The log", "claims:evidence", 2),
        ([], "A file that was never chosen", None, 1),
    ],
)
def test_continue_moves_on_only_when_nothing_is_left_to_put_right(
    db, client_for, names, description, leads_to, attached
):
    claim = make_draft()
    sent = {"uploads": [SimpleUploadedFile(name, b"Hours") for name in names], "continue": ""}
    reply = client_for(signatory_of(claim.party)).post(
        reverse("claims:evidence", args=[claim]), sent | {"description": description}
    )
    assert reply.get("Location") == (leads_to and reverse(leads_to, args=[claim]))
    assert claim.evidence.count() == attached


def test_a_heading_is_ticked_for_the_party_only_if_it_is_the_only_one(db, client_for):
    def ticked(claim):
        page = client_for(signatory_of(claim.party)).get(reverse("claims:evidence", args=[claim]))
        return page.context["form"]["headings"].value()

    assert ticked(make_draft()) == ["fuel"]
    assert not ticked(make_draft(standby="5"))


def test_dropped_files_join_those_already_chosen(browse):
    claim = make_draft()
    page = browse(signatory_of(claim.party))
    page.goto(reverse("claims:evidence", args=[claim]))
    for name in ["log.txt", "meter.txt", "log.txt"]:
        dragged = page.evaluate_handle(
            """(name) => {
                const dragged = new DataTransfer();
                dragged.items.add(new File([name], name, { lastModified: 1 }));
                return dragged;
            }""",
            name,
        )
        page.dispatch_event("h1", "drop", {"dataTransfer": dragged})
    expect(page.locator(".drop-zone [role=status]")).to_have_text(
        "Ready to upload: log.txt, meter.txt"
    )
    page.get_by_label("Description").fill("Station records")
    assert_accessible(page)
    press(page, "Continue")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Check your answers")
    assert claim.evidence.filter(description="Station records").count() == 2
