/* The command line. */
#ifndef LCDSIM_CLI_OPTIONS_H
#define LCDSIM_CLI_OPTIONS_H

#include "command/commands.h"

enum { EXIT_FINE = 0, EXIT_FAULT = 1, EXIT_USAGE = 2 };

typedef struct {
    Settings settings;
    const char *file; /* or NULL */
    LoadMode mode;
    Buffer commands;    /* const char *, from -e */
    const char *lesson; /* --tutorial: empty for the next one; or NULL */
    const char *checks; /* --mark */
    char **marked;
    int marked_count;
    bool batch, json, trace, strict, allows_python;
    bool exports;  /* a command of -e writes its file to standard output */
    bool answered; /* --help, --version or --list has done all there is to do */
} Options;

bool options_parse(Options *options, int argc, char **argv, RomShelf *roms, Error *error);
/* Carries out --tutorial and each -e, until one fails. */
bool options_run_commands(const Options *options, Console *console);

#endif
