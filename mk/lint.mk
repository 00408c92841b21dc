# Formatting and static checks.

PACKAGES_lint := clang-format clang-tidy libomp-dev shellcheck libcmocka-dev libopenmpi-dev
REQUIREMENTS_lint := ruff==0.17.5 mypy==2.4.1 numpy==2.2.6
LINTERS := $(VENVS)/lint/bin

C_FILES = $(shell find include packaging src tests $(wildcard docs examples) -name '*.[ch]')
scripts_in = $(shell grep -rlsIE '^\#!.*[/ ]($1)$$' --exclude='*.md' .ci scripts tests packaging)
SHELL_FILES = $(call scripts_in,sh|bash) packaging/completion.bash
TYPED_FILES = $(sort $(shell find packaging python scripts tests -name '*.py' ! -path 'tests/e2e/*') \
	$(filter-out tests/e2e/%,$(call scripts_in,python3)))

.PHONY: lint lint-format lint-c lint-python lint-shell format
lint: ## Check formatting, and run clang-tidy, ruff, mypy and shellcheck
	@scripts/install-packages $(PACKAGES_build) $(PACKAGES_lint)
	@$(MAKE) $(JOBS) --keep-going --output-sync lint-format lint-python lint-shell lint-c

format: packages-lint $(VENVS)/lint/ready ## Format the C and Python files in place
	clang-format -i $(C_FILES)
	$(LINTERS)/ruff check --quiet --select I --fix
	$(LINTERS)/ruff format --quiet

lint-format:
	@clang-format --dry-run --Werror $(C_FILES)

lint-python: $(VENVS)/lint/ready
	$(LINTERS)/ruff check --quiet
	$(LINTERS)/ruff format --quiet --diff
	@$(if $(TYPED_FILES),$(LINTERS)/mypy $(TYPED_FILES))

lint-shell:
	@shellcheck $(SHELL_FILES)

# A stamp for each source file, so that a second run checks only what changed.
# One file alone: make build/lint/src/base/text.c.ok
lint-c: $(patsubst %,$(BUILD)/lint/%.ok,$(filter %.c,$(C_FILES)))

TIDY_FLAGS = $(LTVE_CPPFLAGS) -std=c11 -fopenmp $(WARNINGS) \
	-Xclang -analyzer-config -Xclang max-nodes=30000
$(BUILD)/lint/%.simd.c.ok: TIDY_FLAGS += -DSIMD_LEVEL=scalar -DSIMD_LEVEL_scalar
$(BUILD)/lint/src/mpi/%: TIDY_FLAGS += $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags mpi-c))

$(BUILD)/lint/%.ok: % .clang-tidy $(filter %.h,$(C_FILES))
	@mkdir -p $(@D)
	$(call SAY,TIDY) clang-tidy --quiet $< -- $(TIDY_FLAGS) > $@.log 2>&1 || { cat $@.log; exit 1; }
	@mv $@.log $@
