PYTHON ?= python3
BIN := .venv/bin
JOBS ?= auto
# The tests of one file share their runs of Coq, so a file stays with one worker.
PYTEST := $(BIN)/python -m pytest --numprocesses $(JOBS) --dist loadfile
QUICK := tests/report/test_formats.py tests/report/test_baseline.py tests/prover/test_sentences.py \
	tests/frontend/test_claims.py tests/frontend/test_unsupported.py tests/check/test_corpus.py \
	tests/search/test_arithmetic.py tests/search/test_short.py tests/search/test_stages.py \
	tests/search/test_preconditions.py

.PHONY: demo test quick dashboard lint setup coq

demo: setup
	$(BIN)/tachis check tests/corpus/first.py $(wildcard examples)

test: lint
	$(PYTEST)

quick: lint
	$(PYTEST) $(QUICK)

dashboard: setup
	$(BIN)/tachis dashboard theories tests/corpus/first.py examples --simulate -o site

lint: setup
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

setup: coq .venv/installed
	@$(BIN)/python -m compileall -q tachis_py

coq:
	@PYTHON=$(PYTHON) scripts/install-coq

.venv/installed: pyproject.toml | coq
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --quiet --editable '.[test,browser,lint]'
	@touch $@
