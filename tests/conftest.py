import os
import signal

import pytest

# Tests run side by side, and LAPACK's threads would fight each other for the cores.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
# A shell's background job ignores Ctrl-C, and so would the processes that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def checkout(tmp_path):
    from checkouts import Checkout

    return Checkout(tmp_path / "a checkout")
