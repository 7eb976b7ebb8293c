"""Counterexamples, by running a program over all of its draws at once."""
