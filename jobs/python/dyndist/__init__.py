"""Exact shortest-path distances in a changing graph, the impact of closures, and robustness curves."""

from dyndist._native import version as __version__
from dyndist._oracle import Oracle

__all__ = ["Oracle", "__version__"]
