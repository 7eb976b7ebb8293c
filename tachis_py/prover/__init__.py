"""The stage that faces Coq: the only one that starts processes."""
