"""Text that is no delimited table: some formats are read, and the others refused by name."""

import io
import json
import re
import shlex
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import pyarrow as pa
import pyarrow.json

from repsys.reading.options import MAX_ROWS
from repsys.support.errors import InputError

_NETWORKX_LINE = r"([^\s,]+)[\s,]([^\s,]+)[\s,]\{('.*)?\}\s*"
_ATTRIBUTE = re.compile(r"'([^']+)': (?:np\.\w+\()?'?([^,')]*)")
# How each format begins, once comments are removed. The first that matches counts.
_BEGINNINGS = {
    "a networkx edge list": rf"{_NETWORKX_LINE}(\n|\Z)",
    "GraphML": r"(<[?!][^>]*>\s*)*<graphml\b",
    "GEXF": r"(<[?!][^>]*>\s*)*<gexf\b",
    "GML": r"((creator|version) .*+\s++)*graph\s*\[",
    "Pajek": r"(\*network\b.*\s+)?\*vertices\s",
    "JSON lines": r'\{ *".*\}\s*\n\s*\{|\{ *"[^{\[\n]*\}\s*\Z',
    "JSON": r'\{\s*"|\[\s*(\{\s*"|\[\s*["\d][^\]]*,)',
    "XML or HTML": r"<[?!]|<(html|table)\b|<\w+[^>\n]*>\s*\n\s*<",
    "SQL": r"((--|/\*|set |drop |use |begin|pragma ).*+\s++)*(insert into|create table) ",
    "Graphviz DOT": r"((//|/\*).*+\s++)*(strict )?(di)?graph\b[^\n,{]*\s*\{",
    "DIMACS": r"(c\b.*+\s++)*p +(sp|edges?|col|max|min|asn|tw) +\d+ +\d+\s",
    "YAML": r"(---\s+)?(\w+:\s+)?- +(\w+: |- |\[|\{)",
    "ARFF": r"@relation\s",
    "GDF": r"nodedef>",
    "UCINET DL": r"dl[\s,]+n\w? *=",
}


def structured_format(lines: list[str]) -> str | None:
    """The name of the format that these first lines show, or None for a delimited table.

    Raises InputError if it is one that cannot be read.
    """
    start = "".join(filter(_is_content, lines)).lstrip()[:20_000]
    for name, beginning in _BEGINNINGS.items():
        if re.match(beginning, start, re.IGNORECASE):
            if name not in _READERS:
                raise unreadable(name)
            return name
    return None


def unreadable(name: str) -> InputError:
    """The error for a format that is recognised but not read."""
    return InputError(f"this looks like {name}, which cannot be read; export it as CSV")


def read_structured(name: str, lines: Iterable[str]) -> Any:
    """The text as an Arrow table, a networkx graph or a series of edges."""
    try:
        return _READERS[name](lines)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # networkx's parsers raise all kinds, from KeyError to SyntaxError
        raise InputError(f"it is not valid {name} ({str(error)[:200]})") from None


def _is_content(line: str) -> bool:
    return bool(line.strip()) and not re.match(r"[#%]", line)


def _networkx_edges(lines: Iterable[str]) -> Iterator[tuple[str, str, dict[str, str]]]:
    """Lines such as `ash elm {'weight': 1}`, which `networkx.write_edgelist` writes."""
    pattern = re.compile(_NETWORKX_LINE)
    for number, line in enumerate(lines, 1):
        if edge := not line.startswith("#") and pattern.fullmatch(line):
            yield edge[1], edge[2], dict(_ATTRIBUTE.findall(edge[3] or ""))
        elif _is_content(line):
            raise InputError(f"line {number}: expected two ids and {{attributes}}")


