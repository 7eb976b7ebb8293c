"""Coq text for programs and statements. This is trusted: it says what a theorem means."""
