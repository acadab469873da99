AC_PREREQ([2.69])
AC_INIT([lcdsim], [1.0.0])
AC_CONFIG_SRCDIR([src/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([build-aux])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects -Wall -Werror])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
LT_INIT
AC_CHECK_TOOL([OBJCOPY], [objcopy], [false])
AC_PROG_AWK
AC_SYS_LARGEFILE
PKG_PROG_PKG_CONFIG

dnl The BSDs show all that they have unless a standard is asked for, and then hide SIGWINCH and TIOCGWINSZ.
dnl macOS has an old ncurses, and libedit in readline's place; Homebrew keeps the real ones out of the way.
AC_DEFINE([NCURSES_WIDECHAR], [1], [The wide functions of ncurses.])
AS_CASE([$host_os],
  [*bsd* | dragonfly*], [prefixes='/usr/local /usr/pkg'],
  [darwin*], [prefixes="$(brew --prefix readline ncurses 2>/dev/null) /opt/local"],
  [prefixes=; AC_DEFINE([_XOPEN_SOURCE], [700], [POSIX 2008.])])
for found in $prefixes; do
  AS_IF([test -d "$found/include"], [CPPFLAGS="$CPPFLAGS -I$found/include" LDFLAGS="$LDFLAGS -L$found/lib"])
done

dnl LCDSIM_TRY_FLAG(VARIABLE, FLAG) adds the flag if a program builds with it.
AC_DEFUN([LCDSIM_TRY_FLAG], [
  saved_CFLAGS=$CFLAGS
  CFLAGS="$CFLAGS -Werror $2"
  AC_LINK_IFELSE([AC_LANG_SOURCE([int main(void) { return 0; }])], [$1="$$1 $2"])
  CFLAGS=$saved_CFLAGS])

AC_MSG_CHECKING([for compiler flags])
PROJECT_CFLAGS=-std=c11
for flag in -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wformat=2 -Wcast-qual -Wvla -Wundef \
            -Wwrite-strings -Wstrict-prototypes -Wmissing-prototypes -Wold-style-definition; do
  LCDSIM_TRY_FLAG([PROJECT_CFLAGS], [$flag])
done
dnl The program and the library share their objects. This keeps calls between them direct, and their names private.
LCDSIM_TRY_FLAG([PROJECT_CFLAGS], [-fvisibility=hidden])
dnl The machine reads fields that it has just written. Where the compiler joins two of them into one wider access,
dnl the processor stalls, which slows a long script by 8%.
LCDSIM_TRY_FLAG([PROJECT_CFLAGS], [-fno-tree-slp-vectorize])
LCDSIM_TRY_FLAG([PROJECT_CFLAGS], [-fno-store-merging])
dnl This makes gcc's partial link give machine code. The compiler warns that it is only for the link, so it is tried without -Werror.
saved_LDFLAGS=$LDFLAGS
LDFLAGS="$LDFLAGS -flinker-output=nolto-rel"
AC_LINK_IFELSE([AC_LANG_SOURCE([int main(void) { return 0; }])], [PRELINK_FLAGS=-flinker-output=nolto-rel])
LDFLAGS=$saved_LDFLAGS
AC_SUBST([PRELINK_FLAGS])
AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "x$enable_werror" = xyes], [PROJECT_CFLAGS="$PROJECT_CFLAGS -Werror"])
dnl A pin change passes through six files, so inlining across them matters.
AC_ARG_ENABLE([lto], [AS_HELP_STRING([--disable-lto], [do not optimise across files])])
AS_IF([test "x$enable_lto" != xno], [LCDSIM_TRY_FLAG([LTO_CFLAGS], [-flto=auto])])
AC_MSG_RESULT([$PROJECT_CFLAGS$LTO_CFLAGS])
AC_SUBST([PROJECT_CFLAGS])
AC_SUBST([LTO_CFLAGS])

AC_SEARCH_LIBS([iconv_open], [iconv], [], [AC_MSG_ERROR([iconv is required])])

saved_LIBS=$LIBS
AC_SEARCH_LIBS([wadd_wch], [ncursesw ncurses], [], [AC_MSG_ERROR([ncurses with wide characters is required (Debian: libncurses-dev)])])
AC_SEARCH_LIBS([tigetstr], [tinfow tinfo], [], [AC_MSG_ERROR([the terminfo library is required])])
dnl libedit's imitation of readline lacks this function.
AC_SEARCH_LIBS([rl_callback_sigcleanup], [readline], [], [AC_MSG_ERROR([GNU readline 7 or later is required (Debian: libreadline-dev)])])
AC_CHECK_HEADERS([curses.h readline/readline.h], [], [AC_MSG_ERROR([the headers of ncurses and readline are required])], [#include <stdio.h>])
AC_SUBST([TERMINAL_LIBS], [$LIBS])
LIBS=$saved_LIBS

dnl LCDSIM_OPTIONAL(VARIABLE, PACKAGE, PURPOSE, [OTHERS THAT IT NEEDS]): used if found, unless --without-PACKAGE.
AC_DEFUN([LCDSIM_OPTIONAL], [
  AC_ARG_WITH([$2], [AS_HELP_STRING([--without-$2], [do without $3])])
  have_$2=no
  AS_IF([test "x$with_$2" != xno], [PKG_CHECK_MODULES([$1], [$2 $4], [have_$2=yes], [:])])
  AS_IF([test "$have_$2" = yes], [AC_DEFINE([HAVE_$1], [1], [For $3.])],
        [test "x$with_$2" = xyes], [AC_MSG_ERROR([$2 was asked for, and not found])])
  AC_SUBST([have_$2])])
dnl LCDSIM_LOADED(VARIABLE, PACKAGE, PURPOSE): the same for one that is loaded only when it is needed. It is found by its
dnl soname, or where there is none, by its path.
AC_DEFUN([LCDSIM_LOADED], [
  LCDSIM_OPTIONAL([$1], [$2], [$3])
  AS_IF([test "$have_$2" = yes], [
    library_file=$($PKG_CONFIG --variable=libdir $2)/$2$(module=no; eval echo "$shrext_cmds")
    soname=$($OBJDUMP -p "$library_file" 2>/dev/null | sed -n 's/^ *SONAME *//p')
    AC_DEFINE_UNQUOTED([$1_FILE], ["${soname:-$library_file}"], [What dlopen() is given.])])])
AC_SEARCH_LIBS([dlopen], [dl])
LCDSIM_LOADED([LIBZIP], [libzip], [sigrok .sr files])
LCDSIM_OPTIONAL([ZLIB], [zlib], [gzipped files])
LCDSIM_LOADED([LIBPNG], [libpng], [PNG pictures])
LCDSIM_OPTIONAL([SIMAVR], [simavr], [AVR firmware], [libelf libdw])
AM_CONDITIONAL([HAVE_SIMAVR], [test "$have_simavr" = yes])
LCDSIM_OPTIONAL([JANSSON], [jansson], [Wokwi diagrams], [>= 2.14])
LCDSIM_OPTIONAL([CMOCKA], [cmocka], [the unit tests])
AM_CONDITIONAL([HAVE_CMOCKA], [test "$have_cmocka" = yes])

AC_CONFIG_FILES([Makefile lcdsim.pc:src/lib/lcdsim.pc.in])
AC_OUTPUT
AC_MSG_NOTICE([.sr files (libzip): $have_libzip; gzip (zlib): $have_zlib; PNG (libpng): $have_libpng; firmware (simavr, libdw): $have_simavr; Wokwi (jansson): $have_jansson; unit tests (cmocka): $have_cmocka])
