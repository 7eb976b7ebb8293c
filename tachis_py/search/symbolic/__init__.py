"""Symbolic execution: from a RandML program to a finite graph of cuts."""
