"""The package works once installed, far from the checkout. No registry is needed."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
OFFLINE = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation"]


def run(*command, folder):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture
def source(tmp_path):
    """A copy of what the package is built from."""
    source = tmp_path / "source"
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "distsched", source / "distsched", ignore=ignore)
    for pattern in ("pyproject.toml", ".gitignore", "README*", "LICEN*"):
        for path in ROOT.glob(pattern):
            shutil.copy(path, source)
    return source


def wheel(source):
    run(sys.executable, "-m", "pip", "wheel", *OFFLINE, ".", folder=source)
    return next(source.glob("*.whl"))


def git_url(source):
    author = ["-c", "user.name=test", "-c", "user.email=test@example.com"]
    for step in (["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "All"]):
        run("git", *step, folder=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [wheel, pytest.param(git_url, marks=pytest.mark.thorough)])
def test_the_installed_command_solves(package, source, tmp_path):
    home = tmp_path / "venv"
    venv.create(home, symlinks=True)
    # A plain path lends our dependencies, but not the editable install's link to the checkout.
    [site] = home.glob("lib/*/site-packages")
    (site / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    python = home / "bin" / "python"
    run(
        python, "-m", "pip", "install", "--ignore-installed", *OFFLINE, package(source), folder=home
    )
    shutil.rmtree(source)

    where = run(python, "-c", "import distsched; print(distsched.__file__)", folder=tmp_path)
    assert Path(where.strip()).is_relative_to(site)
    command = home / "bin" / "distsched"
    options = ["ta01", "--factories", "2", "--algorithm", "as", "--iterations", "2", "--json"]
    summary = run(
        command, "solve", *options, "--out", "plan.html", "--out", "plan.csv", folder=home
    )
    assert json.loads(summary)["stop_reason"] == "iterations"
    run(command, "check", "ta01", "plan.csv", folder=home)
