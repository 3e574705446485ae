from playwright.sync_api import expect

from p232site.accounts.models import Role
from tests.support.browser import assert_accessible, sign_in
from tests.support.people import PASSWORD, make_party, make_signatory, make_unit, make_user
from tests.support.queries import assert_queries_do_not_grow

REGISTER = "/console/bm-units/"


def test_the_secretariat_signs_in_and_searches_a_register(browse):
    make_unit(make_party("ALPHA"), "T_ALPHA-1")
    make_unit(make_party("BRAVO"), "T_BRAVO-1")
    page = browse()
    sign_in(page, make_user(Role.SECRETARIAT).email, PASSWORD)
    assert_accessible(page)

    page.goto(REGISTER)
    page.get_by_role("searchbox").fill("bravo")
    page.get_by_role("button", name="Search").click()

    expect(page.locator("tbody tr")).to_have_count(1)
    expect(page.locator("tbody")).to_contain_text("T_BRAVO-1")
    assert_accessible(page)


def test_a_page_is_open_only_to_the_roles_it_names(client, client_for):
    assert client.get(REGISTER).url.startswith("/accounts/login/")
    assert client_for(make_user(Role.ADMINISTRATOR)).get(REGISTER).status_code == 403
    assert client_for(make_signatory(make_party())).get("/console/").status_code == 403


def test_a_register_filters_on_nothing_it_does_not_offer(client_for):
    client = client_for(make_user(Role.SECRETARIAT))
    assert client.get(REGISTER, {"name__startswith": "A"}).status_code == 400


def test_a_register_takes_no_more_queries_for_more_rows(client_for):
    client = client_for(make_user(Role.SECRETARIAT))
    assert_queries_do_not_grow(client, REGISTER, lambda: make_unit(make_party()))
