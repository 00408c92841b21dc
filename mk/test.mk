# Tests and checks. .ci/run does them all.

PACKAGES_test := g++ libcmocka-dev netcdf-bin openssl python3-pytest python3-pytest-xdist \
	python3-xarray python3-cftime python3-scipy
# Tests that need these are skipped where they are missing.
PACKAGES_optional := $(PACKAGES_mpi) cdo nco gdal-bin ffmpeg
PACKAGES_portability := clang libomp-dev gcc-aarch64-linux-gnu libc6-dev-arm64-cross
REQUIREMENTS_cf := compliance-checker==6.1.0

# A test that runs make must not inherit this make's settings.
RUN_TESTS = env -u MAKEFLAGS -u MAKELEVEL -u MFLAGS LTVE_BUILD=$(BUILD) \
	$(if $(SANITIZE),LTVE_SANITIZED=1) $(PYTHON) tests/run_tests.py
HAVE_MPI = $(shell command -v $(firstword $(MPICC)))

.PHONY: test test-sanitized check-sanitized check-cf check-portable
test: ## Install what is missing, build, and run the unit and end-to-end tests
	@scripts/install-packages $(PACKAGES_build) $(PACKAGES_plot) $(PACKAGES_test)
	@$(MAKE) $(JOBS) all unit-tests $(if $(HAVE_MPI),mpi)
	@$(RUN_TESTS) $(UNIT_TESTS) -- $(if $(SANITIZE),-m 'not cf and not scripts') $(PYTEST_FLAGS)

test-sanitized: ## The tests again under AddressSanitizer and UndefinedBehaviorSanitizer
	@$(MAKE) BUILD=$(BUILD)/sanitize SANITIZE=address,undefined CFLAGS='-Og -g1' test

# The tests that read hostile or unusual input, and a short one of each kernel.
MOST_EXPOSED := added fetch_datasets fetch_transfers fsle gaps input_forms input_imperfections \
	input_refusals model_imperfections models motion other_trajectories path_fields refusals stations
check-sanitized: ## The unit tests, and the end-to-end tests of bad input, under the sanitizers
	@$(MAKE) test-sanitized PYTEST_FLAGS='$(MOST_EXPOSED:%=tests/e2e/test_%.py)'

check-cf: $(VENVS)/cf/ready ## Check every kind of output with the IOOS compliance checker
	@scripts/install-packages $(PACKAGES_build) $(PACKAGES_plot) $(PACKAGES_test)
	@$(MAKE) $(JOBS) all
	@LTVE_CF_CHECKER=$(call quote,$(abspath $(VENVS))/cf/bin/compliance-checker) \
		$(RUN_TESTS) -- -m cf tests/e2e/test_cf_compliance.py

# ARM objects are compiled but not linked, so this machine's headers for the libraries will do.
HOST_HEADERS = -idirafter /usr/include -idirafter /usr/include/$(shell $(CC) -print-multiarch)
check-portable: ## Build with clang, and compile for 64-bit ARM, with warnings as errors
	@scripts/install-packages $(PACKAGES_build) $(PACKAGES_portability)
	@$(MAKE) $(JOBS) --silent SAY= WERROR=1 CFLAGS=-O0 BUILD=$(BUILD)/clang CC=clang all
	@$(MAKE) $(JOBS) --silent SAY= WERROR=1 CFLAGS=-O0 BUILD=$(BUILD)/aarch64 \
		CC=aarch64-linux-gnu-gcc LIBRARY_CPPFLAGS='$(HOST_HEADERS)' objects
