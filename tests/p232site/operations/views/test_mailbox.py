import pytest
from django.utils import timezone

from p232site.accounts.models import Role
from p232site.jobs.models import Mail
from tests.support.people import make_user
from tests.support.queries import assert_queries_do_not_grow

URL = "/rehearsal/mail/"


@pytest.fixture
def rehearsal(settings, db):
    settings.P232_REHEARSAL = True


def send(address, subject="Hello"):
    now = timezone.now()
    Mail.objects.create(
        key=str(now), recipient=address, subject=subject, body="", created_at=now, sent_at=now
    )


def test_the_real_service_has_no_such_page(client_for):
    assert client_for(make_user()).get(URL).status_code == 404


def test_each_person_reads_only_their_own_mail(rehearsal, client, client_for):
    claimant, rival, secretary = make_user(), make_user(), make_user(Role.SECRETARIAT)
    send(claimant.email, "Receipt for the claimant")
    send("newcomer@example.org", "Come and join")

    def subjects(user):
        return [mail.subject for mail in client_for(user).get(URL).context["page"]]

    assert subjects(claimant) == ["Receipt for the claimant"]
    assert subjects(rival) == []
    assert subjects(secretary) == ["Come and join"]
    assert client.get(URL).status_code == 302


def test_the_list_takes_a_fixed_number_of_queries(rehearsal, client_for):
    user = make_user()
    assert_queries_do_not_grow(client_for(user), URL, lambda: send(user.email))
