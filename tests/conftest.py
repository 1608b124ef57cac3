import os
from pathlib import Path

import pytest
from threadpoolctl import threadpool_limits


@pytest.fixture(scope="session", autouse=True)
def one_blas_thread():
    """Test processes run side by side, and their BLAS threads would fight over the cores."""
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session")
def outside_data():
    """A folder of real matrices, graphs and group tables with their expected.json; see docs/development.md."""
    if not os.environ.get("MHC_DATA"):
        pytest.skip("MHC_DATA does not name a folder of outside data")
    return Path(os.environ["MHC_DATA"])
