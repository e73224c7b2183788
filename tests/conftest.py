import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data():
    """The folder of real networks and files, whose terms keep it out of this repository."""
    if not (folder := os.environ.get("EVACRS_DATA")):
        pytest.skip("set EVACRS_DATA to a folder of real networks and files")
    return Path(folder).absolute()
