"""Coq text for proofs: certificates and skeletons. Coq checks them, so nothing here is trusted."""

# Here so that Coq can start to load it before the search is imported.
CERTIFICATE_PRELUDE = "From Tachis.auto Require Import auto.\n"
# Does for it where the statement's own prelude is imported, and takes no time.
VOCABULARY = "Import Tachis.auto.auto.Vocabulary.\n"
# These are loaded only for the proofs that need them.
SIDES, WITNESS = "Tachis.sides.sides", "Tachis.sides.witness"

# The cost models, as the checkers name them.
MODELS = {
    "all": "AllSteps", "app": "Applications", "entropy": "Entropy", "tick": "Ticks",
    "draws": "Draws",
}  # fmt: skip
