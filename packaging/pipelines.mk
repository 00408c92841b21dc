# Installed as PREFIX/share/ltve/Makefile: the stages without the build, for use from any folder.

MAKEFLAGS += --no-builtin-rules --no-print-directory
.DEFAULT_GOAL := help
LTVE_HOME := $(shell cd "$$(dirname "$(strip $(MAKEFILE_LIST))")" && pwd -P)
LTVE := $(subst /share/ltve<end>,/bin/ltve,$(LTVE_HOME)<end>)
make_command := ltve-make

# `include` splits at blanks that are not escaped.
rules := $(subst $() ,\ ,$(LTVE_HOME))/mk
include $(rules)/text.mk $(rules)/settings.mk $(rules)/stages.mk $(rules)/help.mk
