"""The search for bounds, certificates and counterexamples. Nothing here is trusted."""

from tachis_py.search.strategy.attempts import Observer
from tachis_py.search.strategy.conclusion import Wanted, conclude
from tachis_py.search.strategy.decision import check_satisfiable, decide

__all__ = ["Observer", "Wanted", "check_satisfiable", "conclude", "decide"]
