import runpy

from checkouts import ROOT


def test_the_generated_files_are_up_to_date():
    files = runpy.run_path(str(ROOT / "tools" / "generate.py"))["files"]()
    stale = [path for path, text in files.items() if (ROOT / path).read_text("utf-8") != text]
    assert not stale, "A parameter or a piece has changed: run `make generated`."
