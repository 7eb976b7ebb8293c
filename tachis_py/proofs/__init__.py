"""Coq text for proofs: certificates and skeletons. Coq checks them, so nothing here is trusted."""

# Here so that Coq can start to load it before the search is imported.
CERTIFICATE_PRELUDE = "From Tachis.auto Require Import auto.\n"
