/* Libraries that few runs need. Linking one would slow down every start, so it is loaded when it is first
 * used. */
#ifndef LCDSIM_BASE_DYNAMIC_H
#define LCDSIM_BASE_DYNAMIC_H

#include <stdbool.h>

/* Sets the function pointer at `function`. The library stays loaded. After a failure, dlerror() says why. */
bool dynamic_find(const char *library, const char *name, void *function);

#endif
