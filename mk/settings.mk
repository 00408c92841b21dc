# The settings of a pipeline: their names, and their values from its file and the command line.
# Each row gives the ltve option that a setting becomes, and the text for `make help`.

##: Choosing
setting_PIPELINE :=                         ## A name from the list above, or the path of a NAME.mk
setting_DATA :=                             ## The folder for downloads and products (data)
##: Where the velocity comes from
setting_SOURCE := --source                  ## oscar-v1, oscar-v2, oscar-v2-interim, oscar-v2-nrt, synthetic
setting_URL := --url                        ## Addresses to download, with blanks between them
setting_URL_LIST := --url-list              ## A file of such addresses
setting_INPUT :=                            ## Your own files, folders or patterns; nothing is downloaded
setting_FLOW := --flow                      ## An analytic flow, such as double-gyre
##: Reading and interpolating
setting_DOMAIN := --domain                  ## W,E,S,N: where velocity is read and particles may travel
setting_U_VARIABLE := --u                   ## The eastward velocity's name
setting_V_VARIABLE := --v                   ## The northward velocity's name
setting_VELOCITY_UNITS := --velocity-units  ## For files that give none
setting_DEPTH := --depth                    ## The level to read
switch_ALLOW_GAPS := --allow-gaps           ## yes: interpolate across missing frames
switch_STEADY := --steady                   ## yes: use a single frame for all times
setting_RESOLUTION := --resolution          ## Grid spacing of velocity.nc, such as 1/12
setting_INTERVAL := --interval              ## Time between the frames of velocity.nc, such as 6h
##: Trajectories
setting_REGION := --region                  ## W,E,S,N: where seeds start
setting_SPACING := --spacing                ## Distance between seeds, such as 1/12
setting_START := --start                    ## Such as 2014-01-01
setting_DURATION := --duration              ## Such as 50d; negative runs backward
setting_SAMPLES := --samples                ## Points kept of each trajectory
setting_STEP := --step                      ## Upper bound on the time step
setting_BOUNDARY := --boundary              ## stop or extend
##: Fields
setting_FIELDS := --fields                  ## Of ftle,ltve_l2,ltve_frechet,ltve_hausdorff,fsle
setting_ORDER := --order                    ## 1, 2 or 3
setting_NORMALIZE := --normalize            ## separation or spacing
setting_FSLE_RATIO := --fsle-ratio          ## The growth in distance that FSLE times
setting_FSLE_DISTANCE := --fsle-distance    ## Or the distance to reach, such as 60km
setting_DEFLATE := --deflate                ## Compression level of fields.nc
switch_STREAM :=                            ## yes: make fields.nc in one pass, storing nothing else
##: A series of windows
setting_EVERY := --every                    ## Time between starts, such as 1d
setting_COUNT := --count                    ## The number of windows
setting_UNTIL := --until                    ## Or the last start
##: Ridge lines
setting_RIDGE_FIELD := --field              ## The field to trace
setting_RIDGE_SMOOTH := --smooth            ## Smoothing, in cells or such as 20km
setting_RIDGE_PERCENTILE := --percentile    ## Keep ridges above this percentile
setting_RIDGE_THRESHOLD := --threshold      ## Or above this value
setting_RIDGE_MIN_LENGTH := --min-length    ## Drop shorter lines, such as 200km
switch_RIDGE_KEEP_FLAGGED := --keep-flagged ## yes: also use particles that met land or the edge
##: Pictures
switch_RIDGES :=                            ## yes: lay the ridge lines on top
setting_COLORMAP := --colormap              ## A matplotlib colour map
setting_LIMITS := --limits                  ## LOW,HIGH of the colour scale
##: Running (these redo nothing)
setting_THREADS := --threads                ## The default is every core
setting_FETCH_JOBS := --jobs                ## Transfers at once
setting_FETCH_ATTEMPTS := --attempts        ## Tries for each request
setting_FETCH_RETRY_WAIT := --retry-wait    ## The first wait between tries
setting_FETCH_TIMEOUT := --timeout          ## The silence after which a try is given up
switch_QUIET := --quiet                     ## yes: no progress and no summary

known_settings := $(patsubst setting_%,%,$(patsubst switch_%,%,$(filter setting_% switch_%,$(.VARIABLES))))
# Debian's modules are seen by Debian's interpreter, which need not be the first on PATH.
PYTHON := $(firstword $(wildcard /usr/bin/python3) python3)
script_folder = $(call quote,$(LTVE_HOME)/scripts)
support = $(PYTHON) -S $(script_folder)/stage-support

# $(call ask,ARGUMENTS) is what stage-support prints. Its failure stops make with its message.
ask = $(call answer,$(shell $(support) $1))
answer = $(if $(filter 0,$(.SHELLSTATUS)),$1,$(error $(or $1,the stages need $(PYTHON))))

# Variables of the rules themselves are in lower case, so that nothing typed collides with them.
# Names such as START and DOMAIN are common in the environment, so it is not consulted.
$(foreach name,$(known_settings),$(if $(subst environment,,$(origin $(name))),,$(eval undefine $(name))))

# What was typed is frozen as text, so that make does not expand a $ in it.
typed := $(foreach name,$(.VARIABLES),$(if $(findstring command line,$(origin $(name))),$(name)))
typed_settings := $(filter $(known_settings),$(typed))
$(foreach name,$(typed_settings),$(eval override $(name) := $$(value $(name))))
$(foreach name,$(typed_settings),$(if $(findstring $(newline),$($(name))),\
	$(error $(name) holds a line break; put blanks between its parts)))

# A typed setting displaces the file's alternatives to it.
typed_among = $(strip $(foreach name,$(filter $1,$(typed)),$(if $($(name)),$(name))))
alternatives = $(if $(call typed_among,$1),$(foreach name,$(filter-out $(typed),$1),$(eval $(name) :=)))
origins := FLOW INPUT URL URL_LIST SOURCE

stage_goals := fetch interpolate trajectories fields ridges plot view
ifneq ($(filter $(stage_goals),$(MAKECMDGOALS)),)
override PIPELINE := $(or $(PIPELINE),$(if $(call typed_among,$(origins)),custom,demo))
$(eval $(subst <line>,$(newline),$(call ask,settings $(call quote,$(PIPELINE)) \
	$(call quote,$(LTVE_HOME)/pipelines) '$(known_settings)' $(call quote,$(strip $(typed))))))
$(call alternatives,$(origins))
$(call alternatives,COUNT UNTIL)
$(call alternatives,RIDGE_PERCENTILE RIDGE_THRESHOLD)
$(call alternatives,FSLE_RATIO FSLE_DISTANCE)
endif

# $(call is_on,NAME) is not empty if that switch is on.
is_on = $(if $(filter-out yes true on 1 no false off 0,$($1)),\
	$(error $1 must be yes or no, not '$($1)'),$(filter yes true on 1,$($1)))

# $(call options,NAMES) is the options for those of the settings that have a value.
options = $(foreach name,$(strip $(foreach name,$1,$(if $(call option,$(name)),$(name)))),$(call option,$(name)))
option = $(if $(switch_$1),$(call option_if_on,$1),$(if $($1),$(strip $(setting_$1)) $(call quote,$($1))))
option_if_on = $(if $(call is_on,$1),$(strip $(switch_$1)))
