# `make help` lists every rule that is written as `target: ... ## what it does`.

.PHONY: help
help: ## List the targets, pipelines and settings
	@echo 'Targets:'
	@awk -F ':.*## ' '/^[a-z][a-z0-9-]*:.*## / { printf "  %-16s %s\n", $$1, $$2 }' \
		$(filter %.mk,$(MAKEFILE_LIST))
