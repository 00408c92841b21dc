# libltve, shared and static. Both hold what src/api needs, and export the ltve_ functions alone.

VERSION := $(shell sed -n 's/^.define LTVE_VERSION "\(.*\)"/\1/p' include/ltve/ltve.h)
# The number changes only when programs built against an earlier library would break.
SONAME := libltve.so.1
SHARED_LIBRARY := libltve.so.$(VERSION)
API_OBJECTS := $(filter $(BUILD)/obj/src/api/%,$(LIBRARY_OBJECTS))
OBJCOPY ?= objcopy

.PHONY: libraries
libraries: $(BUILD)/libltve.so $(BUILD)/libltve.a
all: $(if $(API_OBJECTS),libraries)

$(BUILD)/$(SHARED_LIBRARY): $(API_OBJECTS) $(INTERNAL_LIBRARY) packaging/libltve.map
	$(call SAY,LD) $(LINK) -shared -Wl,-soname,$(SONAME) -Wl,--version-script,packaging/libltve.map \
		$(filter-out %.map,$^) $(LIBRARY_LIBS) -o $@

$(BUILD)/libltve.so: $(BUILD)/$(SHARED_LIBRARY)
	@ln -sf $(SHARED_LIBRARY) $(BUILD)/$(SONAME) && ln -sf $(SONAME) $@

# An archive cannot hide the names that its members share, so they are first joined into one.
$(BUILD)/obj/libltve.o: $(API_OBJECTS) $(INTERNAL_LIBRARY)
	$(call SAY,LD) $(LD) -r -d $^ -o $@
	@$(OBJCOPY) --localize-hidden --wildcard --keep-global-symbol='ltve_*' $@

$(BUILD)/libltve.a: $(BUILD)/obj/libltve.o
	$(call SAY,AR) rm -f $@ && $(AR) qcs $@ $^
