import os

import pytest

# Tests run side by side, and LAPACK's threads would fight each other for the cores.
os.environ["OPENBLAS_NUM_THREADS"] = "1"


@pytest.fixture
def checkout(tmp_path):
    from checkouts import Checkout

    return Checkout(tmp_path / "a checkout")
