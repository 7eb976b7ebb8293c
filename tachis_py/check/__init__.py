"""Takes Python functions to verdicts: the pipeline behind `check`, `infer` and `gen`."""
