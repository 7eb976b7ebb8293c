"""Measures a function's cost under CPython. This is the only stage that runs a user's code."""
