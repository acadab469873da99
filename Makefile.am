ACLOCAL_AMFLAGS = -I build-aux
AM_CPPFLAGS = -I$(srcdir)/src $(LIBZIP_CFLAGS) $(ZLIB_CFLAGS) $(LIBPNG_CFLAGS) $(SIMAVR_CFLAGS) $(JANSSON_CFLAGS)
AM_CFLAGS = $(PROJECT_CFLAGS) $(LTO_CFLAGS)
ARFLAGS = cr
# Each object is compiled once, for the program and for both forms of the library.
AM_LIBTOOLFLAGS = --tag=disable-static
LDADD = libprogram.la

include src/sources.am
include data.am

bin_PROGRAMS = lcdsim
lcdsim_LDADD = $(LDADD) $(TERMINAL_LIBS)

noinst_LTLIBRARIES = libcore.la libprogram.la
libcore_la_LIBADD = $(ZLIB_LIBS)
nodist_libcore_la_SOURCES = bundle_data.c
libprogram_la_LIBADD = libcore.la $(SIMAVR_LIBS) $(JANSSON_LIBS)

lib_LTLIBRARIES = liblcdsim.la
liblcdsim_la_SOURCES = src/lib/lcdsim.c src/firmware/absent.c
liblcdsim_la_LIBADD = libcore.la
liblcdsim_la_LDFLAGS = -version-info 0:0:0 -no-undefined
liblcdsim_la_LIBTOOLFLAGS =
include_HEADERS = src/lib/lcdsim.h
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = lcdsim.pc

# An archive cannot hide names that its members share. So where the tools allow it, the installed one has a single
# member, in which only the lcdsim_ names are left to collide with a driver's.
install-exec-hook:
	@archive='$(DESTDIR)$(libdir)/liblcdsim.a'; whole='$(DESTDIR)$(libdir)/liblcdsim.o'; \
	if [ -f "$$archive" ] && $(CC) $(CFLAGS) $(LTO_CFLAGS) $(PRELINK_FLAGS) -fPIC -r -nostdlib -o "$$whole" \
		-Wl,--whole-archive "$$archive" && $(OBJCOPY) --wildcard --keep-global-symbol='lcdsim_*' "$$whole"; then \
		rm "$$archive" && $(AR) crs "$$archive" "$$whole"; \
	fi; rm -f "$$whole"

bundled = $(nobase_dist_pkgdata_DATA) docs/glossary.md
bundle_data.c: $(bundled) build-aux/embed.sh Makefile
	$(AM_V_GEN)$(SHELL) $(srcdir)/build-aux/embed.sh $(srcdir) $(bundled) >$@.new && mv $@.new $@

CLEANFILES = bundle_data.c
EXTRA_DIST = \
	.clang-format \
	.clang-tidy \
	README.md \
	bootstrap \
	build-aux/embed.sh \
	debian

dist_man_MANS = docs/lcdsim.1
completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = completion/lcdsim

include tests/tests.am
