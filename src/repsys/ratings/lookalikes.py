"""Ids are compared as typed. These are the signs that one entity was typed in two ways."""

import pyarrow as pa
import pyarrow.compute as pc


def doubts_about(ids: pa.Array) -> list[str]:
    """Warnings about distinct ids."""
    if pc.all(pc.ascii_is_decimal(ids)).as_py():
        return []
    doubts = []
    rounded = ids.filter(pc.match_substring_regex(ids, r"^[0-9][.,][0-9]+E\+[0-9]+$"))
    if len(rounded):
        doubts.append(
            f"the id {rounded[0].as_py()!r} looks rounded by a spreadsheet, "
            "which may have merged several entities"
        )
    folded = pc.utf8_lower(pc.utf8_normalize(ids, "NFKC"))
    folded = pc.replace_substring_regex(folded, r"^([0-9]+)\.0+$|\.$", r"\1")
    counts = folded.value_counts()
    shared = counts.field("values").filter(pc.greater(counts.field("counts"), 1))
    if len(shared):
        one, other = ids.filter(pc.equal(folded, shared[0]))[:2].to_pylist()
        doubts.append(
            f"ids that look alike, such as {one!a} and {other!a}, were kept apart "
            f"({len(shared):,} in all)"
        )
    return doubts
