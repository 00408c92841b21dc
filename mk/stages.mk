# The stages of a pipeline. ltve reads the pipeline, decides what is out of date, and does it;
# these rules hand over the targets and what was typed. src/cli/make.h describes the exchange.

fetch: ## Download the currents
interpolate: ## Fit the spline and write DATA/NAME/velocity.nc
trajectories: ## Integrate the seeds into DATA/NAME/trajectories.nc
fields: ## Compute FTLE, LTVE or FSLE into DATA/NAME/fields.nc
ridges: ## Trace a field's ridges into DATA/NAME/ridges.geojson
eddies: ## Outline the eddies of FIELDS=lavd in DATA/NAME/eddies.geojson
plot: ## Draw DATA/NAME/fields.png, or fields.gif for a series
view: ## Open fields.nc in ncview
stages := fetch interpolate trajectories fields ridges eddies plot view

# Debian's modules are seen by Debian's interpreter, which need not be the first on PATH.
PYTHON := $(firstword $(wildcard /usr/bin/python3) python3)
make_letters = $(firstword -$(MAKEFLAGS))
asked_stages := $(filter $(stages),$(MAKECMDGOALS))

hand_over = $(call quote,$(LTVE)) --make $1 $(make_letters) $(call quote,$(LTVE_HOME)) \
	$(call quote,$(PYTHON)) $(asked_stages) $(foreach name,$(typed),$(call typed_word,$(name)))
ask = $(call answer,$(shell $(call hand_over,$1)))
answer = $(if $(filter 0,$(.SHELLSTATUS)),,$(error cannot run $(LTVE)))$(if \
	$(findstring %e,$1),$(error $(call decode,$1)),$(call decode,$1))
decode = $(subst %p,%,$(subst %n,$(newline),$(subst %e,,$1)))

# With nothing due there is no recipe, which answers `make -q`. `make -n` gets the commands to print.
recipe_for = $(if $1,$(if $(findstring n,$(make_letters)),$1,@exec $(call hand_over,run)))

.PHONY: $(stages) due-stages program demo
$(stages): due-stages
due-stages: program
	$(call recipe_for,$(call ask,plan))

# Even `make -n` needs the program, and it does build what an included file needs.
ifneq ($(and $(asked_stages),$(findstring n,$(make_letters)),$(BUILT_PROGRAM)),)
include $(BUILD)/program.mk
$(BUILD)/program.mk: $(BUILT_PROGRAM)
	@touch $@
endif

demo: ## Install what is missing, build, and run every stage on a synthetic ocean
	@$(MAKE) -f $(call quote,$(LTVE_HOME)/Makefile) PIPELINE=demo plot
