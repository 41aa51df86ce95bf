"""Files as people have them: the same rows, or a message with the line and the cause."""

import bz2
import gzip
import io
import lzma
import os
import tarfile
import uuid
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from repsys.reading import numbering, split_text
from repsys.reading.options import ReadOptions
from repsys.reading.sources import read_rows
from repsys.support.errors import InputError

LONG = "12345678901234567890"
ROWS = [("007", "7", 1.5), ("NA", "Zoë", -2.0), (LONG, "007", 3.0), ("7", "NA", -0.25)]
BODY = f"007,7,1.5\nNA,Zoë,-2\n{LONG},007,3\n7,NA,-0.25\n"
HEADER = "rater,ratee,rating\n"
TEXT = HEADER + BODY
FIELDS = ["rater", "ratee", "rating"]
MATRIX_MARKET = "%%MatrixMarket matrix coordinate real "


@pytest.fixture
def read(tmp_path):
    def rows_of(source, warnings=None, **options):
        if isinstance(source, str | bytes):
            content = source.encode() if isinstance(source, str) else source
            source = tmp_path / "ratings"
            source.write_bytes(content)
        wanted = {field: options.get(field) for field in ("rater", "ratee", "rating")}
        rows = read_rows(source, wanted, ReadOptions(**options))
        if warnings is not None:
            warnings += rows.warnings
        ids, columns = rows.take()
        ends = (ids.take(columns[field]).to_pylist() for field in ("rater", "ratee"))
        return list(zip(*ends, columns["rating"], strict=True))

    return rows_of


def each_row(pattern):
    return "".join(pattern.format(*row) + "\n" for row in ROWS)


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tarred(files):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:bz2") as archive:
        for name, text in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(text.encode())
            archive.addfile(member, io.BytesIO(text.encode()))
    return buffer.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()  # whose own first sheet stays empty
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


SAME = {
    "header": TEXT,
    "no header": BODY,
    "unknown names": "who,whom,how\n" + BODY,
    "no final newline": TEXT.strip(),
    "semicolons, decimal commas": TEXT.replace(",", ";").replace(".", ","),
    "quoted decimal commas": each_row('{},{},"{}"').replace(".", ","),
    "spaces, decimal commas": each_row("{} {} {} 0,5").replace(".", ","),
    "tabs": TEXT.replace(",", "\t"),
    "pipes": TEXT.replace(",", "|"),
    "aligned": each_row("  {:22} \t{:5} {} "),
    "padded": TEXT.replace(",", " , "),
    "quoted": each_row('"{}", "{}", "{}"'),
    "quoted, spaces": each_row('"{}" "{}" {} "a b"'),
    "snap": "# Directed graph\n# FromNodeId\tToNodeId\tSign\n" + BODY.replace(",", "\t"),
    "header in a comment": "# target source weight\n" + each_row("{1} {0} {2}"),
    "konect": "% asym signed\n% 4 5 5\n" + each_row("{} {} {:+} 1289241911"),
    "comments": TEXT.replace("\nNA", '\n# a, "b\n%\nNA'),
    "crlf": TEXT.replace("\n", "\r\n"),
    "cr": TEXT.replace("\n", "\r"),
    "empty rows": "\n,,\n" + TEXT.replace("\n", "\n\n , ,\n"),
    "title": "Ratings, March 2024\nExported 2024,,\n\n" + TEXT,
    "title, no header": "Ratings for March 2024\n" + BODY,
    "title, spaces": "The ratings of our shop\n" + each_row("{} {} {}"),
    "excel hint": "sep=;\n" + TEXT.replace(",", ";"),
    "trailing delimiters": HEADER + each_row("{},{},{},,"),
    "reordered": "Time,Score,Target ID,Source ID\n" + each_row("9,{2},{1},{0}"),
    "pandas index": ",a,b,c\n" + each_row("0,{},{},{}"),
    "notes over lines": "rater,ratee,rating,note\n" + each_row('{},{},{},"a,b,1\n# ""c""\n"'),
    "unicode minus": TEXT.replace("-", "−"),
    "double colons": each_row("{}::{}::{}::978300760"),
    "several byte-order marks": "\ufeff\ufeff" + TEXT.replace("\nNA", "\n\ufeffNA"),
    "numbered by pandas": pd.DataFrame(ROWS).to_csv(),
    "matrix market": MATRIX_MARKET + "general\n% note\n9 9 4\n" + each_row("{} {} {}"),
    "networkx": each_row("{} {} {{'time': 9, 'weight': np.float64({})}}"),
    "quotes that pair across rows": "".join(
        f"{a}\t{b}\t{value}\t{note}\n"
        for (a, b, value), note in zip(ROWS, ['"never', "ok", 'is 15"', "ok"], strict=True)
    ),
    "unclosed quotes": each_row('{},{},{},"never again'),
    "quoted word": each_row('"{}",{},{},"new" means used'),
    "stray quote before the rating": "rater,ratee,note,rating\n" + each_row('{},{},"so,{}'),
    "notes over lines, first": "note,rater,ratee,rating\n" + each_row('"a\nb",{},{},{}'),
    "bz2": bz2.compress(TEXT.encode()),
    "xz": lzma.compress(TEXT.encode()),
    "zstd": pa.compress(TEXT.encode(), "zstd", asbytes=True),
    "zip": zipped({"a.csv": TEXT, "__MACOSX/._a.csv": "", "README.txt": ""}),
    "movielens": zipped({"ml/movies.csv": "", "ml/ratings.csv": gzip.compress(TEXT.encode())}),
    "tar": tarred({"net/README.net": "", "net/meta.net": "", "net/out.net": TEXT}),
    "parquet in gzip": gzip.compress(pd.DataFrame(ROWS, columns=FIELDS).to_parquet()),
    "xlsx": workbook(a=[["Our ratings"], [], FIELDS, *ROWS[:3], (7, "NA", -0.25)]),
    "xlsx, notes first": workbook(a=[["Notes"]], b=ROWS),
    "stray quotes, short rows": "rater,ratee,rating,note,\n" + each_row('{},{},{},"'),
    "xlsx, lines in one column": workbook(a=[[line] for line in TEXT.splitlines()]),
    "gzip": gzip.compress(TEXT.encode("utf-16")),
    **{
        name: TEXT.encode(name)
        for name in ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
    },
}


