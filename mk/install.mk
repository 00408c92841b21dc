# Installing, uninstalling and the Debian package.

PREFIX ?= /usr/local
LIBDIR := $(PREFIX)/lib
PACKAGES_deb := dpkg-dev

# $(call installed,PATH) is the shell's word for a place under the prefix.
installed = $(call quote,$(DESTDIR)$(PREFIX)/$1)
installed_libraries = $(call quote,$(DESTDIR)$(LIBDIR))
installed_home = $(call installed,share/ltve)
# $(call install_output,COMMAND,FILE) installs what COMMAND prints.
install_output = install -D -m 644 /dev/null $2 && $1 > $2
# The launchers stay beside their modules, and bin/ has links to them.
LINKED_SCRIPTS := ltve-plot ltve-make
# -fopenmp links the runtime of the caller's compiler. LLVM's also serves code from gcc, but gcc's
# does not serve code from clang, so a library that needs LLVM's names it.
OPENMP_LIBS = $(or $(shell readelf -d $(BUILD)/$(SHARED_LIBRARY) 2>/dev/null | \
	sed -n 's/.*\[\(libomp[^]]*\)\]/-l:\1/p'),-fopenmp)
REFRESH_LOADER = $(if $(DESTDIR),,@[ "$$(id -u)" != 0 ] || ! command -v ldconfig >/dev/null || ldconfig)

.PHONY: install uninstall deb
install: all ## Install under PREFIX (/usr/local); DESTDIR and LIBDIR work too
	$(if $(filter /%,$(firstword $(PREFIX))),,$(error PREFIX must be an absolute path, not '$(PREFIX)'))
	install -D $(BUILD)/ltve $(call installed,bin/ltve)
	install -D -m 644 -t $(call installed,include/ltve) include/ltve/*.h
	install -D -m 644 -t $(installed_libraries) $(BUILD)/$(SHARED_LIBRARY) $(BUILD)/libltve.a
	cp -P $(BUILD)/$(SONAME) $(BUILD)/libltve.so $(installed_libraries)
	$(call install_output,packaging/pkg-config-file $(call quote,$(PREFIX)) $(call quote,$(LIBDIR)) \
		$(VERSION) $(call quote,$(LIBRARY_LIBS) $(OPENMP_LIBS)),$(installed_libraries)/pkgconfig/ltve.pc)
	install -D -m 644 packaging/pipelines.mk $(installed_home)/Makefile
	install -D -m 644 -t $(installed_home)/mk mk/text.mk mk/stages.mk mk/help.mk
	install -m 644 $(SETTINGS_HELP) $(installed_home)/settings.txt
	install -D -m 644 -t $(installed_home)/pipelines pipelines/*.mk
	install -D -t $(installed_home)/scripts packaging/ltve-make \
		$(addprefix scripts/,ltve-plot install-packages series.slurm)
	install -D -m 644 -t $(installed_home)/python/ltve python/ltve/*.py
	$(call install_output,packaging/man-page $(BUILD)/ltve,$(call installed,share/man/man1/ltve.1))
	install -D -m 644 packaging/completion.bash $(call installed,share/bash-completion/completions/ltve)
	install -d $(call installed,share/doc/ltve)
	cp -R $(wildcard README.md CITATION.cff) docs $(call installed,share/doc/ltve)
	chmod -R a+rX $(call installed,share/doc/ltve)
	for name in $(LINKED_SCRIPTS); do \
		ln -sf ../share/ltve/scripts/$$name $(call installed,bin)/$$name && \
		ln -sf ltve.1 $(call installed,share/man/man1)/$$name.1 || exit; \
	done
	$(if $(wildcard $(BUILD)/ltve-mpi),install $(BUILD)/ltve-mpi $(call installed,bin))
	$(REFRESH_LOADER)

uninstall: ## Remove what `make install` put there
	rm -f $(foreach name,ltve ltve-mpi $(LINKED_SCRIPTS),$(call installed,bin/$(name)))
	rm -f $(foreach name,ltve $(LINKED_SCRIPTS),$(call installed,share/man/man1/$(name).1))
	rm -f $(call installed,share/bash-completion/completions/ltve)
	rm -f $(foreach name,$(SHARED_LIBRARY) $(SONAME) libltve.so libltve.a pkgconfig/ltve.pc,$(installed_libraries)/$(name))
	rm -rf $(call installed,include/ltve) $(installed_home) $(call installed,share/doc/ltve)
	$(REFRESH_LOADER)

DEB_ROOT := $(BUILD)/deb/debian/ltve
deb: ## Build a Debian package in build/
	@scripts/install-packages $(PACKAGES_build) $(PACKAGES_deb)
	rm -rf $(BUILD)/deb
	@$(MAKE) $(JOBS) --silent install DESTDIR=$(DEB_ROOT) PREFIX=/usr \
		LIBDIR=/usr/lib/$$(dpkg-architecture --query DEB_HOST_MULTIARCH)
	packaging/build-deb $(BUILD)/deb $(VERSION) $(BUILD)
