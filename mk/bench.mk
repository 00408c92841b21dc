# The benchmark. It is no test, and stays out of CI.

PACKAGES_bench := time cmake g++ gfortran python3-dev
REQUIREMENTS_bench := numbacs==0.2.0 netCDF4 xarray
BENCH_DATA := ../shared/data
BENCH_OCEAN := $(BENCH_DATA)/oscar-v1/oscar_2014_tropical_pacific.nc
BENCH_SECTIONS :=
BENCH_PROGRAMS := $(BUILD)/bench_metrics $(BUILD)/bench_spline

.PHONY: bench
bench: ## Time ltve against NumbaCS and against itself (BENCH_OCEAN, BENCH_SECTIONS)
	@scripts/install-packages $(PACKAGES_build) $(PACKAGES_bench)
	@$(MAKE) $(VENVS)/bench/ready
	@$(MAKE) $(JOBS) all $(BENCH_PROGRAMS)
	@PYTHONPATH=python $(VENVS)/bench/bin/python tests/bench/bench.py --build $(BUILD) \
		--data $(call quote,$(BENCH_DATA)) --ocean $(call quote,$(BENCH_OCEAN)) $(BENCH_SECTIONS)

$(BENCH_PROGRAMS): $(BUILD)/%: $(BUILD)/obj/tests/bench/%.o $(INTERNAL_LIBRARY)
	$(call SAY,LD) $(LINK) $^ $(LIBRARY_LIBS) -o $@
