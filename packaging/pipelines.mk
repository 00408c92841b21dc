# Installed as PREFIX/share/ltve/Makefile: the stages without the build, for use from any folder.

MAKEFLAGS += --no-builtin-rules --no-print-directory
.DEFAULT_GOAL := help
here := $(subst Makefile<end>,,$(strip $(MAKEFILE_LIST))<end>)
# `include` splits at blanks that are not escaped.
rules := $(subst $() ,\ ,$(here))mk
include $(rules)/text.mk

LTVE_HOME := $(shell cd $(call quote,$(here).) && pwd -P)
LTVE := $(subst /share/ltve<end>,/bin/ltve,$(LTVE_HOME)<end>)
SETTINGS_HELP := $(LTVE_HOME)/settings.txt
BUILT_PROGRAM :=
make_command := ltve-make
include $(rules)/stages.mk $(rules)/help.mk
