# `make help` lists the targets.

VERSION := $(shell sed -n 's/.*USTM_VERSION "\(.*\)"/\1/p' common/version.h)
BUILD ?= build
PREFIX ?= /usr/local
CFLAGS ?= -O3
MPICC ?= mpicc
MPIRUN ?= $(subst mpicc,mpirun,$(MPICC))

MAKEFLAGS += --no-builtin-rules
.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: all help deps demo mpi figures tables catalog clean always

ifeq ($(filter -j%,$(MAKEFLAGS))$(filter clean uninstall,$(MAKECMDGOALS))$(MAKELEVEL),0)
MAKEFLAGS += -j$(shell nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
endif

# With `deps` among the goals, the packages must be there before this file asks the compiler anything.
ifneq ($(filter deps,$(MAKECMDGOALS)),)

LATER := $(filter-out deps,$(MAKECMDGOALS))
.PHONY: $(LATER)
deps:
	@sh scripts/deps.sh $(LATER)
	@$(if $(LATER),$(MAKE) --no-print-directory $(LATER))
$(LATER): deps
	@:

else

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wcast-qual -Wformat=2 -Wvla -Wundef -Wno-missing-field-initializers \
	$(if $(WERROR),-Werror)
# `omp simd` is a hint, and clang would warn wherever it declines one.
COMPILER := $(shell $(CC) --version)
WARNINGS += $(if $(findstring clang,$(COMPILER)),-Wno-pass-failed)

OPENMP := -fopenmp
OPENMP_LIBS := -fopenmp
SYSTEM_INCLUDES :=
SYSTEM_LIBS :=

# macOS has iconv outside libc and the other libraries under Homebrew's prefix. Apple's clang knows
# OpenMP, but its driver refuses -fopenmp and brings no runtime.
ifeq ($(shell uname -s),Darwin)
BREW := $(shell brew --prefix 2>/dev/null)
PREFIXES := $(if $(BREW),$(BREW) $(if $(findstring Apple,$(COMPILER)),$(BREW)/opt/libomp))
SYSTEM_INCLUDES := $(PREFIXES:%=-isystem %/include)
SYSTEM_LIBS := $(PREFIXES:%=-L%/lib) -liconv
ifneq ($(findstring Apple,$(COMPILER)),)
OPENMP := -Xpreprocessor -fopenmp
OPENMP_LIBS := -lomp
endif
endif

# It must be the HDF5 that matio uses. Debian's has a name of its own, which keeps a folder of one
# architecture out of ustm.pc.
HDF5 := $(shell pkg-config --cflags hdf5-serial 2>/dev/null && echo -lhdf5_serial || \
	pkg-config --cflags --libs hdf5 2>/dev/null || echo -lhdf5)
SYSTEM_INCLUDES += $(patsubst -I%,-isystem %,$(filter -I%,$(HDF5)))

LANGUAGE := -std=c11 -D_GNU_SOURCE -I. $(SYSTEM_INCLUDES) $(OPENMP)

# Outside the link's kernel nothing is fused, so a design or a prediction is the same on every path.
MATH := -fno-math-errno -ffp-contract=off \
	$(shell $(CC) -fcx-limited-range -E -x c /dev/null >/dev/null 2>&1 && echo -fcx-limited-range)
# The same objects serve the program and the libraries, which export only what ustm.h declares.
COMPILE_FLAGS = $(LANGUAGE) $(WARNINGS) $(MATH) -fPIC -fvisibility=hidden $(CPPFLAGS) $(CFLAGS) -MMD -MP
COMPILE = $(CC) $(COMPILE_FLAGS)
LINK = $(CC) $(CFLAGS) $(LDFLAGS)
LIBS := $(SYSTEM_LIBS) -lgsl -lgslcblas -lfftw3f -liniparser -llbfgs -lmatio $(filter -L% -l%,$(HDF5)) -lzip -lz -lm $(OPENMP_LIBS)

# The link and the outer decoder are compiled once for each of these.
PATHS := portable $(if $(filter x86_64%,$(shell $(CC) -dumpmachine 2>/dev/null)),avx2 avx512)
KERNELS := $(foreach path,$(PATHS),$(path)_single $(path)_double)
FLAGS_avx2 := -mavx2 -mfma
FLAGS_avx512 := -mavx512f -mavx512dq -mfma
FLAGS_double := -DKERNEL_DOUBLE
vector_flags = $(foreach part,$(subst _, ,$(1)),$(FLAGS_$(part)))
kernel_flags = -ffp-contract=fast $(vector_flags)

PAIR_OBJECTS := $(PATHS:%=$(BUILD)/codes/measures/pair_%.build.o)
SUM_PRODUCT_OBJECTS := $(KERNELS:%=$(BUILD)/outer/sum_product_%.build.o)

SOURCES := $(filter-out sim/cli/% %_build.c sim/parallel/team_%.c, \
	$(wildcard common/*.c codes/*.c codes/*/*.c codes/*/*/*.c channel/*.c decoder/*.c \
		decoder/*/*.c outer/*.c plots/*.c sim/*.c sim/*/*.c))
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o) $(KERNELS:%=$(BUILD)/sim/link/link_%.build.o) $(BUILD)/catalog_files.o \
	$(PAIR_OBJECTS) $(SUM_PRODUCT_OBJECTS)
