"""The API over real HTTP: the manual's example, and generated requests."""

import os
import re
import subprocess
import sys

from django.utils import timezone

from committee.rehearsal.story import seed_rehearsal
from p232site.market.models import Party
from tests.support.api import make_token
from tests.support.claims import make_draft, make_fuel_draft
from tests.support.events import make_fuel_security
from tests.support.needs import ROOT
from tests.support.people import make_unit


def run(*arguments, **options):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **options)


def test_the_manuals_example_prints_what_it_says(live_server):
    seed_rehearsal(password="unused", now=timezone.now())
    party = Party.objects.get(code="XALPHA")
    manual = (ROOT / "docs/api.md").read_text()
    example = re.search(r"```python\n(.*?)```", manual, re.S)[1]

    environment = {"API": f"{live_server.url}/api/v1", "TOKEN": make_token(party)}
    result = run("-c", example, env=os.environ | environment)

    assert result.stdout.strip() == re.search(r"It prints `(.*?)`", manual)[1], result.stderr


def test_generated_requests_find_no_server_error_and_no_undeclared_reply(live_server, tmp_path):
    draft = make_draft()
    fuel = make_fuel_draft(make_fuel_security(make_unit(draft.party)), draft.party)
    (tmp_path / "schemathesis.toml").write_text(
        f"""
        [parameters]
        reference = "{draft}"
        "path.event_id" = "{draft.event_id}"

        [[operations]]
        include-operation-id = ["save_costs", "save_period"]
        parameters = {{ reference = "{fuel}" }}
        """
    )
    result = run(
        *("-m", "schemathesis.cli", "run", f"{live_server.url}/api/v1/openapi.json"),
        *("--seed=232", "--max-examples=12", "--phases=fuzzing", "--generation-database=none"),
        "--checks=not_a_server_error,status_code_conformance,response_schema_conformance",
        f"--header=Authorization: Bearer {make_token(draft.party)}",
        cwd=tmp_path,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    assert re.search(r"Tested: 2\d", result.stdout), result.stdout
