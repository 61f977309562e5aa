"""The design's graph as a networkx object, to query and to draw."""

from typing import TYPE_CHECKING

from .._checks import as_instance, require_memory
from ..design.mask_design import MaskDesign
from .graph import neighbour_table

if TYPE_CHECKING:
    import networkx


def to_networkx(design: MaskDesign) -> "networkx.Graph":
    """The graph of Definition 4, with nodes (k, m). In 2-D, m is the pixel's flat index.

    >>> from prlib import vandermonde_masks
    >>> sorted(to_networkx(MaskDesign(vandermonde_masks(5, 2), [1, 4]))[0, 0])
    [(0, 1), (0, 4), (1, 1), (1, 4)]
    """
    import networkx  # noqa: PLC0415  (the mathematics does not need it)

    as_instance(design, "design", MaskDesign)
    K, M = design.K, design.M
    edges = K * K * M * len(design.modulations) // 2
    require_memory(400 * edges, f"the {edges:,} edges of this design", "Use a smaller design.")
    graph = networkx.Graph()
    graph.add_nodes_from((k, m) for k in range(K) for m in range(M))
    for targets in neighbour_table(design)[design._leading].tolist():
        graph.add_edges_from(
            ((k, m), (k2, m2)) for m, m2 in enumerate(targets) for k in range(K) for k2 in range(K)
        )
    return graph
