"""Coq text for programs, statements and proofs."""
