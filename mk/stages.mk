# The stages of a pipeline. Each keeps a record of the options and input files that its product
# came from, and runs again only when they, or the product, differ from the record.

program_word = $(call quote,$(LTVE))

# The shell leaves ~ alone inside quotes, and a program takes a leading - for an option.
safe_path = $(subst <start>,,$(subst <start>-,./-,$(subst <start>~/,$(HOME)/,<start>$1)))
data_folder = $(call safe_path,$(or $(DATA),data))
product = $(call quote,$(data_folder)/$(pipeline_name)/$1)
record = $(call product,.stages/$1)

# $(call stage,OPTIONS,INPUTS,OUTPUT,COMMAND[,RECORD]) is a recipe, or nothing if OUTPUT is current.
# A stage also runs if the one before it just did, which is how `make -n` sees the whole chain.
stage = $(call stage_with_record,$1,$2,$3,$4,$(or $5,$(call record,$@)))
stage_with_record = $(call stage_if_stale,$(call ask,stale $5 $(call quote,$1) $(if $(forced),yes,no) $2),$3,$4,$5)
forced = $(strip $(findstring B,$(firstword -$(MAKEFLAGS))) $(foreach name,$^,$(redone_$(name))))
stage_if_stale = $(if $1,$(eval redone_$@ := yes)$3$(newline)@$(support) record $4 $1 $2)

# $(call ltve_stage,COMMAND,SETTINGS,INPUTS,OUTPUT[,WATCHED]) is a stage that one ltve command does.
ltve_stage = $(call stage,$1 $(call options,$2),$(or $5,$3),$4,$(call ltve,$1 $3,$2 THREADS,$4))
ltve = $(program_word) $1 $(call options,$2 QUIET) -o $3

transfers := FETCH_JOBS FETCH_ATTEMPTS FETCH_RETRY_WAIT FETCH_TIMEOUT
window := START DURATION
series := EVERY COUNT UNTIL
reading := DOMAIN U_VARIABLE V_VARIABLE VELOCITY_UNITS DEPTH
frames := ALLOW_GAPS STEADY
seeds := REGION SPACING SAMPLES STEP BOUNDARY
diagnostics := FIELDS ORDER NORMALIZE FSLE_RATIO FSLE_DISTANCE DEFLATE
one_pass := FLOW $(reading) $(frames) $(window) $(seeds) $(diagnostics)
is_series := $(EVERY)$(COUNT)$(UNTIL)

.PHONY: program $(stage_goals) demo

# Each origin of velocity defines `currents`, the shell words that name its files, and a recipe.
# Downloads share a folder between pipelines, so later stages watch this pipeline's record of it.
fetch: ## Download the currents
	$(fetch_recipe)

currents :=
watched :=
fetch_recipe :=
ifneq ($(FLOW),)
$(if $(INPUT),$(error FLOW and INPUT are both set; velocity can come from only one of them))
else ifneq ($(INPUT),)
currents = $(call ask,inputs $(call quote,$(INPUT)))
else ifneq ($(URL)$(URL_LIST),)
fetch: program
override URL_LIST := $(call safe_path,$(URL_LIST))
addresses = $(foreach address,$(URL),--url $(call quote,$(address))) $(call options,URL_LIST)
currents = $(call quote,$(data_folder)/raw/$(call ask,url-folder $(call quote,$(URL)) $(call quote,$(URL_LIST))))
watched = $(call record,fetch)
fetch_recipe = $(call stage,$(currents),,$(currents),$(call ltve,fetch $(addresses),$(transfers),$(currents)))
else ifeq ($(SOURCE),synthetic)
currents = $(call quote,$(data_folder)/raw/synthetic/ocean.nc)
fetch_recipe = $(call stage,,$(script_folder)/../python/ltve/synthetic_ocean.py,$(currents),$(generate),$(generated))
generate = $(PYTHON) $(script_folder)/synthetic-ocean -o $(currents)
generated = $(call quote,$(data_folder)/raw/synthetic/.record)
else ifneq ($(SOURCE),)
fetch: program
request := SOURCE DOMAIN $(window) $(series) ALLOW_GAPS
currents = $(call quote,$(data_folder)/raw/$(call ask,source-folder $(call quote,$(SOURCE)) $(call quote,$(DOMAIN))))
watched = $(call record,fetch)
fetch_recipe = $(call stage,$(call options,$(request)),,$(currents),$(call ltve,fetch,$(request) $(transfers),$(currents)))
else
fetch_recipe = $(error pipeline $(pipeline_name) has no velocity; set INPUT, SOURCE, URL or FLOW)
endif

velocity_file = $(call product,velocity.nc)
trajectory_file = $(call product,trajectories.nc)
field_file = $(call product,fields.nc)
ridge_file = $(call product,ridges.geojson)
picture = $(call product,fields.$(if $(is_series),gif,png))

interpolate: program fetch ## Fit the spline and write DATA/NAME/velocity.nc
	$(if $(FLOW),,$(call ltve_stage,interpolate,$(reading) $(frames) $(window) RESOLUTION INTERVAL,$(currents),$(velocity_file),$(watched)))

trajectories: interpolate ## Integrate the seeds into DATA/NAME/trajectories.nc
	$(call ltve_stage,integrate,$(if $(FLOW),FLOW DOMAIN) $(frames) $(window) $(seeds),$(if $(FLOW),,$(velocity_file)),$(trajectory_file))

fields: ## Compute FTLE, LTVE or FSLE into DATA/NAME/fields.nc
ifneq ($(is_series),)
fields: program fetch
	$(call stage,run $(call options,$(one_pass) $(series)),$(or $(watched),$(currents)),$(field_file),$(run_series))
run_series = $(support) resume $(call ltve,run $(currents),$(one_pass) $(series) THREADS,$(field_file))
else ifneq ($(call is_on,STREAM),)
fields: program fetch
	$(call ltve_stage,run,$(one_pass),$(currents),$(field_file),$(watched))
else
fields: trajectories
	$(call ltve_stage,fields,$(diagnostics),$(trajectory_file),$(field_file))
endif

ridge_settings := $(sort $(filter RIDGE_%,$(known_settings)))
ridges: fields ## Trace a field's ridges into DATA/NAME/ridges.geojson
	$(call stage,$(call options,$(ridge_settings)),$(field_file),$(ridge_file),$(trace))
trace = $(call ltve,ridges $(field_file),$(ridge_settings),$(ridge_file))

overlay = $(if $(call is_on,RIDGES),$(ridge_file))
plot: fields $(if $(overlay),ridges) ## Draw DATA/NAME/fields.png, or fields.gif for a series
	$(call stage,$(call options,COLORMAP LIMITS),$(field_file) $(overlay),$(picture),$(draw))
draw = $(PYTHON) $(script_folder)/ltve-plot $(field_file)$(if $(overlay), --ridges $(overlay)) \
	$(call options,COLORMAP LIMITS QUIET) -o $(picture)

view: fields ## Open fields.nc in ncview
	@test -n "$$DISPLAY" || { echo 'ncview needs an X display; try ssh -X, or `make plot`' >&2; exit 1; }
	@command -v ncview >/dev/null || $(script_folder)/install-packages ncview
	ncview $(field_file)

demo: ## Install what is missing, build, and run every stage on a synthetic ocean
	@$(MAKE) -f $(call quote,$(LTVE_HOME)/Makefile) PIPELINE=demo plot
