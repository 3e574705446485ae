"""Sites made by an earlier release's own code, and opened by today's."""

import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from tests.support.needs import ROOT, lacking, need_pango, program
from tests.support.service import own_environment

_SCRIPTS = ROOT / "tests/p232site/operations"
_COMMITS = {
    "first": "e86a6d2bc0d9eddb361c8940ae50cc429c75fce1",
    "second": "87bc1f234ab14e138b51591f94c2c5d1fa35ccee",
}


@dataclass
class Site:
    """A data folder, and the source tree that opens it."""

    folder: Path
    tree: Path = ROOT

    def run(self, *arguments):
        command = [sys.executable, self.tree / "manage.py", *arguments]
        environment = own_environment(self.folder)
        result = subprocess.run(command, env=environment, capture_output=True, text=True)
        assert result.returncode == 0, result.stderr
        assert "Traceback" not in result.stderr, result.stderr
        return result.stdout

    def ask(self, *lines):
        """Run lines of Python in the site's shell, and return what they print."""
        return self.run("shell", "--verbosity=0", "--command", "\n".join(lines)).splitlines()


def backup_by(release, folder):
    """Run `<release>_release_site.py` in that release. Return its backup, and what it printed."""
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
        env=own_environment(folder / "old", **settings),
        capture_output=True,
        text=True,
    )
    assert made.returncode == 0, made.stderr
    return backup, json.loads(made.stdout)
