"""Sites made by an earlier release's own code, and opened by today's."""

import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from zipfile import ZipFile

from tests.support.needs import ROOT, lacking, need_pango, program
from tests.support.service import own_environment

_SCRIPTS = ROOT / "tests/p232site/operations"
_COMMITS = {
    "first": "e86a6d2bc0d9eddb361c8940ae50cc429c75fce1",
    "second": "87bc1f234ab14e138b51591f94c2c5d1fa35ccee",
}


# The secret key of each release's site.
KEY = "the key that the release ran with"


@dataclass
class Site:
    """A data folder, and the source tree that opens it."""

    folder: Path
    tree: Path = ROOT
    key: str = KEY

    def attempt(self, *arguments):
        command = [sys.executable, self.tree / "manage.py", *arguments]
        environment = own_environment(self.folder, P232_SECRET_KEY=self.key)
        result = subprocess.run(command, env=environment, capture_output=True, text=True)
        assert "Traceback" not in result.stderr, result.stderr
        return result

    def run(self, *arguments):
        result = self.attempt(*arguments)
        assert result.returncode == 0, result.stderr
        return result.stdout

    def ask(self, *lines):
        """Run lines of Python in the site's shell, and return what they print."""
        return self.run("shell", "--verbosity=0", "--command", "\n".join(lines)).splitlines()


def backup_by(release, folder):
    """Run `<release>_release_site.py` in that release. Return its backup, and what it printed.

    The release's source is left in `folder`, and its data in `folder/old`.
    """
    need_pango()
    command = [program("git"), "archive", _COMMITS[release]]
    archive = subprocess.run(command, cwd=ROOT, capture_output=True)
    if archive.returncode:
        lacking(f"the {release} release in git's history")
    subprocess.run([program("tar"), "-x", "-C", folder], input=archive.stdout, check=True)
    settings = {"DJANGO_SETTINGS_MODULE": "p232site.settings", "PYTHONPATH": str(folder)}
    backup = folder / "backup.zip"
    made = subprocess.run(
        [sys.executable, _SCRIPTS / f"{release}_release_site.py", backup],
        env=own_environment(folder / "old", P232_SECRET_KEY=KEY, **settings),
        capture_output=True,
        text=True,
    )
    assert made.returncode == 0, made.stderr
    return backup, json.loads(made.stdout)


def upgraded_in_place(backup):
    """Take the site that made this backup through the manual's steps for upgrading.

    On the way, check that today's backup of it is one that the release could go back to.
    """
    folder = backup.parent
    site, last = Site(folder / "old"), folder / "before-upgrade.zip"
    assert "is not the key" in Site(site.folder, key="").attempt("backup", last).stderr
    site.run("backup", last)
    assert _described(last) == _described(backup)
    with ZipFile(last) as zipped:
        assert zipped.read("keys/secret-key").decode() == KEY
    assert "Run `p232 migrate`" in site.attempt("verify_audit").stderr
    site.run("migrate")
    return site, last


def _described(backup):
    with ZipFile(backup) as zipped:
        return json.loads(zipped.read("manifest.json")) | {"made_at": None}
