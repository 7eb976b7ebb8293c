"""Coq text for proofs: certificates and skeletons. Coq checks them, so nothing here is trusted."""
