# Installing, and the packages.

.PHONY: install uninstall dist deb

# Before anything is compiled, a missing library is reported with the way to get it.
$(OBJECTS) $(CLI_OBJECTS): | $(BUILD)/headers.ok
$(BUILD)/headers.ok: packaging/headers.h
	@mkdir -p $(@D)
	@$(CC) $(SYSTEM_INCLUDES) $(CPPFLAGS) $(CFLAGS) -E $< >/dev/null || { echo 'The compiler or a library is missing.' \
		'`make deps` installs them on Debian, and lists them elsewhere.' >&2; exit 1; }
	@touch $@

# Not every shell expands ~ after =.
expand_home = $(if $(filter ~ ~/%,$(firstword $(1))),$(1:~%=$(HOME)%),$(1))
override DESTDIR := $(call expand_home,$(DESTDIR))
ifneq ($(origin PYTHONDIR),file)
override PYTHONDIR := $(call expand_home,$(PYTHONDIR))
endif

# These two are written into installed files. They must be absolute, and free of the characters that
# are syntax to the shell, sed, pkg-config or -Wl.
absolute = $(if $(filter /%,$(firstword $(1) /)),,$(CURDIR)/)$(1)
override PREFIX := $(call absolute,$(call expand_home,$(PREFIX)))
override LIBDIR := $(call absolute,$(call expand_home,$(LIBDIR)))
RESERVED := ' " \ | & \# ,
RESERVED_FOUND := $(strip $(foreach character,$(RESERVED),$(findstring $(character),$(PREFIX)$(LIBDIR))))
ifneq ($(and $(filter install%,$(MAKECMDGOALS)),$(RESERVED_FOUND)),)
$(error PREFIX and LIBDIR cannot hold $(RESERVED_FOUND) as in "$(PREFIX)" or "$(LIBDIR)". \
	Install in another folder; the tree can be moved afterwards, as docs/install.md says)
endif

BIN := $(DESTDIR)$(PREFIX)/bin
SHARE := $(DESTDIR)$(PREFIX)/share

# Echoed commands would bury the notes on the Python package.
ifeq ($(V),)
.SILENT: install install-library
endif

# ustm-mpi is installed if it has been built.
install: $(USTM) $(wildcard $(BUILD)/ustm-mpi)
	install -d '$(BIN)' '$(SHARE)/man/man1' '$(SHARE)/bash-completion/completions' \
		'$(SHARE)/ustm/scenarios/paper' '$(SHARE)/ustm/scenarios/literature/points' \
		'$(SHARE)/doc/ustm/docs/figures'
	install -m 755 $(filter $(BUILD)/%,$^) '$(BIN)'
	sed 's|@VERSION@|$(VERSION)|; s|@PREFIX@|$(PREFIX)|' packaging/ustm.1 >'$(SHARE)/man/man1/ustm.1'
	chmod 644 '$(SHARE)/man/man1/ustm.1'
	install -m 644 packaging/ustm.bash '$(SHARE)/bash-completion/completions/ustm'
	install -m 644 scenarios/*.ini '$(SHARE)/ustm/scenarios'
	install -m 644 scenarios/paper/* '$(SHARE)/ustm/scenarios/paper'
	install -m 644 scenarios/literature/*.ini '$(SHARE)/ustm/scenarios/literature'
	install -m 644 scenarios/literature/points/* '$(SHARE)/ustm/scenarios/literature/points'
	install -m 644 README.md packaging/copyright '$(SHARE)/doc/ustm'
	install -m 644 docs/*.md docs/*.ipynb '$(SHARE)/doc/ustm/docs'
	install -m 644 docs/figures/* '$(SHARE)/doc/ustm/docs/figures'
	@echo 'Program: $(BIN)/ustm'

uninstall:
	rm -f '$(BIN)/ustm' '$(BIN)/ustm-mpi' '$(SHARE)/man/man1/ustm.1' \
		'$(SHARE)/bash-completion/completions/ustm'
	rm -f $(patsubst %,'$(SHARE)/ustm/%',$(wildcard scenarios/*.ini scenarios/paper/* \
		scenarios/literature/*.ini scenarios/literature/points/*))
	rm -rf '$(SHARE)/doc/ustm'
	-rmdir '$(SHARE)/ustm/scenarios/literature/points' '$(SHARE)/ustm/scenarios/literature' \
		'$(SHARE)/ustm/scenarios/paper' '$(SHARE)/ustm/scenarios' '$(SHARE)/ustm'

dist:
	@mkdir -p $(BUILD)
	tar -czf $(BUILD)/ustm-$(VERSION).tar.gz --exclude=__pycache__ --exclude='*.so' --sort=name --owner=0 --group=0 \
		--transform 's|^|ustm-$(VERSION)/|' $(shell sed -nE 's/^(include|graft) //p' MANIFEST.in)

deb: $(USTM) library
	@rm -rf $(BUILD)/deb
	@$(MAKE) -s --no-print-directory install PREFIX=/usr LIBDIR=/usr/lib PYTHONDIR=/usr/lib/python3/dist-packages \
		DESTDIR=$(BUILD)/deb/root >/dev/null
	@sh packaging/deb.sh $(BUILD)/deb $(VERSION) $(ABI)
