"""Text as it is pasted from Word, with its own bullets and line breaks."""

from django import forms
from django.template import Context, Template

from claims.actions.drafts import save_statement
from claims.actions.receipts import write_receipt
from p232site.core.forms import Form, TextField
from tests.support.claims import lodge, make_draft, signatory_of, soon_after
from tests.support.pdf import pdf_text

FROM_WORD = "Costs:\r\n\uf0b7\tfuel at 40\uf0b0C\v\uf0a8 stand\x1eby staff"


class Pasted(Form):
    title = forms.CharField()
    text = TextField()


def test_every_text_field_takes_words_marks_as_plain_ones():
    form = Pasted({"title": "\uf0b7 fuel\vstaff", "text": FROM_WORD})
    assert form.is_valid()
    assert form.cleaned_data == {
        "title": "• fuel staff",
        "text": "Costs:\n•\tfuel at 40°C\n• stand-by staff",
    }


def test_a_line_end_counts_once():
    longest = "abc\r\n" * 4999 + "abcd"
    assert Pasted({"title": "x", "text": longest}).is_valid()
    assert "it has 20001" in Pasted({"title": "x", "text": longest + "e"}).errors["text"][0]


def test_stored_text_is_shown_properly_and_still_escaped():
    page = Template("{{ text|linebreaks }}{{ text|linebreaksbr }}")
    shown = "• a<br>&lt;b&gt;"
    assert page.render(Context({"text": "\uf0b7 a\v<b>"})) == f"<p>{shown}</p>{shown}"


def test_a_receipt_prints_stored_text_properly_and_leaves_it_as_signed(db):
    claim = make_draft()
    by, now = signatory_of(claim.party), soon_after(claim.event)
    save_statement(claim_id=claim.pk, statement=FROM_WORD, other_changes="None.", by=by, now=now)
    write_receipt(lodge(claim).pk)
    claim.refresh_from_db()
    with claim.receipt.open() as file:
        assert "Costs: • fuel at 40°C • stand-by staff" in pdf_text(file.read())
    assert claim.statement == FROM_WORD
