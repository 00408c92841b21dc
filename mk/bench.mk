# The benchmark. It is no test, and stays out of CI.

PACKAGES_bench := git time cmake g++ gfortran python3-dev
REQUIREMENTS_bench := numbacs==0.2.0 parcels==3.1.4 netCDF4 xarray
BENCH_DATA := ../shared/data
BENCH_OCEAN := $(BENCH_DATA)/oscar-v1/oscar_2014_tropical_pacific.nc
BENCH_SECTIONS :=
BENCH_PROGRAMS := $(BUILD)/bench_metrics $(BUILD)/bench_spline
RELEASE_1 := $(BUILD)/release-1
RELEASE_1_COMMIT := 1de525d

.PHONY: bench
bench: ## Time ltve against NumbaCS, Parcels, release 1 and itself (BENCH_OCEAN, BENCH_SECTIONS)
	@scripts/install-packages $(PACKAGES_build) $(PACKAGES_bench)
	@$(MAKE) $(VENVS)/bench/ready
	@$(MAKE) $(JOBS) all $(BENCH_PROGRAMS) $(RELEASE_1)/build/ltve
	@PYTHONPATH=python $(VENVS)/bench/bin/python tests/bench/bench.py --build $(BUILD) \
		--data $(call quote,$(BENCH_DATA)) --ocean $(call quote,$(BENCH_OCEAN)) $(BENCH_SECTIONS)

$(RELEASE_1)/build/ltve:
	mkdir -p $(RELEASE_1)
	git archive -o $(RELEASE_1)/source.tar $(RELEASE_1_COMMIT)
	tar -xf $(RELEASE_1)/source.tar -C $(RELEASE_1)
	$(MAKE) -C $(RELEASE_1) BUILD=build build/ltve

$(BENCH_PROGRAMS): $(BUILD)/%: $(BUILD)/obj/tests/bench/%.o $(INTERNAL_LIBRARY)
	$(call SAY,LD) $(LINK) $^ $(LIBRARY_LIBS) -o $@
