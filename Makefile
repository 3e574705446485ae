# `make demo` and `make test` are all a new clone needs. Pass options with ARGS="...".

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --no-deps
EXPORT := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --generate-hashes \
	--no-header --no-annotate pyproject.toml
EXTRAS := docs/deploy/requirements-extras.txt
# The tests start scores of processes, which without bytecode would each compile the project again.
PYTEST := env -u PYTHONDONTWRITEBYTECODE $(BIN)/pytest --numprocesses=auto --dist=loadfile \
	--no-loadscope-reorder

.PHONY: demo install install-extras test test-all screenshots bench lint format requirements

demo: install
	@exec $(BIN)/p232 demo $(ARGS)

install: $(VENV)/installed
	@$(BIN)/python -m p232site.operations.processes.pango

install-extras: install
	@$(INSTALL) -r $(EXTRAS)

test: install $(VENV)/installed-dev
	$(PYTEST) --quick $(ARGS)

test-all: install $(VENV)/installed-dev
	$(PYTEST) $(ARGS)

screenshots: install $(VENV)/installed-dev
	P232_TEST_NO_SKIPS=1 $(BIN)/pytest --quiet tests/screenshots.py $(ARGS)

bench: install $(VENV)/installed-bench
	$(BIN)/python -m benchmarks $(ARGS)

lint: $(VENV)/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	P232_DATA_DIR=$(VENV)/lint-data $(BIN)/mypy
	$(BIN)/lint-imports
	env -u DATABASE_URL P232_DATA_DIR=$(VENV)/lint-data $(BIN)/p232 makemigrations --check --dry-run

format: $(VENV)/installed-dev
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format

# Versions already pinned are kept; ARGS=--upgrade moves them on.
requirements: $(VENV)/installed-dev
	$(EXPORT) $(ARGS) --output-file requirements.txt
	$(EXPORT) $(ARGS) --all-extras --group dev --constraints requirements.txt \
		--output-file requirements-dev.txt
	$(EXPORT) $(ARGS) --all-extras --constraints requirements-dev.txt --output-file $(EXTRAS)
	$(EXPORT) $(ARGS) --group bench --constraints requirements.txt \
		--output-file requirements-bench.txt
	$(EXPORT) --upgrade --all-extras --resolution lowest-direct --output-file .ci/lowest.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "p232 needs Python 3.11 or later. Name one: make PYTHON=python3.11"; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: requirements.txt pyproject.toml | $(BIN)/pip
	@echo "Installing p232 into $(VENV). The first time takes a minute or so."
	@$(INSTALL) -r requirements.txt
	@$(INSTALL) --editable .
	@touch $@

# Each direct dependency at the lowest version that pyproject.toml allows, for a test to start.
$(VENV)/lowest/installed: .ci/lowest.txt $(VENV)/installed-dev
	$(BIN)/python -m venv --clear --without-pip $(@D)
	$(BIN)/uv pip install --quiet --no-deps --system-certs --python $(@D) -r $< || \
		$(BIN)/pip --python $(@D)/bin/python install --quiet --no-deps -r $<
	@touch $@

$(VENV)/installed-%: requirements-%.txt $(VENV)/installed
	@echo "Installing $< into $(VENV)."
	@$(INSTALL) -r $<
	@touch $@
