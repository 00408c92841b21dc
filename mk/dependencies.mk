# Installing what a target needs. A plain `make` installs nothing.
#
# Debian packages: name a group, and depend on packages-GROUP.
#     PACKAGES_fuzz := clang libclang-rt-dev
#     fuzz: packages-build packages-fuzz
#             $(MAKE) ...        # a sub-make, so that under -j nothing compiles before apt is done
#
# PyPI packages: pin them, depend on $(VENVS)/NAME/ready, and run $(VENVS)/NAME/bin/TOOL.
#     REQUIREMENTS_peers := numbacs==0.1.2
#     bench: $(VENVS)/peers/ready
# The environment is made again when its pins change. VENV_OPTIONS_NAME goes to `python3 -m venv`.

# Not taken from the environment, where conda sets BUILD to a machine's name.
BUILD := build
$(if $(word 2,$(BUILD)),$(error make cannot build in a folder with blanks in its name: BUILD=$(BUILD)))
VENVS := $(BUILD)/venv
# Every core for a sub-make, unless -j was given.
JOBS = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

PACKAGES_build := gcc libc6-dev pkg-config libnetcdf-dev libgsl-dev libudunits2-dev libproj-dev \
	libcurl4-openssl-dev libjansson-dev zlib1g-dev libdeflate0 libssl-dev ca-certificates
PACKAGES_plot := python3 python3-numpy python3-netcdf4 python3-matplotlib python3-pil \
	python3-pyproj gmt-gshhg-low
PACKAGES_venv := python3-venv

.PHONY: dependencies set-up FORCE
dependencies: ## Install the Debian packages that building and plotting need
	@scripts/install-packages $(PACKAGES_build) $(PACKAGES_plot)

demo: set-up
set-up: dependencies
	@$(MAKE) $(JOBS) all

packages-%: FORCE
	@scripts/install-packages $(or $(PACKAGES_$*),$(error there is no package group PACKAGES_$*))

.PRECIOUS: $(VENVS)/%/ready
$(VENVS)/%/ready: FORCE
	@if [ "$$(cat $@ 2>/dev/null)" != $(call quote,$(REQUIREMENTS_$*)) ]; then \
		scripts/install-packages $(PACKAGES_venv) && \
		echo Installing $(call quote,$(REQUIREMENTS_$*)) into $(@D) && \
		$(PYTHON) -m venv --clear $(VENV_OPTIONS_$*) $(@D) && \
		$(@D)/bin/pip install --quiet \
			$(foreach pin,$(REQUIREMENTS_$*),$(call quote,$(pin))) && \
		echo $(call quote,$(REQUIREMENTS_$*)) > $@; \
	fi
