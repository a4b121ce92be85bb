# Each target sets up .venv when it needs to. To choose the Python: make book PYTHON=python3.12

PYTHON ?= $(shell for each in python3 python3.13 python3.12 python3.11 python; do \
	$$each -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$each && break; done)
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: book test lint verify pdf lab pins clean

book: .venv/.book
	$(BIN)/klepto build

test: .venv/.test
	$(BIN)/python -m pytest

lint: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

verify: .venv/.book
	$(BIN)/klepto verify

pdf: .venv/.book
	$(BIN)/klepto build --pdf

lab: .venv/.lab
	$(BIN)/jupyter-lab notebooks

# Needs uv. Keeps the pins that still fit; for the newest, make pins UPGRADE=--upgrade
pins:
	uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --fork-strategy fewest \
		--extra test --no-annotate --custom-compile-command "make pins" -o constraints.txt $(UPGRADE)

clean:
	rm -rf _build

.venv/.book: pyproject.toml constraints.txt | .venv/.ready
	@echo "Installing the package and its libraries into .venv."
	$(INSTALL) -e .
	@touch $@

.venv/.test .venv/.lab: .venv/.%: pyproject.toml constraints.txt | .venv/.ready
	@echo "Installing the package and its $* tools into .venv."
	$(INSTALL) -e ".[$*]"
	@touch $@ .venv/.book

# An environment that is there already is kept. One made by uv has no pip yet.
.venv/.ready:
	@test -n "$(PYTHON)" || { echo "klepto needs Python 3.11 or later; none was found."; exit 1; }
	$(BIN)/python -c "" 2>/dev/null || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip --version >/dev/null 2>&1 || $(BIN)/python -m ensurepip
	@touch $@
