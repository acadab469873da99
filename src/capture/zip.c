#include "base/label.h"

#ifdef HAVE_LIBZIP

#include "capture/zip.h"

#include <dlfcn.h>
#include <string.h>

static bool find(void *library, const char *name, void *function) {
    void *found = dlsym(library, name);
    memcpy(function, (const void *)&found, sizeof found);
    return found;
}

#define FIND(name) &&find(library, #name, (void *)&zip->name)

bool zip_load(Zip *zip, Error *error) {
    void *library = dlopen(LIBZIP_FILE, RTLD_LAZY);
    return (library ZIP_FUNCTIONS(FIND)) ||
           FAIL(error, "a .sr file needs libzip, which cannot be loaded: %s.", dlerror());
}

#endif
