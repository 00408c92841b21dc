# The Python package. pip builds it through packaging/wheel_hook.py, which asks for python-files.

PYTHON_FILES := $(BUILD)/python-files
# With pip's own dependencies, the tools that tests/e2e/test_python*.py use.
PYTHON_TEST_TOOLS := pytest pytest-xdist zarr h5py nbclient ipykernel
REQUIREMENTS_wheel := auditwheel==6.4.2 patchelf==0.17.2.4

.PHONY: python-files wheel check-python
# What the package holds beside its modules. The stub is made anew, so it follows the table.
python-files: $(BUILD)/libltve.so $(BUILD)/ltve
	@rm -rf $(PYTHON_FILES) && mkdir -p $(PYTHON_FILES)
	install -s $(BUILD)/$(SONAME) $(BUILD)/ltve $(PYTHON_FILES)
	LTVE_BUILD=$(BUILD) PYTHONPATH=python $(call quote,$(PYTHON)) -B -m ltve.signatures \
		> $(PYTHON_FILES)/__init__.pyi
ifdef LTVE_CARRY
	$(CC) -D_GNU_SOURCE -shared -fPIC $(LIBRARY_CPPFLAGS) packaging/carried-proj.c \
		$$($(PKG_CONFIG) --libs proj) -o $(PYTHON_FILES)/libltve-proj.so
	packaging/carry-files $(PYTHON_FILES)
endif

wheel: $(VENVS)/wheel/ready ## Build a wheel that carries its libraries, in build/wheel
	@scripts/install-packages $(PACKAGES_build)
	rm -rf $(BUILD)/wheel
	LTVE_CARRY=1 LTVE_BUILD=$(BUILD) $(VENVS)/wheel/bin/pip wheel --quiet --no-deps -w $(BUILD)/wheel/bare .
	PATH=$(call quote,$(abspath $(VENVS))/wheel/bin):"$$PATH" auditwheel repair -w $(BUILD)/wheel \
		$(BUILD)/wheel/bare/*.whl
	rm -r $(BUILD)/wheel/bare

# Only the modules that the tests import are compiled, and pytest must not see the checkout's package.
check-python: ## Install the Python package in a fresh virtual environment, and test it there
	@scripts/install-packages $(PACKAGES_build) $(PACKAGES_venv)
	$(PYTHON) -m venv --clear $(VENVS)/python
	LTVE_BUILD=$(BUILD) $(VENVS)/python/bin/pip install --quiet --no-compile . $(PYTHON_TEST_TOOLS)
	@env -u MAKEFLAGS -u MAKELEVEL -u PYTHONDONTWRITEBYTECODE LTVE_BUILD=$(BUILD) \
		$(VENVS)/python/bin/python tests/run_tests.py -- -o pythonpath= tests/e2e/test_python*.py
