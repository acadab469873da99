#include "base/dynamic.h"

#include <dlfcn.h>
#include <string.h>

bool dynamic_find(const char *library, const char *name, void *function) {
    void *loaded = dlopen(library, RTLD_LAZY);
    void *found = loaded ? dlsym(loaded, name) : NULL;
    memcpy(function, (const void *)&found, sizeof found);
    return found;
}
