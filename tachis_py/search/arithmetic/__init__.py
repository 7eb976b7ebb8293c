"""Polynomials, linear programs, and proofs of inequalities. Nothing here knows of programs."""
