# All but gpu-check set up .venv, and again when the kernel or the dependencies change.
PYTHON ?= python3
BIN := .venv/bin
BUILD_INPUTS := pyproject.toml CMakeLists.txt $(wildcard kernels/*.h kernels/*/*.h kernels/*/*.cpp)
CXX_FILES = $(shell git ls-files '*.h' '*.cpp' '*.cu')
VENDOR := gpu_ialns/server/board/assets/vendor
PYTEST = $(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile

# With it, each of the tests' many processes would compile the Python source again.
unexport PYTHONDONTWRITEBYTECODE
# Each would also start NumPy's and SciPy's threads, which spin.
quick test: export OPENBLAS_NUM_THREADS = 1

.PHONY: demo quick test test-nvrtc lint gpu-check

demo: .venv/product
	$(BIN)/gpu-ialns solve instances/random-100.txt --time-limit 2

quick: .venv/tools
	$(PYTEST) -m 'not slow'

test: .venv/tools
	$(PYTEST) -m 'not exhaustive'

test-nvrtc: .venv/tools
	$(BIN)/pytest -n auto tests/engines/cuda/test_compilation.py

lint: .venv/tools node_modules/.package-lock.json
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/clang-format --dry-run --Werror $(CXX_FILES)
	@# The report's scripts share one scope, so they are linted as one.
	mkdir -p build && cat gpu_ialns/report/assets/*.js >build/report.js
	node_modules/.bin/biome check --error-on-warnings
	cmp node_modules/preact/dist/preact.mjs $(VENDOR)/preact.js
	cmp node_modules/preact/hooks/dist/hooks.mjs $(VENDOR)/hooks.js
	cmp node_modules/htm/dist/htm.mjs $(VENDOR)/htm.js
	cmp node_modules/idb-keyval/dist/index.js $(VENDOR)/idb-keyval.js

# It installs nothing, since a machine with a GPU may have no network.
gpu-check:
	$(PYTHON) -m scripts.gpu_check $(if $(filter-out 0,$(EMULATE)),--emulate) $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/product: $(BUILD_INPUTS) | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/tools: $(BUILD_INPUTS) | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[test,lint]'
	touch $@ .venv/product

node_modules/.package-lock.json: package-lock.json
	npm ci --silent
