# Compiling the library, the program and the unit tests.

# Line numbers only: tracking the unrolled kernels' variables adds a third to the build.
CFLAGS ?= -O2 -g1
PKG_CONFIG ?= pkg-config
# PROJ is not linked, but loaded by the runs that need it.
LIBRARIES := netcdf gsl udunits libcurl jansson zlib libcrypto proj

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla \
	-Wformat=2 -Wundef
# Multiply-adds are fused only where the source says so, which keeps results independent of how
# the compiler unrolls a loop, and so of the number of threads.
LTVE_CFLAGS = -std=c11 -fopenmp -fPIC -fvisibility=hidden -ffp-contract=off -fno-math-errno \
	$(WARNINGS) $(if $(WERROR),-Werror) $(SANITIZER_FLAGS)
LTVE_CPPFLAGS = -D_GNU_SOURCE -Iinclude -Isrc $(LIBRARY_CPPFLAGS)
LTVE_LDFLAGS = -fopenmp -Wl,--as-needed $(SANITIZER_FLAGS)
SANITIZER_FLAGS = $(if $(SANITIZE),-fsanitize=$(SANITIZE) -fno-sanitize-recover=all \
	-fno-omit-frame-pointer)

library_flags = PKG_CONFIG=$(call quote,$(PKG_CONFIG)) CC=$(call quote,$(CC)) \
	CPPFLAGS=$(call quote,$(CPPFLAGS)) scripts/library-flags $1 $(LIBRARIES)
MISSING = $(strip $(shell \
	for tool in $(firstword $(CC)) $(PKG_CONFIG); do command -v $$tool >/dev/null || echo $$tool; done; \
	$(call library_flags,--missing); \
	! $(PKG_CONFIG) --exists 'libcurl < 7.80' 2>/dev/null || echo 'libcurl 7.80 or later'))
REQUIRE_LIBRARIES = $(if $(MISSING),$(error cannot build without: $(MISSING). On Debian or Ubuntu, \
	`make dependencies` installs them; elsewhere it lists what is needed))

# Asked of pkg-config on first use, since `make demo` may install the libraries first.
LIBRARY_CPPFLAGS = $(eval LIBRARY_CPPFLAGS := \
	$(REQUIRE_LIBRARIES)$(patsubst -I%,-isystem %,$(shell $(call library_flags,--cflags))))$(LIBRARY_CPPFLAGS)
LIBRARY_LIBS = $(eval LIBRARY_LIBS := \
	$(filter-out -lproj,$(shell $(call library_flags,--libs))) -ldl -lm)$(LIBRARY_LIBS)

# A *.simd.c file is compiled once for each instruction set, and chosen at run time.
SIMD_LEVELS := scalar $(if $(filter x86_64%,$(shell $(CC) -dumpmachine 2>/dev/null)),avx2 avx512)
SIMD_FLAGS_scalar :=
SIMD_FLAGS_avx2 := -mavx2 -mfma
SIMD_FLAGS_avx512 := -mavx512f -mavx512dq -mavx512vl -mavx512bw -mfma

LIBRARY_SOURCES := $(filter-out src/cli/% src/mpi/%,$(wildcard src/*/*.c src/*/*/*.c))
KERNEL_SOURCES := $(filter %.simd.c,$(LIBRARY_SOURCES))
LIBRARY_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(filter-out %.simd.c,$(LIBRARY_SOURCES))) \
	$(foreach level,$(SIMD_LEVELS),$(KERNEL_SOURCES:%.simd.c=$(BUILD)/obj/%.$(level).o))
CLI_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard src/cli/*.c))
UNIT_TESTS := $(patsubst tests/unit/%.c,$(BUILD)/tests/%,$(wildcard tests/unit/test_*.c))
# The library with its private symbols, for the program and the tests.
INTERNAL_LIBRARY := $(BUILD)/obj/internal.a

COMPILE = $(CC) $(LTVE_CPPFLAGS) $(CPPFLAGS) $(LTVE_CFLAGS) $(CFLAGS) -MMD -MP
LINK = $(CC) $(LTVE_LDFLAGS) $(LDFLAGS)
# V=1 shows whole commands.
SAY = $(if $(V),,@echo "  $(1) $@";)

.PHONY: all unit-tests objects clean
.DELETE_ON_ERROR:
all: $(BUILD)/ltve ## Build the program (the default; installs nothing)
unit-tests: $(UNIT_TESTS)
objects: $(LIBRARY_OBJECTS) $(CLI_OBJECTS)

# The program that the stages run. LTVE=PATH names another, and then nothing is built.
LTVE := $(BUILD)/ltve
BUILT_PROGRAM := $(if $(filter file,$(origin LTVE)),$(LTVE))
program: $(BUILT_PROGRAM)

# The settings as `make help` shows them. This needs a compiler, but none of the libraries.
SETTINGS_HELP := $(BUILD)/settings.txt
help install: $(SETTINGS_HELP)
$(SETTINGS_HELP): packaging/list-settings.c src/settings/rows.c src/base/text.c src/base/array.c \
		src/base/error.c $(wildcard src/settings/*.h)
	@mkdir -p $(@D)
	@$(CC) -D_GNU_SOURCE -Iinclude -Isrc $(filter %.c,$^) -lm -o $@.$$$$ && $@.$$$$ > $@; \
		rm -f $@.$$$$

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(call SAY,CC) $(COMPILE) -c $< -o $@

define kernel_rule
$$(BUILD)/obj/%.$(1).o: %.simd.c
	@mkdir -p $$(@D)
	$$(call SAY,CC) $$(COMPILE) $$(SIMD_FLAGS_$(1)) -DSIMD_LEVEL=$(1) -DSIMD_LEVEL_$(1) -c $$< -o $$@
endef
$(foreach level,$(SIMD_LEVELS),$(eval $(call kernel_rule,$(level))))

$(INTERNAL_LIBRARY): $(LIBRARY_OBJECTS)
	$(call SAY,AR) rm -f $@ && $(AR) qcs $@ $^

$(BUILD)/ltve: $(CLI_OBJECTS) $(INTERNAL_LIBRARY)
	$(call SAY,LD) $(LINK) $^ $(LIBRARY_LIBS) -o $@

$(UNIT_TESTS): $(BUILD)/tests/%: $(BUILD)/obj/tests/unit/%.o $(INTERNAL_LIBRARY)
	@mkdir -p $(@D)
	$(call SAY,LD) $(LINK) $^ $(LIBRARY_LIBS) -lcmocka -o $@

clean: ## Remove all that was built; data is kept
	rm -rf $(call quote,$(BUILD))

-include $(wildcard $(BUILD)/obj/*/*/*.d $(BUILD)/obj/*/*/*/*.d)
