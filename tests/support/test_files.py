import os
import tempfile

from repsys.support.files import cache_home


def test_the_cache_falls_back_to_a_folder_that_nobody_else_can_write_to(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "usual"))
    assert cache_home(tmp_path / "wanted") == tmp_path / "wanted"
    assert cache_home(tmp_path / "file/wanted") == tmp_path / "usual"
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file/usual"))
    temporary = tmp_path / f"repsys-cache-{os.getuid()}"
    assert cache_home() == temporary
    temporary.chmod(0o777)
    assert cache_home() is None
