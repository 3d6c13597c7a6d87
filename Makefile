PYTHON ?= python3
BIN := .venv/bin
RUNNABLE := .venv/runnable
INSTALLED := .venv/installed
LOWEST := .venv/lowest

.PHONY: run test test-all test-postgres test-lowest client-python client-typescript docs lint format validate bench lock

run: $(RUNNABLE)
	$(BIN)/ctsim serve $(ARGS)

test: $(INSTALLED)
	$(BIN)/ctsim compile
	$(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder $(ARGS)

# With the tests that are marked `thorough`, and then on PostgreSQL.
test-all:
	$(MAKE) test test-postgres ARGS="-m '' $(ARGS)"

# Again, the tests that the kind of database bears on. PostgreSQL and Redis must be installed: the
# tests start servers of their own.
ON_POSTGRES := access backups compose datasets life_cycle limits readiness running webhooks
test-postgres: $(INSTALLED)
	CTSIM_TEST_STACK=postgres $(BIN)/pytest -p no:cacheprovider tests/worker \
		$(ON_POSTGRES:%=tests/service/test_%.py) $(ARGS)

# The lowest version of each dependency that pyproject.toml allows, in an environment of its own.
test-lowest: $(BIN)/uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip install --quiet --python $(LOWEST)/bin/python --resolution lowest-direct --editable .
	$(BIN)/uv pip freeze --quiet --python $(LOWEST)/bin/python --exclude-editable > $(LOWEST)/lowest.txt
	$(BIN)/uv pip install --quiet --python $(LOWEST)/bin/python --constraint $(LOWEST)/lowest.txt --group dev
	$(LOWEST)/bin/ctsim compile
	$(LOWEST)/bin/pytest $(or $(ARGS),--numprocesses 2 --dist loadfile)

# Each generates a client from /openapi.json, and runs a job with it. TypeScript needs Node.js.
client-python client-typescript: $(INSTALLED)
	$(BIN)/python -m tests.clients $(@:client-%=%)

docs: $(INSTALLED)
	$(BIN)/python -m docs.generate

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: $(INSTALLED)
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .

validate: $(INSTALLED)
	$(BIN)/python -m validation $(ARGS)

bench: $(INSTALLED)
	$(BIN)/python -m benchmarks $(ARGS)

lock: $(BIN)/uv
	$(BIN)/uv pip compile --quiet --universal --no-header --no-annotate --python-version 3.11 \
		pyproject.toml --group dev --output-file requirements.lock

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "ctsim needs Python 3.11 or newer: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet uv

# For a quick first start: no development tools, and bytecode only for what is imported.
$(RUNNABLE): $(BIN)/uv requirements.lock pyproject.toml
	$(BIN)/uv pip install --quiet $(if $(PYTHONDONTWRITEBYTECODE),--compile-bytecode) \
		--python $(BIN)/python --constraint requirements.lock --editable .
	touch $@

$(INSTALLED): $(BIN)/uv requirements.lock pyproject.toml
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python \
		--requirement requirements.lock --editable .
	touch $(RUNNABLE) $@
