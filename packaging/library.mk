# libustm, and the Python package over it.

.PHONY: library python install-library uninstall-library

# It rises only if a program built against ustm.h would stop working.
ABI := 1
SHARED := $(BUILD)/libustm.so.$(ABI)
STATIC := $(BUILD)/libustm.a
API_OBJECTS := $(filter $(BUILD)/sim/api/%,$(OBJECTS))
OBJCOPY ?= objcopy

# The first Python that has NumPy, or else the first of all.
PYTHON ?= $(or $(shell for python in python3 /usr/bin/python3; do \
	$$python -c 'import numpy' 2>/dev/null && echo $$python && break; done),python3)
PYTHON_SOURCES := $(wildcard python/ustm/*.py) python/ustm/py.typed
PYTHON_PACKAGE := $(PYTHON_SOURCES:%=$(BUILD)/%) $(BUILD)/python/ustm/libustm.so

# The libraries are made with the tools of ELF systems.
ifneq ($(shell uname -s),Darwin)
all: library
install: install-library
uninstall: uninstall-library
endif
library: $(SHARED) $(STATIC)
python: $(PYTHON_PACKAGE)

# It stays loaded, since OpenMP's idle threads outlive a dlclose.
$(SHARED): $(API_OBJECTS) $(LIBRARY) packaging/libustm.map
	$(call SAY,LD) $(LINK) -shared -Wl,-soname,$(@F),--version-script,packaging/libustm.map,-z,nodelete \
		$(API_OBJECTS) $(LIBRARY) $(LIBS) -o $@
	@ln -sf $(@F) $(BUILD)/libustm.so

# One object, so that the inner names can be made local and clash with none of the host's. objcopy can do
# that only in machine code, so link-time optimisation must end here. gcc has to be told so.
FINISH_LTO = $(filter -flto% -fuse-ld=%,$(CFLAGS) $(LDFLAGS)) \
	$(if $(findstring clang,$(COMPILER)),,-flinker-output=nolto-rel)
$(STATIC): $(API_OBJECTS) $(LIBRARY)
	@$(CC) $(FINISH_LTO) -r -nostdlib -Wl,-d $^ -o $(BUILD)/libustm.o
	@$(OBJCOPY) --wildcard --keep-global-symbol='ustm_*' --localize-hidden $(BUILD)/libustm.o
	@rm -f $@
	$(call SAY,AR) $(AR) qcs $@ $(BUILD)/libustm.o

$(BUILD)/python/ustm/libustm.so: $(SHARED)
	@mkdir -p $(@D)
	@rm -f $@ && cp $< $@

$(BUILD)/python/%: python/%
	@mkdir -p $(@D)
	@cp $< $@

LIBDIR ?= $(PREFIX)/lib
LIB = $(DESTDIR)$(LIBDIR)
# Where that Python looks under PREFIX, or would by custom. Empty if there is no Python.
PYTHONDIR ?= $(shell $(PYTHON) -c 'import site, sys; lib = sys.argv[1].rstrip("/") + "/lib"; \
	print(next((folder for folder in site.getsitepackages() if folder.startswith(lib)), \
	"%s/python%d.%d/site-packages" % (lib, *sys.version_info[:2])))' '$(PREFIX)' 2>/dev/null)

# Outside /usr the loader may not look in LIBDIR, so programs are told where it is.
RPATH = $(if $(filter /usr,$(PREFIX)),,-Wl$(COMMA)-rpath$(COMMA)$${libdir})
COMMA := ,

# The link from the Python package is relative, and ustm.pc names PREFIX once, so that the tree can be moved.
install-library: library
	install -d '$(LIB)/pkgconfig' '$(DESTDIR)$(PREFIX)/include'
	install -m 644 $(SHARED) $(STATIC) '$(LIB)'
	ln -sf $(notdir $(SHARED)) '$(LIB)/libustm.so'
	install -m 644 sim/api/ustm.h '$(DESTDIR)$(PREFIX)/include'
	sed -e 's|@VERSION@|$(VERSION)|; s|@PREFIX@|$(PREFIX)|; s|@RPATH@|$(RPATH)|; s|@LIBS@|$(LIBS)|' \
		-e 's|@LIBDIR@|$(LIBDIR)|; s|^libdir=$(PREFIX)/|libdir=$${prefix}/|' \
		-e '/^[a-z]*=/s/ /\\ /g' \
		packaging/ustm.pc >'$(LIB)/pkgconfig/ustm.pc'
	chmod 644 '$(LIB)/pkgconfig/ustm.pc'
	@folder='$(PYTHONDIR)'; if [ -z "$$folder" ]; then \
		echo 'There is no Python, so its package is left out. On Debian: make deps python, and install again.'; \
	else folder='$(DESTDIR)'$$folder/ustm && install -d "$$folder" && install -m 644 $(PYTHON_SOURCES) "$$folder" && \
		ln -sfr '$(LIB)/$(notdir $(SHARED))' "$$folder/libustm.so" && echo "Python package: $$folder"; fi

uninstall-library:
	rm -f '$(LIB)/$(notdir $(SHARED))' '$(LIB)/libustm.so' '$(LIB)/libustm.a' '$(LIB)/pkgconfig/ustm.pc' \
		'$(DESTDIR)$(PREFIX)/include/ustm.h'
	$(if $(PYTHONDIR),rm -rf '$(DESTDIR)$(PYTHONDIR)/ustm')
