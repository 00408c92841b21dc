# `make help` lists every rule that is written as `target: ... ## what it does`.

rule_files = $(call quote,$(LTVE_HOME))/mk

.PHONY: help
help: ## List the targets, pipelines and settings
	@echo 'Usage: $(make_command) [PIPELINE=NAME] [SETTING=VALUE]... TARGET'
	@printf '\nStages, each of which does those before it if they are out of date:\n'
	@$(call list_targets,stages.mk)
	@printf '\nOther targets:\n'
	@$(call list_targets,$$(ls *.mk | grep -vx stages.mk))
	@printf '\nPipelines:\n'
	@awk 'FNR == 1 { name = FILENAME; gsub(/.*\/|\.mk$$/, "", name); sub(/^[^#]*# */, ""); \
		printf "  %-18s %s\n", name, $$0 }' $(call quote,$(LTVE_HOME))/pipelines/*.mk
	@cat $(call quote,$(SETTINGS_HELP)) 2>/dev/null || printf '\nListing the settings needs a C compiler.\n'

list_targets = cd $(rule_files) && \
	awk -F ':.*\#\# ' '/^[a-z][a-z0-9-]*:.*\#\# / { printf "  %-18s %s\n", $$1, $$2 }' $1
