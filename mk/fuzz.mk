# Fuzzing the parsers with libFuzzer, under AddressSanitizer and UndefinedBehaviorSanitizer.
#
# A target is tests/fuzz/fuzz_NAME.c, with optional words in fuzz_NAME.dict and first inputs in the
# folder fuzz_NAME.seeds. What it learns, and any input that fails, is kept under build/fuzz/.

PACKAGES_fuzz := clang libclang-rt-dev libomp-dev
FUZZ_SECONDS ?= 60
FUZZ_NAMES := $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZ ?= $(FUZZ_NAMES)
FUZZ_BUILD = BUILD=$(BUILD)/fuzz CC=clang CFLAGS='-O1 -g' SANITIZE=address,undefined,fuzzer-no-link

.PHONY: fuzz
fuzz: packages-build packages-fuzz ## Fuzz each parser for FUZZ_SECONDS (FUZZ=dates picks one)
	@$(MAKE) $(JOBS) $(FUZZ_BUILD) $(FUZZ:%=$(BUILD)/fuzz/fuzz_%)
	@$(MAKE) -j1 $(FUZZ_BUILD) $(FUZZ:%=run-fuzzer-%)

$(FUZZ_NAMES:%=$(BUILD)/fuzz_%): $(BUILD)/%: $(BUILD)/obj/tests/fuzz/%.o $(INTERNAL_LIBRARY)
	$(call SAY,LD) $(LINK) -fsanitize=fuzzer $^ $(LIBRARY_LIBS) -o $@

run-fuzzer-%: $(BUILD)/fuzz_% FORCE
	@mkdir -p $<.corpus
	@echo "  FUZZ $* for $(FUZZ_SECONDS) s"
	@$< -max_total_time=$(FUZZ_SECONDS) -timeout=10 -artifact_prefix=$<. \
		$(addprefix -dict=,$(wildcard tests/fuzz/fuzz_$*.dict)) \
		$<.corpus $(wildcard tests/fuzz/fuzz_$*.seeds) > $<.log 2>&1 || { tail -n 60 $<.log; exit 1; }
	@grep '^Done' $<.log
