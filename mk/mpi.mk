# ltve-mpi: the same objects as ltve, with MPI's launch in place of the lone one.

MPICC ?= mpicc
PACKAGES_mpi := libopenmpi-dev openmpi-bin
# Both wrappers are told to use the compiler that built the rest.
MPI_COMPILER = OMPI_CC=$(call quote,$(CC)) MPICH_CC=$(call quote,$(CC)) $(MPICC)

.PHONY: mpi
mpi: $(BUILD)/ltve-mpi ## Build ltve-mpi, against the Open MPI or MPICH of MPICC

# It changes only when MPICC comes to mean another MPI, which needs a new link.
$(BUILD)/obj/mpi-choice: FORCE
	@command -v $(firstword $(MPICC)) >/dev/null || { \
		echo "cannot find $(firstword $(MPICC)): load your cluster's MPI, or run \`make packages-mpi\`" >&2; exit 1; }
	@mkdir -p $(@D)
	@{ command -v $(firstword $(MPICC)); $(MPICC) -show 2>/dev/null; } >$@.new; \
		if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

MPI_INPUTS := src/mpi/launch_mpi.c $(filter-out %/launch_alone.o,$(CLI_OBJECTS)) $(INTERNAL_LIBRARY)
$(BUILD)/ltve-mpi: $(MPI_INPUTS) $(BUILD)/obj/mpi-choice
	$(call SAY,LD) $(MPI_COMPILER) $(LTVE_CPPFLAGS) $(CPPFLAGS) $(LTVE_CFLAGS) $(CFLAGS) \
		$(LTVE_LDFLAGS) $(LDFLAGS) $(MPI_INPUTS) $(LIBRARY_LIBS) -o $@
