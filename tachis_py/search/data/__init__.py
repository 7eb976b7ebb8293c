"""Exploration that follows what containers hold, and linked nodes: the moves of `theories/data`."""
