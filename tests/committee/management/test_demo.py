"""`p232 demo` as a newcomer gets it: installed outside the checkout."""

import re
import shutil
import site
import subprocess
import sys
import venv
from pathlib import Path

import pytest

from tests.support.jobs import wait_until
from tests.support.needs import ROOT, lacking
from tests.support.pdf import pdf_text
from tests.support.service import own_environment, p232, serving, signed_in_client

# The dependencies and the build backend are borrowed from this environment, so no index is asked.
OFFLINE = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation"]


def run(*command, **options):
    subprocess.run(command, check=True, **options)


def from_wheel(folder):
    run(sys.executable, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", folder, ROOT)
    [wheel] = folder.glob("*.whl")
    return wheel


def from_git(folder):
    """A repository of the files as they are now, committed or not."""
    if not shutil.which("git"):
        lacking("git")
    git = ["git", f"--git-dir={folder}/p232.git", "-c", "user.name=T", "-c", "user.email=t@t.test"]
    run(*git, "init", "--quiet", "--bare")
    run(*git, "--work-tree=.", "add", ".", cwd=ROOT)
    run(*git, "--work-tree=.", "commit", "-qm", "All", "--no-gpg-sign", "--no-verify", cwd=ROOT)
    return f"git+file://{folder}/p232.git"


def install(source, folder):
    venv.create(folder, symlinks=True)
    [packages] = folder.glob("lib/python*/site-packages")
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    python = folder / "bin/python"
    run(python, "-m", "pip", "install", *OFFLINE, "--ignore-installed", source, cwd=folder)
    where = "import p232site; print(p232site.__file__)"
    assert str(packages) in subprocess.check_output([python, "-c", where], cwd=folder, text=True)
    return [folder / "bin/p232"]


def password_of(service):
    return re.search(r"Password: (\S+)", service.output)[1]


def links(page, pattern):
    return sorted(set(re.findall(rf'href="([^"]*{pattern}[^"]*)"', page.text)))


def claims_of(client):
    return links(client.get("/start/"), r"BS-\d{4}-")


def notices_of(client):
    return [url for claim in claims_of(client) for url in links(client.get(claim), "notice")]


def installed_files(folder):
    [packages] = folder.glob("lib/python*/site-packages")
    paths = (path for path in packages.glob("*/**/*") if path.is_file())
    return {
        path.relative_to(packages): path.read_bytes()
        for path in paths
        if path.suffix != ".pyc" and ".dist-info" not in str(path)
    }


def visit_demo(program, environment):
    """Sees its styles, a notice and its mail. Returns the password and the claimant's claims."""
    with (
        serving("demo", environment=environment, program=program) as service,
        signed_in_client(service.url, "claimant@example.org", password_of(service)) as client,
    ):
        home = client.get("/")
        assert "Rehearsal" in home.text
        [stylesheet] = links(home, r"\.css")
        assert ".masthead" in client.get(stylesheet).text
        notice = wait_until(lambda: notices_of(client))[0]
        assert "£" in pdf_text(client.get(notice).content)
        wait_until(lambda: "[Rehearsal]" in client.get("/rehearsal/mail/").text)
        return password_of(service), claims_of(client)


@pytest.mark.slow
def test_the_installed_demo_has_its_styles_and_pdfs_and_keeps_its_data(tmp_path):
    by_wheel = install(from_wheel(tmp_path), tmp_path / "wheel")
    by_git = install(from_git(tmp_path), tmp_path / "git")
    files = installed_files(tmp_path / "wheel")
    assert Path("p232site/static/css/pdf.css") in files
    assert installed_files(tmp_path / "git") == files

    # A rehearsal must not touch the real services that its shell happens to name.
    real = tmp_path / "real.sqlite3"
    environment = own_environment(tmp_path / "data", DATABASE_URL=f"sqlite:///{real}")
    first_run = visit_demo(by_wheel, environment)
    assert visit_demo(by_git, environment) == first_run
    assert not real.exists()


def test_a_directory_in_real_use_cannot_become_a_rehearsal(tmp_path):
    (tmp_path / "secret-key").write_text("in use")
    environment = own_environment(tmp_path, DATABASE_URL=f"sqlite:///{tmp_path}/real.sqlite3")
    result = p232("demo", "--port=0", environment=environment)
    assert "is set up for real claims" in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["secret-key"]


def test_a_missing_file_is_named_before_anything_is_set_up(tmp_path):
    result = p232("demo", "--prices", "prices.csv", environment=own_environment(tmp_path))
    assert "prices.csv: there is no such file" in result.stderr
    assert not list(tmp_path.iterdir())