@pytest.mark.parametrize("name", SAME)
@pytest.mark.parametrize("tiny_blocks", [False, True])
def test_same_rows(read, monkeypatch, name, tiny_blocks):
    if tiny_blocks:
        monkeypatch.setattr(split_text, "_BLOCK", 3)
        monkeypatch.setattr(numbering, "_BACKLOG", 1)
    assert read(SAME[name]) == ROWS


def test_flags_choose_columns_by_name_or_number(read):
    text = "n,B,c,a\n" + each_row("1,{1},{2},{0}")
    assert read(text, rater="a", ratee="b", rating="3") == ROWS
    assert read(text.partition("\n")[2], rater=4, ratee=2, rating=3) == ROWS


def test_ids_may_hold_spaces_delimiters_and_comment_marks(read):
    assert read("Ann Lee 2,Bob 3,1\nBob 3,Ann Lee 2,-1\n")[0] == ("Ann Lee 2", "Bob 3", 1)
    assert read('"#fan","Lee, Ann",1\nc#,5",-1\n') == [("#fan", "Lee, Ann", 1), ("c#", '5"', -1)]


def test_ids_full_of_punctuation_are_read_from_a_chosen_column(read):
    text = "2001:db8::,b,1\n2001:db9::,b,-1\n"
    with pytest.raises(InputError, match="name the ids' column with --rater"):
        read(text)
    assert read(text, rater=1) == [("2001:db8::", "b", 1), ("2001:db9::", "b", -1)]


