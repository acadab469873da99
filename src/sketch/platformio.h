/* An Arduino project in PlatformIO's layout: src, include and lib. Its platformio.ini is read as data. */
#ifndef LCDSIM_SKETCH_PLATFORMIO_H
#define LCDSIM_SKETCH_PLATFORMIO_H

#include "base/strings.h"

#define PLATFORMIO_FILE "platformio.ini"

/* Of the first environment that is for an AVR, or else of the first of all. Start with all zero. */
typedef struct {
    Label other_platform; /* "espressif32"; empty for an AVR */
    Buffer defines;       /* the -D options of its build_flags, as gcc reads them from a file */
} PlatformIo;

void platformio_read(PlatformIo *settings, const char *project);
bool platformio_is_in(const char *folder);
/* Adds the path of the file in its src that has setup(), if there is just one. */
bool platformio_find_main(const char *project, Strings *found);

#endif
