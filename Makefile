# Needs Python 3.11 or later and a POSIX shell. Each target first installs what it needs into .venv.
PYTHON ?= python3
BIN := .venv/bin
# requirements.txt only chooses the versions. What to install is up to pyproject.toml.
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint requirements.txt
PYTEST := $(BIN)/pytest --numprocesses auto
# Without npm or a network, the book is built without the live page's runtime. LIVE=--live fails instead.
LIVE ?= --live=optional
PORT ?= 8000

.PHONY: book draft serve test quick lab pdf lint benchmark picture FORCE

# make empties only a real folder that holds its mark, or nothing: $(call claim,FOLDER,MARK).
# The mark stays there, blank and out of date until the folder is ready, so an interrupted make starts again.
.PRECIOUS: .venv/.home node_modules/.installed
define claim
if [ -L $(1) ] || { [ -e $(1) ] && [ ! -f $(1)/$(2) ] && [ -n "$$(ls -A $(1) 2>&1)" ]; }; then \
	echo "$(1) is a link, or was not made by make, so it is left as it is. Move it away, and make creates its own." >&2; \
	exit 1; \
fi; \
mkdir -p $(1) && : > $(1)/$(2) && touch -t 198001010000 $(1)/$(2) && \
find $(1) -mindepth 1 -maxdepth 1 ! -name $(2) -exec rm -rf {} +
endef

book: .venv/.base
	$(BIN)/quantum-beating build $(LIVE)

draft: .venv/.base
	$(BIN)/quantum-beating build --reuse $(LIVE)

serve: .venv/.base
	$(BIN)/quantum-beating serve --port $(PORT)

test: .venv/.dev
	$(PYTEST)

quick: .venv/.dev
	$(PYTEST) -m "not slow"

lab: .venv/.lab
	$(BIN)/jupyter-lab book/model.ipynb

pdf: .venv/.base
	$(BIN)/quantum-beating build --pdf

lint: .venv/.dev node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/deptry src book scripts
	@# The tests also import each other and the dev extra, so only an undeclared package is a fault there.
	$(BIN)/deptry tests --ignore DEP001,DEP002,DEP004
	npm run --silent lint

benchmark: .venv/.dev
	$(BIN)/quantum-beating benchmark

picture: .venv/.base
	$(BIN)/python scripts/readme_picture.py

# `npm ci` would remove the mark with all else, so it installs into a folder within.
node_modules/.installed: package.json package-lock.json
	@command -v npm >/dev/null || { echo "Checking the JavaScript needs npm, which comes with Node.js."; exit 1; }
	@$(call claim,node_modules,.installed)
	@echo "Installing the tools for JavaScript into node_modules"
	@mkdir node_modules/.new && cp package.json package-lock.json .npmrc node_modules/.new
	@cd node_modules/.new && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error
	@find node_modules/.new/node_modules -mindepth 1 -maxdepth 1 -exec mv {} node_modules \;
	@rm -r node_modules/.new
	@touch $@

# An environment holds the path of its folder, so a copied or moved one is made anew.
# PYTHON may lie in the old one, so the interpreter behind it is found first.
.venv/.home: $(shell [ "$$(cat .venv/.home 2>/dev/null)" = "$$(pwd -P)" ] || echo FORCE)
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed. Name it, as in: make PYTHON=python3.12")'
	@python="$$($(PYTHON) -c 'import sys; print(sys._base_executable)')"; \
	$(call claim,.venv,.home) && echo "Creating .venv" && "$$python" -m venv .venv
	@pwd -P > $@

.venv/.base: .venv/.home requirements.txt pyproject.toml
	@echo "Installing what the book needs into .venv. The first time, this takes about a minute."
	@$(INSTALL) hatchling editables
	@$(INSTALL) --no-build-isolation --editable .
	@# pip compiles all else. Where Python may not keep its bytecode, every process would compile the package anew.
	@$(BIN)/python -m compileall -q src
	@touch $@

.venv/.lab: .venv/.base
	@echo "Installing JupyterLab into .venv"
	@$(INSTALL) --no-build-isolation --editable ".[lab]"
	@touch $@

.venv/.dev: .venv/.base
	@echo "Installing the tools for testing into .venv. The first time, this takes about a minute."
	@$(INSTALL) --no-build-isolation --editable ".[dask,lab,dev]"
	@touch $@
