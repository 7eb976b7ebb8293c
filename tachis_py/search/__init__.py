"""The search for bounds, certificates and counterexamples. Nothing here is trusted."""

from tachis_py.search.strategy.decision import check_satisfiable, decide

__all__ = ["check_satisfiable", "decide"]
