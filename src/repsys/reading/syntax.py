"""What a cell, a number and a rating in words look like."""

import re

COMMENT_MARKS = ("#", "%")
NUMBER = r"^[-+−–]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+−]?[0-9]+)?$"
_OPPOSITES = (
    "positive/negative pos/neg +/- true/false yes/no good/bad up/down upvote/downvote like/dislike "
    "trust/distrust support/oppose for/against agree/disagree friend/foe ally/enemy "
    "reliable/unreliable"
)
WORDS = {"neutral": 0} | {
    word: sign
    for pair in _OPPOSITES.split()
    for word, sign in zip(pair.split("/"), (1, -1), strict=True)
}


def is_number(cell: str) -> bool:
    return re.match(NUMBER, cell) is not None


def is_word(cell: str) -> bool:
    """Whether the cell is a rating in words, such as "positive"."""
    return cell.lower() in WORDS


def is_rating(cell: str) -> bool:
    return is_number(cell) or is_word(cell)


def split_line(line: str, delimiter: str) -> list[str]:
    """The trimmed cells of a line."""
    return split_and_check(line, delimiter)[0]


def split_and_check(line: str, delimiter: str) -> tuple[list[str], bool]:
    """The trimmed cells, and whether one begins with a stray quote.

    Quotes count only around a whole cell. The readers of Arrow and of the standard library cannot
    be used, since for them a stray quote swallows cells and rows.
    """
    gap = r"[ \t]+" if delimiter == " " else re.escape(delimiter)
    line = line.strip(" \t\n" if delimiter == " " else "\n") + delimiter
    cells = re.findall(rf'(?s) *"((?:[^"]|"")*+)" *{gap}|(.*?){gap}', line)
    is_stray = any(bare.lstrip().startswith('"') for _, bare in cells)
    return [(quoted.replace('""', '"') or bare).strip() for quoted, bare in cells], is_stray
