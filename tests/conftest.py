import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def outside_data():
    """A folder of real matrices, graphs and group tables with their expected.json; see docs/development.md."""
    if not os.environ.get("MHC_DATA"):
        pytest.skip("MHC_DATA does not name a folder of outside data")
    return Path(os.environ["MHC_DATA"])
