from datetime import date
from decimal import Decimal

import pytest
from django.utils import timezone

from claims.models import Claim, State
from claims.queries.cover import covers_of
from claims.queries.deadlines import claim_deadline
from claims.schedules.rules.lines import Line
from committee.casework.rules.peers import COST, Entry, Peers, Rate
from committee.rehearsal import seed_rehearsal
from committee.rehearsal.invoices import invoices_pdf
from committee.rehearsal.prices import load_rehearsal_prices
from committee.rehearsal.tariffs import crowd_fuel_type, crowd_tariff, invoices_for
from p232site.accounts.models import User
from p232site.core.errors import Refused
from p232site.core.london import london_date
from p232site.market.models import BMUnit, Event
from pricing.reference.actions.loading import load_files
from pricing.reference.queries.figures import bank_rates
from tests.support.casework import readings_of
from tests.support.pdf import pdf_text

# `demo` always uses SQLite.
pytestmark = [pytest.mark.standalone, pytest.mark.slow]


def person(handle):
    return User.objects.get(email=f"{handle}@example.org")


def test_the_rehearsal_has_a_claim_in_each_state_and_a_notice_for_the_claimant(db):
    seed_rehearsal(password="a password", now=timezone.now())

    assert set(Claim.objects.values_list("state", flat=True)) == set(State)
    determined = Claim.objects.owned_by(person("claimant")).get(kind="BS")
    outcome = determined.outcomes.get()
    assert f"£{outcome.award:,}" in pdf_text(outcome.notice.open().read())
    assert determined in Claim.objects.visible_to(person("member"))
    for outsider in ("rival", "recused", "admin"):
        assert determined not in Claim.objects.visible_to(person(outsider))

    invoice = determined.evidence.get(file__name="fuel-invoice.pdf").file
    assert f"£{determined.schedule.fuel:,}" in pdf_text(invoice.open().read())
    assert {cover.percent for cover in covers_of(Claim.objects.all()).values()} == {100}
    asked = Claim.objects.get(party__code="XGOLF", state=State.UNDER_REVIEW)
    assert 403_000 in readings_of(asked)["fuel"].values()


def test_the_crowds_inflated_rates_are_its_outliers_and_its_invoices_do_not_bear_them_out():
    tariffs = {place: crowd_tariff(place) for place in range(294)}
    entries = [
        Entry(place, "", crowd_fuel_type(place), *[{COST: Rate(tariff.energy, Decimal(1))}] * 2)
        for place, tariff in tariffs.items()
    ]
    peers = Peers(entries, fewest=3, ratio=Decimal(2))
    outliers = [each.party_id for each in entries if peers.placing(each, COST).is_outlier]
    assert outliers == [place for place, tariff in tariffs.items() if tariff.invoiced]
    assert 3 <= len(outliers) <= 6

    dear, day = tariffs[outliers[0]], date(2026, 1, 5)
    line = Line("T_X-1", day, 1, fuel=dear.energy * 100, volume_mwh=Decimal(100))
    pdf = invoices_pdf(
        list(invoices_for([line], dear)), customer="X (Example)", number="1", day=day
    )
    assert f"£{dear.invoiced * 100:,}" in pdf_text(pdf)
    assert f"£{line.fuel:,}" not in pdf_text(pdf)


def test_real_files_date_the_events_and_the_open_one_can_still_be_claimed_for(db, shared):
    now = timezone.now()
    seed_rehearsal(
        password="a password",
        now=now,
        price_files=sorted((shared / "data/prices/bmreports_xml_2015").iterdir()),
        bm_unit_file=shared / "data/bm-units/portal_reg_bm_units_2024.csv",
    )

    shutdowns = Event.objects.filter(kind=Event.Kind.TOTAL_SHUTDOWN)
    assert [event.first_day for event in shutdowns] == [date(2015, 4, 2), date(2015, 3, 31)]
    assert claim_deadline(Claim.objects.get(state=State.DRAFT, kind="BS")) > london_date(now)
    assert BMUnit.objects.exclude(lead_party__code__startswith="X").count() > 5000


def test_a_real_history_of_bank_rate_can_be_loaded_over_the_rehearsals(db, shared):
    now = timezone.now()
    load_rehearsal_prices([], now=now)
    load_files([shared / "data/rates/boe_bank_rate_to_2025-12.csv"], by=None, now=now)

    assert (date(2023, 8, 3), Decimal("5.25")) in bank_rates()


def test_too_few_prices_are_refused(db, tmp_path):
    (prices := tmp_path / "prices.csv").write_text("Date,Period,Price\n1/2/2024,1,50\n")
    with pytest.raises(Refused, match="31 whole days in a row"):
        seed_rehearsal(password="a password", now=timezone.now(), price_files=[prices])
