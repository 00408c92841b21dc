# `make` builds; `make help` lists the other targets. The rules are in mk/, a file for each topic.

MAKEFLAGS += --no-builtin-rules --no-print-directory
.DEFAULT_GOAL := all
LTVE_HOME := .
make_command := make

# These come first, because the others use their variables.
FOUNDATIONS := mk/text.mk mk/dependencies.mk mk/build.mk
include $(FOUNDATIONS) $(filter-out $(FOUNDATIONS),$(sort $(wildcard mk/*.mk)))
