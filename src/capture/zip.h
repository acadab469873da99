/* libzip, loaded when a file needs it. It brings a cryptographic library, which would slow every start by a
 * quarter. */
#ifndef LCDSIM_CAPTURE_ZIP_H
#define LCDSIM_CAPTURE_ZIP_H

#include "base/label.h"

#include <zip.h>

#define ZIP_FUNCTIONS(each)                                                                                  \
    each(zip_discard) each(zip_fclose) each(zip_fdopen) each(zip_file_strerror) each(zip_fopen)              \
        each(zip_fread) each(zip_name_locate) each(zip_open_from_source) each(zip_source_buffer_create)      \
            each(zip_source_free) each(zip_stat) each(zip_strerror)
#define ZIP_MEMBER(name) __typeof__(name) *(name);

typedef struct {
    ZIP_FUNCTIONS(ZIP_MEMBER)
} Zip;

/* It stays loaded. */
bool zip_load(Zip *zip, Error *error);

#endif
