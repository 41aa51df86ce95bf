"""Files as people have them: the same rows, or a message with the line and the cause."""

import gzip

import pandas as pd
import pytest

from repsys.errors import InputError
from repsys.ratings import numbering, splitting
from repsys.ratings.options import InferOptions
from repsys.ratings.reading import read_records

LONG = "12345678901234567890"
ROWS = [("007", "7", 1.5), ("NA", "Zoë", -2.0), (LONG, "007", 3.0), ("7", "NA", -0.25)]
BODY = f"007,7,1.5\nNA,Zoë,-2\n{LONG},007,3\n7,NA,-0.25\n"
HEADER = "rater,ratee,rating\n"
TEXT = HEADER + BODY


@pytest.fixture
def read(tmp_path):
    def rows_of(source, warnings=None, **options):
        if not isinstance(source, pd.DataFrame):
            content = source.encode() if isinstance(source, str) else source
            source = tmp_path / "ratings"
            source.write_bytes(content)
        roles = {role: options.get(role) for role in ("rater", "ratee", "rating")}
        records = read_records(source, roles, InferOptions(**options))
        if warnings is not None:
            warnings += records.warnings
        ids, columns, values = records.take()
        return list(zip(*(ids.take(c).to_pylist() for c in columns), values, strict=True))

    return rows_of


def each_row(pattern):
    return "".join(pattern.format(*row) + "\n" for row in ROWS)


SAME = {
    "header": TEXT,
    "no header": BODY,
    "unknown names": "who,whom,how\n" + BODY,
    "no final newline": TEXT.strip(),
    "semicolons, decimal commas": TEXT.replace(",", ";").replace(".", ","),
    "quoted decimal commas": each_row('{},{},"{}"').replace(".", ","),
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
        monkeypatch.setattr(splitting, "_BLOCK", 3)
        monkeypatch.setattr(numbering, "_BACKLOG", 1)
    assert read(SAME[name]) == ROWS


def test_flags_choose_columns_by_name_or_number(read):
    text = "n,B,c,a\n" + each_row("1,{1},{2},{0}")
    assert read(text, rater="a", ratee="b", rating="3") == ROWS
    assert read(text.partition("\n")[2], rater=4, ratee=2, rating=3) == ROWS


def test_ids_may_hold_spaces_delimiters_and_comment_marks(read):
    assert read("Ann Lee 2,Bob 3,1\nBob 3,Ann Lee 2,-1\n")[0] == ("Ann Lee 2", "Bob 3", 1)
    assert read('"#fan","Lee, Ann",1\nc#,5",-1\n') == [("#fan", "Lee, Ann", 1), ("c#", '5"', -1)]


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
    ],
)
def test_guesses_are_announced(read, content, warning):
    read(content, warnings := [])
    assert warning in warnings[0]


BROKEN = [
    ("", "no data"),
    (HEADER, "no data"),
    ("a,b\nb,c\n", "line 1: expected rater, ratee, rating"),
    (TEXT + "\n# note\na,b,good\n", "line 8: the rating 'good' is not a number"),
    (TEXT + "a,b,nan\n", "line 6: the rating 'nan'"),
    (TEXT + "a,b,1e999\n", "line 6: the rating is too large"),
    (TEXT + "a,b,\n", "line 6: the rating is missing"),
    (TEXT + ",b,1\n", "line 6: the rater is missing"),
    (TEXT + "a,b\n", "line 6: expected 3 cells, as on line 1, but found 2"),
    (TEXT + "a,b,0,5\n", "line 6: expected 3 cells, as on line 1, but found 4"),
    (TEXT + 'a,b,"1,000"\n', "'1,000' (line 6) has a comma but '1.5' (line 2) a point"),
    (TEXT + TEXT, "line 6: the rating 'rating'"),
    (TEXT + "#fan,b,1\n", "line 6: '#fan,b,1' may be a comment or data"),
    ("#fan,b,1\n" + BODY, "line 1: '#fan,b,1' may be a comment or data"),
    ("NA,7,good\n" + BODY, "line 1: the rating 'good'"),
    ("x,y,\n" + BODY, "line 1: the rating is missing"),
    ("x,y,n/a\n" + BODY, "line 1: the rating 'n/a'"),
    ("1,2\n" + BODY, "line 1: 3 columns are needed"),
    (HEADER + "x,y,good\n" + BODY, "line 2: the rating 'good'"),
    ("a,b,c\nx,y,good\n" + BODY, "line 2: the rating 'good'"),
    ('a,b,1,x\nb,c,1,"oops\nc,d,1,x\n', "line 2: a quote is not closed"),
    ('a,b,1,"x\ny"\nb,c,?,z\n', "line 3: the rating '?'"),
    (TEXT + '"a,b,1\nc",d,1\n', "line 6: the rater holds a line break"),
    ("id,x,y,rating\n1,2,3,4\n", "line 1: cannot tell which column is the rater and the ratee"),
    ("% bip signed\n1 1 1\n", "bipartite"),
    (TEXT.encode() + "Zoë,a,1\n".encode("cp1252"), "line 6: the text is not UTF-8"),
    (TEXT.encode("utf-16")[:-1], "line 5: the text is not valid utf-16"),
    (TEXT + "a\0,b,1\n", "line 6: a zero byte"),
    (gzip.compress(TEXT.encode())[:-9], "cut short"),
    (b"PK\x03\x04\x14\x00", "workbook"),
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
        ({"max_rows": 3}, "more than 3 rows"),
    ],
)
def test_options_that_do_not_fit_the_file(read, options, message):
    with pytest.raises(InputError, match=message):
        read(TEXT, **options)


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
        ("rating", [1, "good"], "row 2: the rating 'good' is not a number"),
        ("ratee", [[1], [2]], "not text or numbers"),
    ],
)
def test_broken_tables_name_the_row(read, column, values, message):
    frame = pd.DataFrame({"rater": ["a", "b"], "ratee": ["c", "d"], "rating": 1} | {column: values})
    with pytest.raises(InputError, match=message):
        read(frame)
