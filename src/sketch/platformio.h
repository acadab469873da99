/* An Arduino project in PlatformIO's layout: src, include and lib. Its platformio.ini is read as data. */
#ifndef LCDSIM_SKETCH_PLATFORMIO_H
#define LCDSIM_SKETCH_PLATFORMIO_H

#include "base/strings.h"

#define PLATFORMIO_FILE "platformio.ini"

/* Of the default environment or the first one, with those for an AVR before the rest. Start with all zero. */
typedef struct {
    Label other_platform;    /* "espressif32"; empty for an AVR */
    Label section;           /* "env:uno" */
    Buffer flags;            /* the -D and -I options of its build_flags, as gcc reads them from a file */
    Strings include_folders; /* `include`, and those of -I */
} PlatformIo;

void platformio_read(PlatformIo *settings, const char *project);
void platformio_free(PlatformIo *settings);
bool platformio_is_in(const char *folder);
/* Adds the path of the file in its src that has setup(), if there is just one. */
bool platformio_find_main(const char *project, Strings *found);

#endif
