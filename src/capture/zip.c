#include "base/label.h"

#ifdef HAVE_LIBZIP

#include "base/dynamic.h"
#include "capture/zip.h"

#include <dlfcn.h>

#define FIND(name) &&dynamic_find(LIBZIP_FILE, #name, (void *)&zip->name)

bool zip_load(Zip *zip, Error *error) {
    return (true ZIP_FUNCTIONS(FIND)) ||
           FAIL(error, "a .sr file needs libzip, which cannot be loaded: %s.", dlerror());
}

#endif
