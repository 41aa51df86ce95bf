import numba
import numpy as np
import pytest
from numba.core import caching, compiler

from repsys.compiled import kernel_cache
from repsys.compiled.jit import kernel
from repsys.model.randomness import random_word

FIRST_WORD = 0xE220A8397B1DCDAF


@pytest.fixture(autouse=True)
def folder(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    yield tmp_path / "repsys"
    kernel_cache._numba_takes_our_cache.cache_clear()


def is_loaded():
    """Call a kernel as a new process would, and tell whether it came from the cache."""
    fresh = kernel(random_word.py_func)
    assert fresh(np.uint64(0), 0) == FIRST_WORD
    return bool(fresh.compiled.stats.cache_hits)


def test_a_sound_file_is_loaded_and_a_damaged_one_replaced(folder):
    assert [is_loaded(), is_loaded()] == [False, True]
    (file,) = folder.iterdir()
    sound = file.read_bytes()
    for damaged in (b"", sound[:-1], sound[:500] + bytes([sound[500] ^ 1]) + sound[501:]):
        file.write_bytes(damaged)
        assert [is_loaded(), is_loaded()] == [False, True]


def test_a_numba_that_stores_otherwise_compiles(monkeypatch):
    is_loaded()
    monkeypatch.delattr(compiler.CompileResult, "_rebuild")
    monkeypatch.delattr(compiler.CompileResult, "_reduce")
    assert not is_loaded()


def test_a_numba_that_asks_more_of_a_cache_compiles(monkeypatch):
    is_loaded()
    monkeypatch.setattr(caching.NullCache, "load_overload", lambda self, sig, context, more=0: None)
    kernel_cache._numba_takes_our_cache.cache_clear()
    assert not is_loaded()


def test_code_that_has_no_fingerprint_is_not_cached(folder):
    assert kernel(lambda x: x + 1)(numba.int64(1)) == 2
    assert not folder.exists()


@pytest.mark.slow
def test_a_kernel_that_reads_a_large_global_array_is_not_cached(checkout, folder):
    """Its code holds the array's address, and would crash the next process."""
    (checkout.folder / "src/repsys/lookup_table.py").write_text(
        "import numpy as np\n"
        "from repsys.compiled.jit import kernel\n"
        "LARGE, SMALL = np.arange(10**6), np.arange(9)\n"
        "@kernel\ndef large(k): return LARGE[k]\n"
        "@kernel\ndef small(k): return SMALL[k]\n"
    )
    script = "from repsys.lookup_table import *; print(large(7), small(5))"
    (checkout.folder / "script.py").write_text(script)
    checkout.environment["NUMBA_CACHE_DIR"] = str(folder.parent)
    assert [checkout.call("script") for _ in range(2)] == ["7 5\n"] * 2
    assert [path.name.partition("-")[0] for path in folder.iterdir()] == [
        "repsys.lookup_table.small"
    ]
