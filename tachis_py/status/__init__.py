"""Says which lemmas of a Coq development hold.

Every file is compiled by coqc in a copy of the project (`workspace`, `build`). One that fails is
stepped through, and compiled again with its broken proofs admitted (`repair`). What each lemma
rests on is then asked of the compiled files (`inspector`, `taint`), and worded (`verdicts`).
"""
