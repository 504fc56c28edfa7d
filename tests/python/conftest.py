import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def command():
    """The built `infimum`; the variable INFIMUM names another."""
    path = Path(os.environ.get("INFIMUM", ROOT / "build" / "infimum")).absolute()
    assert path.is_file(), f"{path} is missing: run make"
    return path


@pytest.fixture(scope="session")
def examples():
    return ROOT / "examples"


@pytest.fixture(scope="session")
def run(command):
    """Runs the command with these arguments, and returns the finished process."""

    def run(*words, **keywords):
        return subprocess.run([command, *map(str, words)], capture_output=True, text=True, timeout=60, **keywords)

    return run


@pytest.fixture(scope="session")
def endless(tmp_path_factory):
    """A model that has points at once and that no solver closes: 16 points spread over a square."""
    path = tmp_path_factory.mktemp("models") / "spread.mod"
    path.write_text("""
        var x {1..16} >= 0, <= 1;  var y {1..16} >= 0, <= 1;  var d >= 0, <= 2;
        maximize spread: d;
        subject to apart {i in 1..16, j in 1..i-1}: (x[i] - x[j])^2 + (y[i] - y[j])^2 >= d;
    """)
    return path


@dataclass
class Known:
    path: Path
    optimum: float  # A maximum.

    def check(self, result):
        assert (result["status"], result["rigorous"], result["warnings"]) == ("optimal", True, [])
        assert result["objective"] == pytest.approx(self.optimum, abs=1e-6)
        assert self.optimum <= result["bound"] <= self.optimum + 2e-6


@pytest.fixture(scope="session")
def lengthy(tmp_path_factory):
    """A model that is just long enough for helpers to join in: 6 points, at a squared distance of 13/36."""
    path = tmp_path_factory.mktemp("models") / "six.mod"
    path.write_text("""
        var x {1..6} >= 0, <= 1;  var y {1..6} >= 0, <= 1;  var d >= 0, <= 2;
        maximize spread: d;
        subject to apart {i in 1..6, j in 1..i-1}: (x[i] - x[j])^2 + (y[i] - y[j])^2 >= d;
        subject to ordered {i in 2..5}: x[i-1] <= x[i];
    """)
    return Known(path, 13 / 36)


@pytest.fixture(scope="session")
def wait_until():
    def wait_until(condition):
        end = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < end, "waited for a minute in vain"
            time.sleep(0.002)

    return wait_until
