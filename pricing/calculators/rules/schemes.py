"""The seven mechanisms in words: when each applies, under which code, and who pays."""

from dataclasses import dataclass

from pricing.rules.access.mechanisms import Mechanism


@dataclass(frozen=True)
class Scheme:
    mechanism: Mechanism
    name: str
    happened: str
    code: str
    claim_from: str
    pays: str


_SYSTEM_OPERATOR = "The System Operator (now NESO)"

_INTERRUPTION_PAYMENT = "Connection and Use of System Code (CUSC), Section 11: Interruption Payment"

SCHEMES = {
    scheme.mechanism: scheme
    for scheme in [
        Scheme(
            Mechanism.EMERGENCY_INSTRUCTION,
            name="Emergency Instruction",
            happened="We were given an Emergency Instruction to cut our output",
            code="Grid Code BC2.9, settled under Section Q of the Balancing and Settlement Code",
            claim_from="Nobody: it is settled with your other Bid-Offer Acceptances",
            pays="Your own bid price, up to the last period past Gate Closure. With none, zero.",
        ),
        Scheme(
            Mechanism.DEENERGISATION,
            name="Emergency de-energisation",
            happened="We were told to de-energise, because transmission equipment was a danger",
            code=_INTERRUPTION_PAYMENT,
            claim_from=_SYSTEM_OPERATOR,
            pays="System Buy Price for periods already past Gate Closure, the Market Index Price "
            "for the rest of the first 24 hours, then a daily refund of transmission charges.",
        ),
        Scheme(
            Mechanism.UNPLANNED,
            name="Unplanned outage",
            happened="A fault on the transmission system cut us off, with little or no notice",
            code=_INTERRUPTION_PAYMENT,
            claim_from=_SYSTEM_OPERATOR,
            pays="The Market Index Price for the first 24 hours, then a daily refund of "
            "transmission charges.",
        ),
        Scheme(
            Mechanism.PLANNED,
            name="Planned outage",
            happened="Transmission work cut us off, and we were told by 16:00 the day before",
            code=_INTERRUPTION_PAYMENT,
            claim_from=_SYSTEM_OPERATOR,
            pays="A refund of transmission charges for each day or part of a day.",
        ),
        Scheme(
            Mechanism.INTERTRIP,
            name="Operational intertrip",
            happened="An intertrip in our connection agreement opened our circuit breakers",
            code="Connection and Use of System Code (CUSC), Section 4.2A",
            claim_from=_SYSTEM_OPERATOR,
            pays="Up to three payments, by category: for capability, for the trip, and for "
            "export still restricted after 24 hours.",
        ),
        Scheme(
            Mechanism.COMMERCIAL_INTERTRIP,
            name="Commercial intertrip",
            happened="An intertrip that we sell under a negotiated contract tripped us",
            code="No code: your contract governs it",
            claim_from=_SYSTEM_OPERATOR,
            pays="Whatever you negotiated.",
        ),
        Scheme(
            Mechanism.BLACK_START,
            name="Black Start",
            happened="All or part of the system shut down, and we were instructed as it restarted",
            code="Balancing and Settlement Code, Section G3.3",
            claim_from="ELEXON, through this service, within 20 Business Days of the event's end",
            pays="Your Avoidable Costs less the value of the change in your energy, with interest. "
            "A unit that was given no black start instruction cannot claim.",
        ),
    ]
}

_RESTRICTED = "a daily refund of transmission charges on capacity still restricted after 24 hours"

_EVERYTHING = (
    f"A capability payment each period, a payment for each unit tripped, and {_RESTRICTED}."
)

CATEGORY_PURPOSES = {
    1: "We asked for a variation to the design of our connection",
    2: "It relieves an overloaded circuit, so that circuits can be maintained",
    3: "It protects a third party's network, in place of reinforcing it",
    4: "It disconnects our site so that the system can be restored promptly",
}

CATEGORY_PAYMENTS = {
    1: "Nothing: the scheme was your own choice.",
    2: _EVERYTHING,
    3: f"Only {_RESTRICTED}.",
    4: _EVERYTHING,
}
