"""The browser test of payments takes the same claim through the pages."""

import re
from datetime import date
from decimal import Decimal

from p232site.core.amounts import format_money
from p232site.core.business_days import BusinessCalendar
from p232site.core.london import format_date
from pricing.rules import compensation, interest
from pricing.rules.reallocation import apportion
from pricing.rules.single_price import price_numbers
from tests.support.needs import ROOT

DAY = date(2024, 10, 27)
TLM, VOLUME = Decimal("0.98"), Decimal(50)
PRICES = {"sell": Decimal(40), "buy": Decimal(70)}
RATES = [(date(2024, 11, 7), Decimal("4.75")), (date(2025, 2, 6), Decimal("4.5"))]
ENERGY = {"ALPHA": Decimal(-100_000), "BRAVO": Decimal(-205_000), "CHARLIE": Decimal(5000)}


def test_every_sum_in_the_worked_example_is_what_the_rules_give():
    unit = compensation.UnitPosition(Decimal(150), TLM, "ALPHA", {"BRAVO": Decimal(40)})
    before = {"ALPHA": Decimal("8.2"), "BRAVO": Decimal("28.8")}
    after = unit.imbalances_without(VOLUME, before)
    single = [Decimal(number + 5) for number in price_numbers(DAY)]
    lines = [
        (9000, compensation.value_at_price(VOLUME, Decimal(60), TLM)),
        (9000, compensation.value_of_change(before, after, **PRICES)),
        (12_000, compensation.value_at_price(Decimal("100.5"), single[4])),
        (-1200, compensation.value_at_price(Decimal(-40), single[5])),
    ]
    initial = interest.estimated_initial_payment_date(DAY, BusinessCalendar())
    due = interest.payment_due(date(2025, 2, 3), BusinessCalendar())
    amounts = [(initial, a - b) for a, b in lines]
    statement = interest.interest_statement(amounts, due, RATES)
    total = interest.payable(amounts, due, RATES)

    in_order = [
        *(figure for a, b in lines for figure in (a, b, a - b)),
        total.net,
        *(
            compensation.imbalance_cashflow(imbalances[account], **PRICES)
            for account in before
            for imbalances in (before, after)
        ),
        lines[1][1],
        *(figure for period in statement for figure in (period.interest, period.balance)),
        total.interest,
        total.payable,
        *apportion(total.payable, ENERGY).values(),
    ]
    page = (ROOT / "docs/worked-example.md").read_text(encoding="utf-8")
    assert re.findall(r"−?£[\d,]+\.\d\d", page) == list(map(format_money, in_order))
    for each in statement:
        span = f"{format_date(each.first_day)} | {format_date(each.last_day)}"
        assert f"| {span} | {each.days} | {each.percent}% |" in page
