# The experiments of Tsai and Leung. scripts/paper has a file for each; docs/validation.md reads them.

run_paper_module = PYTHONPATH=scripts:python $(PYTHON) -B -m
paper_data = $(call quote,$(if $(filter DATA,$(typed)),$(or $(value DATA),data),data))

.PHONY: paper paper-docs
paper: set-up ## Redo the paper's experiments in DATA/paper (INPUT= gives OSCAR; EXPERIMENTS= picks)
	@$(run_paper_module) paper --program=$(call quote,$(LTVE)) --data=$(paper_data) \
		--only=$(call quote,$(value EXPERIMENTS)) --credit=$(call quote,$(value CREDIT)) \
		$(call ask,inputs)

paper-docs: ## Copy the last `make paper`'s run times and figures into docs/
	@$(run_paper_module) paper.publish $(paper_data)/paper docs