def test_other_code_pages_need_naming(read):
    content = "a,b,1\nИван,b,-1\n".encode("cp1251")
    with pytest.raises(InputError, match=r"line 2: .* --encoding"):
        read(content)
    assert read(content, encoding="cp1251")[1][0] == "Иван"


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (SAME["cp1252"], "line 3 is not UTF-8"),
        (SAME["title"], "line 1 ('Ratings, March 2024') and 1 more"),
        ("a;b;1,000\nb;a;-2\n", "'1,000' (line 1) was read as a decimal"),
        ("0,1,2\n" + BODY, "only numbers the columns"),
        ("who,whom,trust\na,b,distrust\n", "only names the columns"),
        (SAME["unknown names"], "position decided the rater, ratee and rating"),
        ("a,b,score\n" + BODY, "position decided the rater and ratee"),
        (SAME["quotes that pair across rows"], "line 1: a quote that does not enclose a cell"),
        (SAME["movielens"], "'ml/ratings.csv' was read"),
        (SAME["xlsx, notes first"], "the longest sheet, 'b', was read"),
        (MATRIX_MARKET + "general\n2 3 1\n1 2 1\n", "--bipartite"),
        (pd.read_csv(io.StringIO("4,1,-1\n5,1,1\n")), "header=None"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_guesses_are_announced(read, content, warning):
    read(content, warnings := [])
    assert warning in warnings[0]


BROKEN = [
    ("", "no data"),
    (HEADER, "no data"),
    ("a,b\nb,c\n", "line 1: expected rater, ratee, rating"),
    (TEXT + "\n# note\na,b,fine\n", "line 8: the rating 'fine' is not a number"),
    (TEXT + "a,b,good\n", "'good' (line 6) is a word but '1.5' (line 2) a number"),
    (TEXT + "a,b,nan\n", "line 6: the rating is missing (1 of 5 rows have none)"),
    (TEXT + "a,b,1e999\n", "line 6: the rating is too large"),
    (TEXT + "a,b,\n", "line 6: the rating is missing"),
    (TEXT + ",b,1\n", "line 6: the rater is missing"),
    (TEXT + "a,b\n", "line 6: expected 3 cells, as on line 1, but found 2"),
    (TEXT + "a,b,0,5\n", "line 6: expected 3 cells, as on line 1, but found 4"),
    (TEXT + 'a,b,"1,000"\n', "'1,000' (line 6) has a comma but '1.5' (line 2) a point"),
    (TEXT + TEXT, "line 6: the header is repeated"),
    (TEXT + "#fan,b,1\n", "line 6: '#fan,b,1' may be a comment or data"),
    ("#fan,b,1\n" + BODY, "line 1: '#fan,b,1' may be a comment or data"),
    ("\ufeff#ann,b,1\n" + BODY, "line 1: '#ann,b,1' may be a comment or data"),
    ("NA,7,fine\n" + BODY, "line 1: the rating 'fine'"),
    ("x,y,\n" + BODY, "line 1: the rating is missing"),
    ("x,y,n/a\n" + BODY, "line 1: the rating is missing (1 of 5"),
    ("1,2\n" + BODY, "line 1: 3 columns are needed (rater, ratee, rating), but found only 2"),
    ("# note\n" * 1001 + BODY, "the first 1,000 lines hold no data"),
    (HEADER + "x,y,fine\n" + BODY, "line 2: the rating 'fine'"),
    ("a,b,c\nx,y,fine\n" + BODY, "line 2: the rating 'fine'"),
    ('a,b,1,x\nb,c,1,"oops, no\nc,d,1,x"\n', "found 5; a quote is not closed"),
    ('a,b,1,"x\ny"\nb,c,?,z\n', "line 3: the rating '?'"),
    (TEXT + '"a\nc",d,1\n', "line 6: the rater holds a line break"),
    ("id,x,y,rating\n1,2,3,4\n", "line 1: cannot tell which column is the rater and ratee"),
    (MATRIX_MARKET + "general\n3 3 2\n1 2 1\n", "2 rows are announced, but 1 follow"),
    (MATRIX_MARKET + "skew-symmetric\n3 3 1\n1 2 1\n", "line 1: a Matrix Market file must"),
    ("%%MatrixMarket matrix array real general\n1 1\n1\n", "must be 'coordinate'"),
    ("a b {'weight': 1}\nb c\n", "line 2: expected two ids and {attributes}"),
    (lzma.compress(TEXT.encode())[:-20], "cut short"),
    (bz2.compress(TEXT.encode())[:-20], "cut short"),
    (zipped({"a.csv": TEXT, "b.csv": TEXT}), "the archive holds 2 files"),
    (zipped({"[Content_Types].xml": ""}), "the workbook is damaged"),
    (TEXT.encode() + "Zoë,a,1\n".encode("cp1252"), "line 6: the text is not UTF-8"),
    (TEXT.encode("utf-16")[:-1], "line 5: the text is not valid utf-16"),
    (TEXT + "a\0,b,1\n", "line 6: a zero byte"),
    (gzip.compress(TEXT.encode())[:-9], "cut short"),
    (b"PK\x03\x04\x14\x00", "cannot unpack it"),
    (b"PAR1\x15\x00\x15", "Parquet data is damaged"),
]


@pytest.mark.parametrize(("content", "message"), BROKEN, ids=[message for _, message in BROKEN])
def test_broken_files_name_the_line_and_cause(read, content, message):
    with pytest.raises(InputError) as error:
        read(content)
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rating": "stars"}, "no column 'stars'; the columns are 'rater', 'ratee', 'rating'"),
        ({"rater": 0}, "no column 0"),
        ({"rater": 1, "ratee": "rater"}, "must differ"),
        ({"delimiter": ";"}, "3 columns are needed"),
        ({"skip_lines": 10**30}, "no data"),
        ({"max_rows": 3}, "more than 3 rows"),
    ],
)
def test_options_that_do_not_fit_the_file(read, options, message):
    with pytest.raises(InputError, match=message):
        read(TEXT, **options)


