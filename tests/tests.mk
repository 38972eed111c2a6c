# Tests, the benchmark, the soak, fuzzing and lint.

.PHONY: test test-sanitized test-programs bench soak fuzz lint format

SUPPORT := $(patsubst %.c,$(BUILD)/%.o,$(filter-out %/kernel_main.c,$(wildcard tests/support/*.c)))
PLAIN_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/*/test_*.c tests/*/*/test_*.c))
KERNEL_SOURCES := $(filter-out tests/support/% tests/bench/%,$(wildcard tests/*/kernel_*.c))

# Where Linux says that the processor lacks AVX-512, those programs would only skip their tests.
NO_AVX512 := $(shell grep -qs '^flags' /proc/cpuinfo && ! grep -qw avx512f /proc/cpuinfo && echo yes)
KERNEL_TESTS := $(foreach kernel,$(filter-out $(if $(NO_AVX512),avx512_%),$(KERNELS)),$(KERNEL_SOURCES:%.c=$(BUILD)/%.$(kernel)))

# The MPI tests run wherever MPI is installed.
HAVE_MPI := $(shell command -v $(MPICC))
PYTHON_TESTS := $(patsubst %.py,$(BUILD)/%,$(wildcard tests/python/test_*.py))
TESTS := $(filter-out $(if $(HAVE_MPI),,%/test_mpi),$(PLAIN_TESTS)) $(KERNEL_TESTS) $(PYTHON_TESTS)

$(PYTHON_TESTS): $(BUILD)/%: %.py $(PYTHON_PACKAGE) $(STATIC) tests/tests.mk
	@mkdir -p $(@D)
	@printf '#!/bin/sh\nPYTHONPATH=%s exec %s -B %s\n' '$(abspath $(BUILD))/python' '$(PYTHON)' $< >$@
	@chmod +x $@

$(PLAIN_TESTS): %: %.o $(SUPPORT) $(LIBRARY)
	$(call SAY,LD) $(LINK) $(TEST_LDFLAGS) $(filter %.o,$^) $(LIBRARY) $(LIBS) -lcmocka -o $@

FUZZED := $(BUILD)/tests/fuzz/readers.o $(BUILD)/tests/fuzz/variables.o
$(BUILD)/tests/fuzz/test_seeds: $(FUZZED)

$(BUILD)/tests/sim/api/test_exhaustion: LIBS += -Wl,--wrap=aligned_alloc,--wrap=realloc,--wrap=lbfgs

# Copies of the two tables with rows added, which the linker takes instead of the library's.
EXTENSION := $(BUILD)/tests/sim/extension
$(EXTENSION)/test_extension: $(addprefix $(EXTENSION)/,new_model.o new_receivers.o fading.o receiver.o)

$(EXTENSION)/fading.c: channel/fading.c tests/tests.mk
	@mkdir -p $(@D)
	@sed '/ MODELS\[\] = /,/^};/s/^};/NEW_MODEL};/' $< >$@

$(EXTENSION)/receiver.c: decoder/receiver.c tests/tests.mk
	@mkdir -p $(@D)
	@sed 's/ROW(RECEIVER_NONCOHERENT)/&, NEW_RECEIVERS(ROW)/' $< >$@

$(EXTENSION)/fading.o $(EXTENSION)/receiver.o: %.o: %.c
	$(call SAY,CC) $(COMPILE) -include tests/sim/extension/new_rows.h -c $< -o $@

$(KERNEL_TESTS): %: %.o $(BUILD)/tests/support/kernel_main.o $(SUPPORT) $(LIBRARY)
	$(call SAY,LD) $(LINK) $(TEST_LDFLAGS) $^ $(LIBS) -lcmocka -o $@

define KERNEL_OBJECT
$$(BUILD)/tests/%.$(1).o: tests/%.c Makefile
	@mkdir -p $$(@D)
	$$(call SAY,CC) $$(COMPILE) $$(call kernel_flags,$(1)) -DBENCH_BUILD=bench_$(1) -c $$< -o $$@
endef
$(foreach kernel,$(KERNELS),$(eval $(call KERNEL_OBJECT,$(kernel))))

test-programs: $(TESTS) $(USTM) $(if $(HAVE_MPI),$(BUILD)/ustm-mpi)

# `make test ONLY=scenario` runs the programs whose path has that word.
test: test-programs
	@$(if $(HAVE_MPI),,echo 'MPI is not installed, so its tests are left out.')
	@$(if $(NO_AVX512),echo 'This processor has no AVX-512; that path is compiled but not run.')
	@USTM_BUILD=$(BUILD) USTM_MPIRUN='$(MPIRUN)' sh tests/run.sh \
		$(foreach t,$(TESTS),$(if $(findstring $(or $(ONLY),/),$(t)),$(t)))

SANITIZE := -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -DUNROLLED=

# Up to clang 16, LeakSanitizer can misread a block of thread-local storage and crash at exit
# (google/sanitizers issue 1322).
test-sanitized other-builds fuzz: export ASAN_OPTIONS := intercept_tls_get_addr=0:$(ASAN_OPTIONS)

# clang's UBSan sees more than gcc's, such as an offset from a null pointer. Python itself is not
# built for the sanitizers; tests/sim/api takes the library through them.
SANITIZED_BUILD := $(BUILD)/variants/sanitized
SANITIZED := BUILD=$(SANITIZED_BUILD) CC=clang CFLAGS='-O1 $(SANITIZE)' LDFLAGS=-fuse-ld=lld PYTHON_TESTS=

$(SANITIZED_BUILD)/ustm: always
	@$(MAKE) --no-print-directory $@ $(SANITIZED)

test-sanitized: $(SANITIZED_BUILD)/ustm
	@$(MAKE) --no-print-directory test $(SANITIZED)

$(BUILD)/bench: $(BUILD)/tests/bench/main.o $(PATHS:%=$(BUILD)/tests/bench/kernel_stages.%_single.o) $(LIBRARY)
	$(call SAY,LD) $(LINK) $^ $(LIBS) -o $@

$(BUILD)/bench-outer: $(BUILD)/tests/bench/outer.o $(BUILD)/tests/support/ldpc.o $(LIBRARY)
	$(call SAY,LD) $(LINK) $^ $(LIBS) -o $@

bench: $(BUILD)/bench $(BUILD)/bench-outer $(USTM) python
	@CC='$(CC)' sh tests/bench/run.sh $(BUILD)
	@CC='$(CC)' sh tests/bench/studies.sh $(BUILD)
	@CXX='$(CXX)' sh tests/bench/coded.sh $(BUILD)

SOAK_SECONDS ?= 60
SOAK_PROGRAM ?= $(USTM)

soak: $(SOAK_PROGRAM)
	@OPENBLAS_NUM_THREADS=1 $(PYTHON) -B tests/soak/soak.py $< $(BUILD)/soak --seconds $(SOAK_SECONDS) \
		$(if $(SOAK_SEED),--seed $(SOAK_SEED))

FUZZ_SECONDS ?= 60
FUZZ_BUILD := $(BUILD)/variants/fuzz

$(BUILD)/fuzzer: $(FUZZED) $(BUILD)/tests/support/ldpc.o $(LIBRARY)
	$(call SAY,LD) $(LINK) -fsanitize=fuzzer $^ $(LIBS) -o $@

fuzz: $(USTM)
	@$(MAKE) --no-print-directory $(FUZZ_BUILD)/fuzzer BUILD=$(FUZZ_BUILD) CC=clang \
		CFLAGS='-O1 $(SANITIZE) -fsanitize=fuzzer-no-link'
	@sh tests/fuzz/seed.sh $(USTM) $(FUZZ_BUILD)/corpus
	cd $(FUZZ_BUILD) && ./fuzzer -max_total_time=$(FUZZ_SECONDS) -max_len=8192 -timeout=30 corpus

C_FILES = $(shell find common codes channel decoder outer sim plots tests -name '*.[ch]' ! -path 'tests/data/*')
TIDY_STAMPS = $(patsubst %.c,$(BUILD)/tidy/%.ok,$(filter %.c,$(C_FILES))) \
	$(BUILD)/tidy/outer/sum_product_build.double.ok

# The link's stages are read as the widest path, and its tests as the plainest.
$(BUILD)/tidy/sim/link/link_build.ok: TIDY_FLAGS = $(call kernel_flags,$(lastword $(KERNELS)))
$(BUILD)/tidy/sim/parallel/team_mpi.ok: TIDY_FLAGS = $(MPI_INCLUDES)
$(BUILD)/tidy/%.double.ok: TIDY_FLAGS = $(FLAGS_double)

define TIDY
	@mkdir -p $(@D)
	$(call SAY,TIDY) clang-tidy --quiet $< -- $(LANGUAGE) $(TIDY_FLAGS) -DLINK_BUILD=link_portable_single \
		-DPAIR_BUILD=pair_portable -DSUM_PRODUCT_BUILD=sum_product_portable_single \
		-DBENCH_BUILD=bench_portable_single -DROWS=4 -DTX=2 -DRX=2 -DSIZE=16 2>$@.log || { cat $@.log; exit 1; }
	@touch $@
endef

$(BUILD)/tidy/%.ok: %.c .clang-tidy $(filter %.h,$(C_FILES))
	$(TIDY)
$(BUILD)/tidy/%.double.ok: %.c .clang-tidy $(filter %.h,$(C_FILES))
	$(TIDY)

lint: $(TIDY_STAMPS)
	@clang-format --dry-run --Werror $(C_FILES)
	@sh tests/layers.sh
	@flake8 python setup.py tests
	@mypy --no-error-summary python/ustm

format:
	clang-format -i $(C_FILES)

# clang, whose results must be those of the usual build, and for arm64 the files that depend on the
# processor. The libraries' headers serve for both.
ARM64 := --target=aarch64-linux-gnu -isystem /usr/aarch64-linux-gnu/include

.PHONY: other-builds
other-builds: $(USTM) $(SANITIZED_BUILD)/ustm
	@sh tests/compilers.sh $^
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/variants/arm64 CC='clang $(ARM64)' CFLAGS='-O1 -DUNROLLED=' \
		$(addprefix $(BUILD)/variants/arm64/,common/cpu.o codes/measures/pair_table.o codes/measures/pair_portable.build.o \
		outer/sum_product.o outer/sum_product_portable_single.build.o outer/sum_product_portable_double.build.o \
		sim/link/link.o sim/link/link_portable_single.build.o sim/link/link_portable_double.build.o)
