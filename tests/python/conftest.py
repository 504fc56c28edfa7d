import os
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
