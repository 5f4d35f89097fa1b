"""Installed outside the checkout, `slewtrack serve` finds its templates, static files and tables."""

import json
import os
import shutil
import subprocess
import sys

import httpx
import pytest

from tests.plugins.processes import ROOT


def run(*command, cwd=None):
    result = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


def from_wheel(folder):
    """Into a folder of its own, on the dependencies that are here already: this needs no network."""
    run(sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder, cwd=ROOT)
    [wheel] = folder.glob("*.whl")
    pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--no-compile"]
    run(*pip, "--target", folder / "site", wheel)
    return folder / "site/bin/slewtrack", str(folder / "site")


def from_git_url(folder):
    """Into a new environment, which also shows that every dependency is declared."""
    if not os.environ.get("CI"):
        pytest.skip("It downloads the dependencies, so it runs only with CI=true.")
    source = folder / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "tests", "docs"))
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"]
    for step in (["init"], ["add", "."], ["commit", "--message", "The work tree"]):
        run(*git, *step, cwd=source)
    run(sys.executable, "-m", "venv", folder / "venv")
    pip = [folder / "venv/bin/pip", "install", "--constraint", ROOT / "requirements.txt"]
    run(*pip, f"git+{source.as_uri()}")
    shutil.rmtree(source)
    return folder / "venv/bin/slewtrack", ""


@pytest.mark.parametrize("install", [from_wheel, from_git_url])
def test_the_installed_command_serves_pages_files_and_tables(new_installation, tmp_path, install):
    command, python_path = install(tmp_path)
    installation = new_installation()
    installation.command, installation.env["PYTHONPATH"] = [str(command)], python_path
    assert installation.python("import slewtrack; print(slewtrack.__file__)").startswith(str(tmp_path))

    server = installation.serve()

    with httpx.Client(base_url=server.url, trust_env=False, follow_redirects=True, timeout=60) as client:
        assert "There is no administrator yet" in client.get("/people/").text
        for path in ["slewtrack.css", "plotly/plotly.min.js", "fonts/Roboto-Regular.ttf"]:
            assert client.head(f"/static/{path}").status_code == 200
    [found] = json.loads(installation.run("lookup", "10-20 0941/0-02062", "--json").stdout)
    assert float(found["limit_mm"]) == 1.30
