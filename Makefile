# Each target sets up what it needs under .venv, from Python 3.11 or later with pip and venv.
PYTHON ?= python3
ARGS ?=

DEV := .venv/dev
INSTALLED := .venv/installed
SOURCES := $(shell find engine protocol config server cli client -type f -not -path '*/__pycache__/*')
INSTALL = -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
# Real peers for the tests. They come as binaries, and not for every platform.
PEERS := playwright quickfix-py

.PHONY: run test test-installed lint bench clean

run: $(INSTALLED)/package
	@$(INSTALLED)/bin/strikeline serve $(ARGS)

# The source as it stands, uncompiled.
test: $(DEV)/package $(DEV)/tools
	$(DEV)/bin/python -m pytest -n auto $(ARGS)

# The package as users get it: compiled, when there is a C compiler.
test-installed: $(INSTALLED)/package $(INSTALLED)/tools
	$(INSTALLED)/bin/strikeline --version
	$(INSTALLED)/bin/python -m pytest -n auto $(ARGS)

lint: $(DEV)/package $(DEV)/tools
	$(DEV)/bin/ruff check .
	$(DEV)/bin/ruff format --check .
	$(DEV)/bin/mypy
	$(DEV)/bin/lint-imports

bench: $(INSTALLED)/package $(INSTALLED)/tools
	$(INSTALLED)/bin/python -m benchmarks $(ARGS)

clean:
	rm -rf .venv build dist *.egg-info

.PRECIOUS: .venv/%/pyvenv.cfg
.venv/%/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Strikeline needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv/$*

$(INSTALLED)/package: $(SOURCES) pyproject.toml setup.py constraints.txt | $(INSTALLED)/pyvenv.cfg
	@echo "Installing Strikeline. With a C compiler this takes several minutes; STRIKELINE_BUILD=pure skips that." >&2
	@rm -rf build
	@$(INSTALLED)/bin/python $(INSTALL) '.[nats]' >&2
	@touch $@

$(DEV)/package: pyproject.toml setup.py constraints.txt | $(DEV)/pyvenv.cfg
	$(DEV)/bin/python $(INSTALL) --editable '.[lint]'
	@touch $@

.venv/%/tools: pyproject.toml constraints.txt | .venv/%/package
	.venv/$*/bin/python $(INSTALL) $$(.venv/$*/bin/python -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"]["test"])')
	@for peer in $(PEERS); do \
	    .venv/$*/bin/python $(INSTALL) --only-binary :all: $$peer || echo "No $$peer for this platform, so its tests will skip."; \
	done
	@touch $@