@pytest.mark.slow
def test_bombs_are_refused(read):
    megabyte = gzip.compress((b"a" * 995 + b",b,1\n") * 1000)
    with pytest.raises(InputError, match="more than 2 MB"):
        read(megabyte * 3, max_megabytes=2)
    with pytest.raises(InputError, match="expands more than 100-fold"):
        read(megabyte * 3000)
    with pytest.raises(InputError, match="line 1: over 1 MB long"):
        read(gzip.compress(b"a" * 3_000_000))
    repeated = pd.DataFrame({"rater": ["a" * 1000] * 3000, "ratee": "b", "rating": 1})
    with pytest.raises(InputError, match="more than 2 MB"):
        read(repeated.to_parquet(), max_megabytes=2)


def test_tables_with_types(read):
    frame = pd.DataFrame(ROWS, columns=["rater", "ratee", "rating"])
    for table in frame, pd.DataFrame(ROWS), frame.astype("category"), frame.astype(str):
        assert read(table) == read(table.rename(columns=str).to_parquet()) == ROWS
    mixed = pd.DataFrame({"rater": [int(LONG) * 10, "a"], "ratee": [1.0, 2.0], "rating": [1, -1]})
    assert read(mixed) == [(LONG + "0", "1", 1), ("a", "2", -1)]


@pytest.mark.parametrize(
    ("column", "values", "message"),
    [
        ("rater", ["a", None], "row 2: the rater is missing"),
        ("rater", [1, None], "row 2: the rater is missing"),
        ("ratee", [1, 1e19], "row 2: the ratee is a float that may have lost digits"),
        ("rating", [1, None], "row 2: the rating is missing"),
        ("rating", [1, float("inf")], "row 2: the rating is too large"),
        ("rating", [1, "fine"], "row 2: the rating 'fine' is not a number"),
        ("ratee", [[1], [2]], "not text or numbers"),
    ],
)
def test_broken_tables_name_the_row(read, column, values, message):
    frame = pd.DataFrame({"rater": ["a", "b"], "ratee": ["c", "d"], "rating": 1} | {column: values})
    with pytest.raises(InputError, match=message):
        read(frame)


@pytest.mark.parametrize(
    "header",
    [
        "evaluatee,evaluator,score",
        "endorsee_id,endorser_id,stars",
        "to_account,from_account,value",
        "AccountTo,AccountFrom,value",
        "j,i,v",
        "v,u,w",
        "col,row,val",
        "movieId,userId,rating",
        "asin,reviewerID,overall",
    ],
)
def test_names_that_mean_rater_and_ratee_together(read, header):
    assert read(f"{header}\n" + each_row("{1},{0},{2}"), warnings := []) == ROWS
    assert warnings == []


@pytest.mark.parametrize(
    "names", ["rating_id,stars", "RatingID,rating", "vote_id,value", "valid,v"]
)
def test_a_column_of_ids_is_not_the_rating(read, names):
    assert read(f"rater,ratee,{names}\n" + each_row("{},{},9,{}"), warnings := []) == ROWS
    assert warnings == []


def test_a_name_that_could_be_either_does_not_decide(read):
    assert read("critic,user,v\n" + BODY) == ROWS
    assert read("item,buyer,seller,rating\n" + each_row("9,{},{},{}")) == ROWS


@pytest.mark.parametrize(
    ("given", "used"), [(",", ","), ("\\t", "\t"), ("tab", "\t"), ("~~", "~~")]
)
def test_delimiter_by_name_or_itself(read, given, used):
    assert read(TEXT.replace(",", used), delimiter=given) == ROWS


@pytest.mark.parametrize("words", ["Positive negative", "TRUE FALSE", "+ -", "trust distrust"])
@pytest.mark.parametrize("header", ["", HEADER, "source,target,trust\n", "who,whom,how\n"])
@pytest.mark.parametrize("ids", ["uvw", "123"])
def test_ratings_as_words(read, words, header, ids):
    (a, b, c), (yes, no) = ids, words.split()
    text = f"{header}{a},{b},{yes}\n{b},{c},{no}\n{c},{a},neutral\n"
    assert read(text) == [(a, b, 1), (b, c, -1), (c, a, 0)]


