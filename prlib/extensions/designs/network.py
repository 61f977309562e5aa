"""The design's graph as a networkx object, to query and to draw."""

from typing import TYPE_CHECKING

import numpy as np

from ..._core.checks import require_memory, require_type
from ...paper.design import MaskDesign

if TYPE_CHECKING:
    import networkx


def to_networkx(design: MaskDesign) -> "networkx.Graph":
    """The design's graph: that of Definition 4, or of any other list of families.

    Parameters
    ----------
    design : MaskDesign

    Returns
    -------
    networkx.Graph
        Its nodes are the pairs (k, m). For a picture, m is the pixel's flat index.

    Examples
    --------
    >>> from prlib import vandermonde_masks
    >>> sorted(to_networkx(MaskDesign(vandermonde_masks(5, 2), [1, 4]))[0, 0])
    [(0, 1), (0, 4), (1, 1), (1, 4)]
    """
    import networkx  # noqa: PLC0415  (the mathematics does not need it)

    require_type(design, "design", MaskDesign)
    count = len(design.graph.distinct) * design.M
    require_memory(400 * count, f"the {count:,} edges of this design", "Use a smaller design.")
    nodes = list(np.ndindex(design.K, design.M))
    edges = design.graph.edges(np.ones(design.vertex_masks.shape, bool))
    graph = networkx.empty_graph(nodes)
    graph.add_edges_from((nodes[i], nodes[j]) for i, j in edges.tolist())
    return graph
