# The experiments of Tsai and Leung. scripts/paper has a file for each; docs/validation.md reads them.

run_paper_module = PYTHONPATH=$(script_folder):$(call quote,$(LTVE_HOME)/python) $(PYTHON) -B -m

.PHONY: paper paper-docs
paper: set-up ## Redo the paper's experiments in DATA/paper (INPUT= gives OSCAR; EXPERIMENTS= picks)
	@$(run_paper_module) paper --program=$(program_word) --data=$(call quote,$(data_folder)) \
		--only=$(call quote,$(value EXPERIMENTS)) --credit=$(call quote,$(value CREDIT)) \
		$(if $(INPUT),$(call ask,inputs $(call quote,$(INPUT))))

paper-docs: ## Copy the last `make paper`'s run times and figures into docs/
	@$(run_paper_module) paper.publish $(call quote,$(data_folder)/paper) docs
