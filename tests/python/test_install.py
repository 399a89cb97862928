"""The package installs into a fresh environment from a wheel, a source archive and a git URL."""

import os
import shutil
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).resolve().parents[2]
# The three builds share their compiled dependencies, apart from the build that the other tests use.
BUILDING = {
    "CARGO_TARGET_DIR": str(ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "installs")
}


@pytest.fixture
def forget_our_crates():
    """Cargo would reuse them from the last build, and so not miss a file that an archive lacks."""
    line = ["cargo", "clean", "--release", "--workspace"]
    subprocess.run(line, cwd=ROOT, env=os.environ | BUILDING, check=True)


def maturin(job, *flags):
    line = [sys.executable, "-m", "maturin", job, *flags, "--out", Path.cwd() / "dist"]
    subprocess.run(line, cwd=ROOT, env=os.environ | BUILDING, check=True)
    (made,) = Path.cwd().glob("dist/*")
    return made


def install_and_count(source, path):
    venv.create("fresh", with_pip=True)
    environment = os.environ | BUILDING | {"PATH": path, "PYTHONPATH": ""}

    def run(program, *arguments):
        line = [Path("fresh/bin", program), *arguments]
        return subprocess.run(
            line, env=environment, stdout=subprocess.PIPE, text=True, check=True
        ).stdout

    run("pip", "install", "--quiet", source)
    printed = run(
        "python", "-c", "import queens; print(queens.__file__, *queens.count(8).counts.exact)"
    )
    assert printed.startswith(str(Path.cwd() / "fresh"))
    assert printed.endswith(" 92\n")
    assert "92" in run("queens", "count", "8")


@pytest.mark.usefixtures("forget_our_crates")
def test_the_wheel_needs_no_rust():
    wheel = maturin("build", "--release")
    assert "-cp311-abi3-" in wheel.name
    install_and_count(wheel, path=str(Path("fresh/bin").absolute()))


def test_the_oldest_dependencies_that_are_allowed_work(binary):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    oldest = [requirement.replace(">=", "==") for requirement in project["dependencies"]]
    # The tests import the package from its sources, and need these beside it.
    tools = ["pytest", "duckdb", "polars"]
    venv.create("oldest", with_pip=True)
    subprocess.run(["oldest/bin/pip", "install", "--quiet", *oldest, *tools], check=True)
    tests = [ROOT / "tests/python" / f"test_{name}.py" for name in ("inputs", "results")]
    line = ["oldest/bin/pytest", "--basetemp", "temporary", "-p", "no:cacheprovider", *tests]
    subprocess.run(line, env=os.environ | {"QUEENS": str(binary)}, check=True)


@pytest.mark.usefixtures("forget_our_crates")
def test_the_source_distribution_builds():
    install_and_count(maturin("sdist"), path=os.environ["PATH"])


@pytest.mark.skipif(
    not (shutil.which("git") and (ROOT / ".git").exists()), reason="needs a git checkout"
)
@pytest.mark.usefixtures("forget_our_crates")
def test_a_git_url_builds():
    install_and_count(f"git+{ROOT.as_uri()}", path=os.environ["PATH"])
