PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# .ci/run sets this to uv, which is faster but does not read pip's settings.
INSTALL := $(BIN)/python -m pip install --quiet
# Whole files go to two workers, in the order that tests/conftest.py gives them.
PYTEST := $(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder

.PHONY: run test test-quick lint benchmark pins

run: $(VENV)/.installed
	$(BIN)/keelwatt serve $(ARGS)

test: $(VENV)/.installed-dev
	$(BIN)/keelwatt compile
	$(PYTEST) $(ARGS)

test-quick: $(VENV)/.installed-dev
	$(BIN)/keelwatt compile
	$(PYTEST) -m "not slow" tests/solver tests/components $(ARGS)

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: $(VENV)/.installed-dev
	$(BIN)/keelwatt compile
	for name in sizing peers simulator electric ferries reader dashboard first_start present server; do \
		$(BIN)/python -m benchmarks.$$name || exit; done

# Remakes the pinned sets from pyproject.toml.
COMPILE := $(BIN)/python -m uv pip compile pyproject.toml --quiet --universal \
	--python-version 3.11 --no-annotate --custom-compile-command "make pins" --extra cluster
pins: $(VENV)/.created
	$(INSTALL) uv
	$(COMPILE) -o requirements.txt
	$(COMPILE) --extra dev -c requirements.txt -o requirements-dev.txt

$(VENV)/.created:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Keelwatt needs Python 3.11 or later. Name one: make run PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)
	touch $@

$(VENV)/.installed: $(VENV)/.created requirements.txt pyproject.toml
	$(INSTALL) -r requirements.txt -e .
	touch $@

$(VENV)/.installed-dev: $(VENV)/.installed requirements-dev.txt
	$(INSTALL) -r requirements-dev.txt
	touch $@
