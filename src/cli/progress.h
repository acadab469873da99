/* A line of progress on standard error, which is written over. */
#ifndef LCDSIM_CLI_PROGRESS_H
#define LCDSIM_CLI_PROGRESS_H

#include "base/label.h"

#include <stdio.h>
#include <string.h>

/* `shown` is what is on the terminal's line now. An empty text takes it away. */
static inline void progress_show(Label *shown, const char *text) {
    if (strcmp(text, shown->s) == 0)
        return;
    fprintf(stderr, "\r%*s\r%s", (int)strlen(shown->s), "", text);
    *shown = label_printf("%s", text);
}

#endif
