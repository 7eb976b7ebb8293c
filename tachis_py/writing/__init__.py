"""Writes claims into Python source, for `infer --write` and for an editor's code actions."""
