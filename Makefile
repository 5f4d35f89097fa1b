# Pass options with ARGS: make demo ARGS="--port 8080", make test ARGS="-k backup".

PYTHON ?= $(shell for p in python3 python3.13 python3.12 python3.11; do \
	$$p -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$p && break; done)
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: install demo run test bench lint lock

install: $(INSTALLED)

demo: install
	@exec $(BIN)/python manage.py serve --demo $(ARGS)

run: install
	@exec $(BIN)/python manage.py serve $(ARGS)

test: install
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 $(ARGS)

# See docs/performance.md, or ARGS=--help.
bench: install
	$(BIN)/python -m tests.benchmarks $(ARGS)

lint: install
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	DJANGO_SETTINGS_MODULE=tests.settings $(BIN)/python manage.py makemigrations --check --dry-run

# Run after changing the dependencies in pyproject.toml. ARGS=--upgrade moves to the latest versions.
lock: install
	$(BIN)/pip install --quiet uv
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 --no-annotate \
		--custom-compile-command "make lock" --output-file requirements.txt --quiet $(ARGS)

$(INSTALLED): pyproject.toml requirements.txt
	@test -n "$(PYTHON)" || { echo "SlewTrack needs Python 3.11 or later. Install it, or name it: make PYTHON=/path/to/python"; exit 1; }
	@echo "Installing into .venv. The first time takes a minute or two."
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@$(BIN)/pip install --quiet --disable-pip-version-check --no-deps --requirement requirements.txt --editable .
	@touch $@
