# `make install PREFIX=…` builds libhuff, and installs it with its header and its pkg-config file.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
PROFILE ?= release

version := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
soname := libhuff.so.$(firstword $(subst ., ,$(version)))
built := $(CARGO_TARGET_DIR)/$(patsubst dev,debug,$(PROFILE))
lib := $(DESTDIR)$(LIBDIR)

.PHONY: all install

all:
	$(CARGO) build --locked --profile $(PROFILE) --target-dir "$(CARGO_TARGET_DIR)"

install: all
	install -d "$(lib)/pkgconfig" "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 include/huff.h "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 "$(built)/libhuff_c.a" "$(lib)/libhuff.a"
	install -m 755 "$(built)/libhuff_c.so" "$(lib)/libhuff.so.$(version)"
	ln -sf libhuff.so.$(version) "$(lib)/$(soname)"
	ln -sf $(soname) "$(lib)/libhuff.so"
	printf 'prefix=%s\nlibdir=%s\nincludedir=%s\nversion=%s\n\n' \
		"$(PREFIX)" "$(LIBDIR)" "$(INCLUDEDIR)" $(version) | cat - huff.pc.in > "$(lib)/pkgconfig/huff.pc"
	chmod 644 "$(lib)/pkgconfig/huff.pc"
