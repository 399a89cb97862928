"""The package installs into a fresh environment from a wheel, a source archive and a git URL."""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).resolve().parents[2]
# The three builds share their compiled dependencies, apart from the build that the other tests use.
BUILDING = {
    "CARGO_TARGET_DIR": str(ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "installs")
}


@pytest.fixture(autouse=True)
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


def test_the_wheel_needs_no_rust():
    wheel = maturin("build", "--release")
    assert "-cp311-abi3-" in wheel.name
    install_and_count(wheel, path=str(Path("fresh/bin").absolute()))


def test_the_source_distribution_builds():
    install_and_count(maturin("sdist"), path=os.environ["PATH"])


@pytest.mark.skipif(
    not (shutil.which("git") and (ROOT / ".git").exists()), reason="needs a git checkout"
)
def test_a_git_url_builds():
    install_and_count(f"git+{ROOT.as_uri()}", path=os.environ["PATH"])
