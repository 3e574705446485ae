"""Installing Pango, which WeasyPrint needs and only the system's package manager provides.

`make install` runs this module.
"""

import ctypes.util
import os
import shutil
import subprocess
import sys

INSTALL_LINES = {
    "apt-get": "apt-get update -q && apt-get install -qy "
    "libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-liberation",
    "dnf": "dnf install -y pango liberation-sans-fonts",
    "zypper": "zypper install -y pango liberation-fonts",
    "pacman": "pacman -S --needed --noconfirm pango ttf-liberation",
    "apk": "apk add pango harfbuzz-subset font-liberation",
    "brew": "brew install pango",
}


def is_installed() -> bool:
    return ctypes.util.find_library("pangoft2-1.0") is not None


def advice() -> str:
    manager = _package_manager()
    if manager is None:
        return "PDFs need Pango. Install it with this system's package manager."
    return f"PDFs need Pango. Install it with:\n  {_line(manager, sudo='sudo')}"


def install() -> None:
    """Install Pango if it is missing. If that needs a password, print the command to run."""
    if is_installed():
        return
    if manager := _package_manager():
        subprocess.run(_line(manager, sudo="sudo -n"), shell=True, check=False)  # noqa: S602
    if not is_installed():
        sys.stderr.write(f"{advice()}\n")


def _package_manager() -> str | None:
    return next(filter(shutil.which, INSTALL_LINES), None)


def _line(manager: str, *, sudo: str) -> str:
    as_is = manager == "brew" or os.geteuid() == 0
    line = INSTALL_LINES[manager]
    return line if as_is else line.replace(manager, f"{sudo} {manager}")


if __name__ == "__main__":
    install()
