import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data():
    """The folder of real networks and files, whose terms keep it out of this repository."""
    folder = Path(os.environ.get("EVACRS_DATA") or Path(__file__).parents[2] / "shared" / "data")
    if not folder.is_dir():
        pytest.skip("set EVACRS_DATA to a folder of real networks and files")
    return folder
