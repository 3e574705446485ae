import pytest

from p232site.market.rules.provisions import provision_among

NARROW = "BC2.9.1.2(e)(i)"
KNOWN = ["BC2.7", "BC2.9", NARROW, "OC9.4.7.4"]


@pytest.mark.parametrize(
    ("written", "provision"),
    [
        ("BC2.9.1.2(e)i", NARROW),
        ("BC2.9.1.2€(i)", NARROW),
        ("BC 2.9.1.2.e.i", NARROW),
        ("bc2.9.1.2 e) i)", NARROW),
        ("BC2.9.1.2(e)(i) (Black Start)", NARROW),
        ("BC2.9.1.2(e)(ii)", "BC2.9"),
        ("BC2.9.1.2€ii", "BC2.9"),
        ("BC2.9.", "BC2.9"),
        ("OC9.4.7.4©", "OC9.4.7.4"),
        ("BC2.75", ""),
        ("BC2.9.1.2(e)(1)", None),
        ("BC2.9.1.2(e)(l)", None),
        ("BC2.9.1.2(e)(i) or (ii)", None),
        ("BC2.7(a) and BC2.9", None),
        ("BC2.9 (withdrawn)", None),
        ("BC2.9.1.2(e", None),
    ],
)
def test_a_provision_is_read_whole_or_not_at_all(written, provision):
    assert provision_among(written, KNOWN) == provision