CLI_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(wildcard sim/cli/*.c))
LIBRARY := $(BUILD)/internal.a
USTM := $(BUILD)/ustm

# Commands are shown with V=1.
SAY = $(if $(V),,@echo '  $(1)' $@;)

all: $(USTM)
mpi: $(BUILD)/ustm-mpi

$(BUILD)/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(call SAY,CC) $(COMPILE) -c $< -o $@

$(BUILD)/sim/link/link_%.build.o: sim/link/link_build.c Makefile
	@mkdir -p $(@D)
	$(call SAY,CC) $(COMPILE) $(call kernel_flags,$*) -DLINK_BUILD=link_$* -c $< -o $@

$(BUILD)/codes/measures/pair_%.build.o: codes/measures/pair_build.c Makefile
	@mkdir -p $(@D)
	$(call SAY,CC) $(COMPILE) $(FLAGS_$*) -DPAIR_BUILD=pair_$* -c $< -o $@

$(BUILD)/outer/sum_product_%.build.o: outer/sum_product_build.c Makefile
	@mkdir -p $(@D)
	$(call SAY,CC) $(COMPILE) $(call vector_flags,$*) -DSUM_PRODUCT_BUILD=sum_product_$* -c $< -o $@

# MPI's wrapper adds its own flags to our compiler. The wrappers of Open MPI and MPICH both list
# them with -show, which serves to silence mpi.h and to notice a change of MPI.
MPI_WRAPPER = OMPI_CC='$(CC)' MPICH_CC='$(CC)' $(MPICC)
MPI_FLAGS := $(filter -%,$(shell $(MPICC) -show 2>/dev/null))
MPI_INCLUDES := $(patsubst -I%,-isystem %,$(filter -I%,$(MPI_FLAGS)))

$(BUILD)/mpi-flags: always
	@mkdir -p $(@D)
	@echo '$(MPICC) $(MPI_FLAGS)' | cmp -s - $@ || echo '$(MPICC) $(MPI_FLAGS)' >$@

$(BUILD)/sim/parallel/team_mpi.o: sim/parallel/team_mpi.c Makefile $(BUILD)/mpi-flags
	@mkdir -p $(@D)
	$(call SAY,CC) $(MPI_WRAPPER) $(MPI_INCLUDES) $(COMPILE_FLAGS) -c $< -o $@

$(BUILD)/catalog_files.c: scripts/embed-catalog.sh $(wildcard codes/catalog codes/catalog/*.*.* codes/catalog/*/*.ustm)
	@mkdir -p $(@D)
	$(call SAY,GEN) sh scripts/embed-catalog.sh codes/catalog >$@

$(BUILD)/catalog_files.o: $(BUILD)/catalog_files.c
	$(call SAY,CC) $(COMPILE) -Wno-overlength-strings -c $< -o $@

$(LIBRARY): $(OBJECTS)
	@rm -f $@
	$(call SAY,AR) $(AR) qcs $@ $^

$(USTM): $(CLI_OBJECTS) $(BUILD)/sim/parallel/team_alone.o $(LIBRARY)
	$(call SAY,LD) $(LINK) $^ $(LIBS) -o $@

$(BUILD)/ustm-mpi: $(CLI_OBJECTS) $(BUILD)/sim/parallel/team_mpi.o $(LIBRARY)
	$(call SAY,LD) $(MPI_WRAPPER) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

demo: $(USTM)
	@$(USTM) run scenarios/demo.ini --overwrite

figures: $(USTM)
	@for scenario in scenarios/paper/*.ini scenarios/literature/*.ini; do \
		name=$${scenario#scenarios/}; \
		$(USTM) run $$scenario -o results/$${name%.ini} --overwrite || exit; \
	done

tables: $(USTM)
	@USTM=$(USTM) sh scripts/tables.sh results/tables $(TABLE)

catalog: $(USTM)
	@USTM=$(USTM) sh scripts/catalog.sh $(CODES)

clean:
	rm -rf $(BUILD)

help:
	@awk -F ' *[|] *' '/^[|] `make/ { gsub(/`/, ""); printf "%-24s%s\n", $$2, $$3 }' docs/install.md

-include packaging/library.mk tests/tests.mk packaging/packaging.mk
-include $(shell find $(BUILD) -name '*.d' -not -path '$(BUILD)/variants/*' 2>/dev/null)

endif
