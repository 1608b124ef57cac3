"""GML and GraphML. networkx parses them, once made to keep every edge record as it was written."""

import re
from collections import Counter
from typing import Any
from xml.etree import ElementTree

import numpy as np

from mhc_core.inputs import cells, files
from mhc_core.inputs.columns import Columns
from mhc_core.inputs.edges import Edges

# Comments and pairs such as Creator "..." may come first.
_GML_START = re.compile(r'\s*+(?:#.*+\s*+|(?!graph\b)\w++\s++(?:"[^"]*+"|\S++)\s*+){0,99}+graph\s*+\[')
_OTHER_FORMATS = {
    r"(?i)\*(vertices|network)": "Pajek",
    r"(?i)(strict )?(di)?graph\b[^\n,]*\{": "Graphviz",
    r"<\?xml|<gexf|(?i:<!doctype|<html)": "XML or HTML, but not GraphML",
    r"\[?\s*\{\s*\"": "JSON",
    r"(c( .*)?\n)*+p [a-z]+ \d+ \d+": "DIMACS",
    r"(?i)dl\s+n\s*=": "UCINET",
}


def markup_edges(text: str, columns: Columns | None, notes: list[str]) -> Edges | None:
    """The edges of a GML or GraphML text, or None for text that may be a table."""
    if re.match(r"\s*<", text) and re.search(r"<(\w+:)?graphml\b", text):
        graph = _graphml(text.strip())
    elif _GML_START.match(text):
        graph = _gml(text)
    else:
        for mark, kind in _OTHER_FORMATS.items():
            if re.match(mark, text.lstrip()):
                raise ValueError(f"looks like {kind}; export it as GraphML, GML or a CSV edge list.")
        return None
    defaults = graph.graph.get("edge_default", {})
    records = [(u, v, defaults | data) for u, v, data in graph.edges(data=True)]
    index = {node: k for k, node in enumerate(graph)}
    ends = np.array([(index[u], index[v]) for u, v, _ in records], dtype=int).reshape(-1, 2)
    key = _weight_key([data for _, _, data in records], columns)
    if key is not None and key != "weight":
        notes.append(f"Took the weights from the attribute {key!r}.")
    if key is not None and (missing := sum(key not in data for _, _, data in records)):
        notes.append(f"Gave weight 1 to edges with no {key!r}: {missing}.")
    written = [str(data.get(key, 1)).strip() for _, _, data in records]
    weights = cells.numbers(written, lambda k: f"the edge from {records[k][0]!r} to {records[k][1]!r}")
    return Edges(_names(graph, notes), ends, weights)


def _gml(text: str) -> Any:
    import networkx as nx

    # networkx would read 1e-5 as the number 1 followed by an attribute e.
    text = re.sub(r'("[^"]*")|(?<=\s)([+-]?\d++)(?=[eE][+-]?\d)', lambda hit: hit[1] or hit[2] + ".0", text)
    text = _GML_START.sub(lambda start: start[0] + " directed 1 multigraph 1 ", text, count=1)
    with files.parsing("GML"):
        return nx.parse_gml([line.strip() for line in text.split("\n")], label=None)


def _graphml(text: str) -> Any:
    import networkx as nx

    if "<!ENTITY" in text:
        raise ValueError("declares XML entities, which can unpack to any size; export it without them.")
    with files.parsing("GraphML"):
        root = ElementTree.fromstring(text)
    graphs, edges = root.findall(".//{*}graph"), root.findall(".//{*}edge")
    if len(graphs) != 1:
        raise ValueError(f"holds {len(graphs)} graphs, nested or side by side; export one, ungrouped.")
    graphs[0].set("edgedefault", "directed")
    for number, edge in enumerate(edges):
        if not {"source", "target"} <= set(edge.attrib):
            raise ValueError(f"edge {number + 1} lacks a source or a target; complete or delete it.")
        edge.attrib.update(id=str(number), directed="true")
    if root.tag == "graphml":
        root.set("xmlns", "http://graphml.graphdrawing.org/xmlns")
    with files.parsing("GraphML"):
        return nx.parse_graphml(ElementTree.tostring(root, encoding="unicode"), force_multigraph=True)


def _weight_key(attributes: list[dict[str, Any]], columns: Columns | None) -> str | None:
    keys = sorted({key for data in attributes for key in data})
    if columns is not None:
        if len(columns) == 2 or columns[2] in keys:
            return str(columns[2]) if columns[2:] else None
        doubt = keys
    else:
        for wanted in ("weight", "value"):
            if len(found := [key for key in keys if key.lower() == wanted]) == 1:
                return found[0]
        numeric = {key for data in attributes for key, value in data.items() if cells.is_number(str(value))}
        if not (doubt := sorted(key for key in numeric if key.lower() not in ("id", "key", "label", "edge id"))):
            return None
    raise ValueError(
        f"it is not clear which edge attribute holds the weights; there are {files.listing(doubt) or 'none'}. "
        "Pass columns=('source', 'target', attribute), or columns=('source', 'target') for no weights."
    )


def _names(graph: Any, notes: list[str]) -> list[str]:
    """Labels where the ids are mere serial numbers. A label that repeats gains its id."""
    ids = [str(node).strip() for node in graph]
    if not all(re.fullmatch(r"n?-?\d+", node) for node in ids):
        return ids
    labels = [str(data.get("label", data.get("name", ""))).strip() or str(node) for node, data in graph.nodes.items()]
    repeated = {label for label, count in Counter(labels).items() if count > 1}
    if repeated:
        notes.append(f"Added the id to labels that several vertices share: {files.listing(sorted(repeated))}.")
    return [f"{label} ({node})" if label in repeated else label for node, label in zip(ids, labels, strict=True)]
