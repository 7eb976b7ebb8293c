PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test dashboard lint setup coq

demo: setup
	$(BIN)/tachis check tests/corpus/first.py $(wildcard examples)

test: lint
	$(BIN)/python -m pytest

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
