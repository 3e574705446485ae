import pytest

from tests.support.people import make_party, make_signatory


@pytest.mark.parametrize(
    "address", ["/claims/a%00/", "/claims/?page=%00", "/console/claims/?q=%00"]
)
def test_a_nul_in_an_address_is_a_bad_request(client_for, address):
    assert client_for(make_signatory(make_party())).get(address).status_code == 400


@pytest.mark.parametrize(
    ("address", "host"), [("/api/v1/events/%00", "testserver"), ("/api/v1/events", "other.test")]
)
def test_the_api_keeps_its_own_shape_of_error(client, db, address, host):
    response = client.get(address, headers={"Host": host})
    assert (response.status_code, response.json()["code"]) == (400, "unreadable")
