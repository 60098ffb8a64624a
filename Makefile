PYTHON ?= python3

# Every layer, but no browser, cluster, second solver or long sweep.
QUICK_TESTS = tests/test_architecture.py tests/test_docstrings.py tests/numerics tests/polynomials tests/starts \
	tests/solving/test_planted_roots.py tests/elastic/test_flexures.py tests/linkages tests/reports/test_scene.py \
	tests/tasks/test_model.py tests/tasks/test_schema.py \
	$(patsubst %,tests/problems/test_%.py,analysis centrode function motion)

.PHONY: demo lint check test docs lowest benchmark clean

demo: .venv-demo/installed
	.venv-demo/bin/homsynth run homsynth/tasks/examples/bistable.toml

lint: .venv-test/installed
	.venv-test/bin/ruff check .
	.venv-test/bin/ruff format --check .
	.venv-test/bin/mypy
	.venv-test/bin/lint-imports

check: lint
	.venv-test/bin/pytest -n auto --dist loadgroup $(QUICK_TESTS)

test: lint
	.venv-test/bin/pytest -n auto --dist loadgroup

docs: .venv-test/installed
	.venv-test/bin/mkdocs build

# The kernels go to a cache of their own, so that this version of Numba always has to compile them.
lowest: export HOMSYNTH_CACHE_DIR = $(CURDIR)/.venv-lowest/scratch/kernels
lowest: .venv-lowest/installed
	rm -rf .venv-lowest/scratch && mkdir .venv-lowest/scratch
	.venv-lowest/bin/homsynth solve tests/released/system.txt --certify --digits 50 --start polyhedral
	.venv-lowest/bin/homsynth count tests/released/system.txt
	.venv-lowest/bin/homsynth schema > .venv-lowest/scratch/schema.json
	.venv-lowest/bin/homsynth run homsynth/tasks/examples/latch.toml \
		--report .venv-lowest/scratch/report.html --export .venv-lowest/scratch/parts
	.venv-lowest/bin/homsynth run homsynth/tasks/examples/scott_russell.toml

# The extra brings msolve, pypolsys and bertini2. Debian's phcpack and macaulay2 are the other peers.
benchmark: .venv-benchmark/installed
	.venv-benchmark/bin/python -m benchmarks $(ARGS)

clean:
	rm -rf site .baselines .venv-demo .venv-test .venv-lowest .venv-benchmark

.venv-test/installed: EXTRA = [test,docs,cluster]
.venv-benchmark/installed: EXTRA = [benchmark]
.venv-%/installed: pyproject.toml
	$(PYTHON) -m venv .venv-$*
	.venv-$*/bin/pip install --quiet --disable-pip-version-check --editable ".$(EXTRA)"
	touch $@

.venv-lowest/installed: pyproject.toml .ci/lowest_versions.py
	$(PYTHON) -m venv --clear .venv-lowest
	.venv-lowest/bin/python .ci/lowest_versions.py cluster > .venv-lowest/pins.txt
	.venv-lowest/bin/pip install --quiet --disable-pip-version-check --no-compile \
		--requirement .venv-lowest/pins.txt --editable ".[cluster]"
	touch $@
