import pytest
from django.core.management import get_commands

from p232site.cli import COMMANDS, Needs
from tests.support.service import own_environment, p232

CALCULATORS = [name for name, listed in COMMANDS.items() if listed.needs is Needs.NOTHING]


@pytest.fixture
def environment(tmp_path):
    return own_environment(tmp_path / "data")


def test_help_lists_every_command_of_the_product(environment):
    packages = ("p232site", "pricing", "claims", "committee")
    ours = {name for name, app in get_commands().items() if app.startswith(packages)}
    lines = p232("--help", environment=environment).stdout.splitlines()
    assert {line.split()[0] for line in lines if line.startswith("  ")} == ours | {"migrate"}


@pytest.mark.parametrize("name", [*CALCULATORS, "demo", "serve"])
def test_these_start_without_the_apps_and_write_nothing(name, environment, tmp_path):
    result = p232("help", name, environment=environment)
    assert result.stdout.startswith(f"usage: p232 {name}")
    assert not list(tmp_path.iterdir())


def test_a_calculator_ignores_a_database_that_is_not_there(environment, tmp_path):
    environment["DATABASE_URL"] = f"sqlite:///{tmp_path}/no/such/folder/db"
    result = p232("deadline", "black-start", "2026-03-02", environment=environment)
    assert result.stdout == "2026-03-30\n"
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("variable", "value", "message"),
    [
        ("DATABASE_URL", "sqlite:///{tmp}/no/such/folder/db", "The database cannot be used"),
        ("P232_DATA_DIR", "{tmp}/a-file/data", "P232_DATA_DIR: {tmp}/a-file/data cannot be made"),
        ("DATABASE_URL", "mysql://localhost/p232", "DATABASE_URL must begin with postgres://"),
        ("P232_FILES_URL", "file://{tmp}/unmounted", "{tmp}/unmounted is not the full path of a"),
        ("P232_QUORUM", "three", "P232_QUORUM cannot be read"),
        ("P232_BASE_URL", "claims.example.org", "P232_BASE_URL must be like"),
    ],
)
def test_a_wrong_setting_is_named(variable, value, message, environment, tmp_path):
    (tmp_path / "a-file").touch()
    result = p232("migrate", environment=environment | {variable: value.format(tmp=tmp_path)})
    assert result.returncode == 1
    assert message.format(tmp=tmp_path) in result.stderr