def _json_lines(lines: Iterable[str]) -> pa.Table:
    data = b"".join(line.encode() if _is_content(line) else b"\n" for line in lines)
    try:
        return pyarrow.json.read_json(io.BytesIO(data))
    except pa.ArrowInvalid as error:
        # Arrow's row number is no use, since it starts from 0 in each block of the file.
        cause = re.sub(r"^JSON parse error: |\.? in row \d+$", "", str(error))
    for number, line in enumerate(data.splitlines(), 1):
        try:
            json.loads(line or "{}")
        except json.JSONDecodeError as error:
            raise InputError(f"line {number}: not valid JSON lines ({error.msg})") from None
    raise InputError(f"the JSON lines do not form a table ({cause[:200]})")


def _graphml(lines: Iterable[str]) -> Any:
    import networkx as nx  # only here, since it is slow to import

    return _tidied(nx.parse_graphml("".join(lines).lstrip()))


def _gexf(lines: Iterable[str]) -> Any:
    import networkx as nx

    return _tidied(nx.read_gexf(io.StringIO("".join(lines).lstrip())), weight=1)


def _gml(lines: Iterable[str]) -> Any:
    """Nodes are known by their labels if each has its own, and else by their ids."""
    import networkx as nx

    # networkx refuses a repeated edge unless the file declares a multigraph.
    text = re.sub(r"(?m)^\s*graph\s*\[", "graph [ multigraph 1 ", "".join(lines), count=1)
    graph = _tidied(nx.parse_gml(text, label="id"))
    labels = nx.get_node_attributes(graph, "label")
    return nx.relabel_nodes(graph, labels) if len(set(labels.values())) == len(graph) else graph


def _pajek(lines: Iterable[str]) -> Any:
    """Nodes are known by their labels, and weights stay text, to be checked like any rating.

    networkx's own parser is not used, since it skips weights and sections that it cannot read.
    """
    import networkx as nx

    text = "".join(line.lstrip() for line in filter(_is_content, lines))
    sections = [section.strip().split("\n") for section in re.split(r"(?m)^\*", text)[1:]]
    (heading, *vertices), *links = (s for s in sections if not s[0].lower().startswith("network"))
    links = [section for section in links if section[1:]]
    kinds = [section[0].split()[0].lower() for section in links]
    if kinds not in (["arcs"], ["edges"]):
        raise InputError("a Pajek file must have one section of *Arcs or *Edges, and no other")
    n = int(heading.split()[1])
    if n > MAX_ROWS:
        raise InputError(f"more than {MAX_ROWS:,} vertices")
    labels = {str(number): str(number) for number in range(1, n + 1)}
    labels |= {cells[0]: cells[1] for cells in map(shlex.split, vertices) if cells[1:]}
    graph = nx.empty_graph(labels.values(), nx.MultiDiGraph if "arcs" in kinds else nx.MultiGraph)
    for cells in map(shlex.split, links[0][1:]):
        if cells[1:]:
            weight = {"weight": cells[2]} if cells[2:] else {}
            graph.add_edge(*(labels.get(end, end) for end in cells[:2]), **weight)
    if (len(graph), graph.number_of_edges()) != (n, len(links[0]) - 1):
        raise InputError(
            f"each of the {n:,} vertices needs a label of its own, and each edge two of them"
        )
    return _tidied(graph, weight=1)


def _tidied(graph: Any, weight: float | None = None) -> Any:
    """Give edges the attributes that the file leaves to a default, and the format's default weight.

    Their serial numbers are removed, since they could be taken for ratings.
    """
    edges = [attributes for *_, attributes in graph.edges(data=True)]
    defaults = graph.graph.get("edge_default", {})
    if weight is not None and any("weight" in attributes for attributes in edges):
        defaults = {"weight": weight} | defaults
    for attributes in edges:
        attributes |= defaults | attributes
        attributes.pop("id", None)
        attributes.pop("networkx_key", None)
    return graph


_READERS: dict[str, Callable[[Iterable[str]], Any]] = {
    "a networkx edge list": _networkx_edges,
    "JSON lines": _json_lines,
    "GraphML": _graphml,
    "GEXF": _gexf,
    "GML": _gml,
    "Pajek": _pajek,
}