@pytest.mark.parametrize("size", [3, 5, 30])
def test_a_matrix_is_refused_as_one(read, size):
    values = np.random.default_rng(0).integers(-1, 2, (size, size)) * (1 - np.eye(size, dtype=int))
    names = [f"p{i}" for i in range(size)]
    bare, named = pd.DataFrame(values), pd.DataFrame(values, names, names)
    for source in (
        bare.to_csv(index=False, header=False),
        bare.to_csv(),
        named.to_csv(),
        named,
        values,
        pl.from_numpy(values),
        *([bare.rename(columns=str).to_parquet()] if size > 3 else []),
    ):
        with pytest.raises(InputError, match="looks like a matrix"):
            read(source)


def test_a_matrix_of_users_by_items_is_refused_as_one(read):
    rng = np.random.default_rng(0)
    for values in rng.integers(0, 6, (40, 12)), rng.random((8, 8)):
        with pytest.raises(InputError, match="looks like a matrix"):
            read(values)
    assert len(read([(i, i + 1, 1, 5, 6, 7) for i in range(6)])) == 6  # square by chance


def test_sheets_by_name(read):
    book = workbook(notes=[["x", "y", 1]] * 9, ratings=[*ROWS, ("#fan", 1234567890123456, 1)])
    assert read(book, sheet="ratings") == [*ROWS, ("#fan", "1234567890123456", 1)]
    with pytest.raises(InputError, match=r"choose from \['notes', 'ratings'\]"):
        read(book, sheet="rating")


def test_pipes_and_open_files(read):
    assert read(io.BytesIO(SAME["xz"])) == read(io.StringIO(TEXT), encoding="cp1251") == ROWS
    out, into = os.pipe()
    os.write(into, SAME["gzip"])
    os.close(into)
    assert read(Path(f"/dev/fd/{out}")) == ROWS
    os.close(out)


def test_objects_in_python(read):
    table = pa.Table.from_pylist([dict(zip(FIELDS, row, strict=True)) for row in ROWS])
    polars = pl.from_arrow(table)
    for source in [
        ROWS,
        iter(ROWS),
        table,
        table.append_column("type", pa.array([[1]] * 4)),
        table.to_reader(),
        table.to_pylist(),
        table.to_pydict(),
        polars,
        polars.cast({"rater": pl.Categorical}),
        pl.DataFrame(ROWS, orient="row"),
    ]:
        assert read(source, warnings := []) == ROWS
        assert warnings == []
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from(ROWS, time=9)
    assert sorted(read(graph)) == sorted(ROWS)
    assert read([(1, 2, True), (2, 1, False)]) == [("1", "2", 1), ("2", "1", -1)]
    for wrong in 5, None, [1, 2, 3]:
        with pytest.raises(InputError, match=r"expected a path|3 columns are needed"):
            read(wrong)
    with pytest.raises(InputError, match="a list for each column, all equally long"):
        read({"rater": [1, 2], "ratee": [3], "rating": [1, 1]})


@pytest.mark.parametrize("kind", [np.float16, np.float32])
def test_short_floats_mean_what_they_show(read, kind):
    frame = pd.DataFrame({"rater": [1, 2], "ratee": 3, "rating": np.array([0.8, 0.1], kind)})
    assert read(frame) == read(frame.to_parquet()) == [("1", "3", 0.8), ("2", "3", 0.1)]


@pytest.mark.skipif(pd.__version__ < "3", reason="older pandas knows no such dates")
def test_dates_that_stand_for_always_and_never():
    source = io.StringIO("a,b,1,0001-01-01\nb,c,1,1970-01-02\nc,a,1,9999-12-31\n")
    rows = read_rows(source, dict.fromkeys(FIELDS) | {"time": 4}, ReadOptions())
    assert (rows.take()[1]["time"] / 86400).tolist() == [-719162, 1, 2932896]


def test_uuids_are_ids(read):
    a, b = uuid.UUID(int=2**127 + 5), uuid.UUID(int=7)
    ids = {"rater": pa.array([a.bytes], pa.uuid()), "ratee": pa.array([b.bytes], pa.binary(16))}
    pq.write_table(pa.table(ids | {"rating": [1]}), buffer := io.BytesIO())
    assert read(buffer.getvalue()) == read([(a, b, 1)]) == [(str(a), str(b), 1)]


@pytest.mark.parametrize("by", ["rater", "rating", "year"])
def test_parquet_folders(read, tmp_path, by):
    frame = pd.DataFrame(ROWS, columns=FIELDS).assign(year=[1, 2, 1, 2])
    frame.to_parquet(tmp_path / "folder", partition_cols=[by])
    (tmp_path / "folder" / "_SUCCESS").touch()
    assert sorted(read(tmp_path / "folder")) == sorted(ROWS)
    with pytest.raises(InputError, match="more than 3 rows"):
        read(tmp_path / "folder", max_rows=3)
