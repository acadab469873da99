/* Unpacking gzip as it streams in, with zlib. */
#ifndef LCDSIM_BASE_GUNZIP_H
#define LCDSIM_BASE_GUNZIP_H

#include "base/label.h"

typedef struct Gunzip Gunzip;

/* NULL, with the reason, if lcdsim was built without zlib. */
Gunzip *gunzip_new(Error *error);
void gunzip_free(Gunzip *gunzip);
/* Where to add packed bytes. */
Buffer *gunzip_input(Gunzip *gunzip);
/* Unpacks what it can of them, up to `room` bytes. `count` is 0 if it needs more. */
bool gunzip_take(Gunzip *gunzip, char *bytes, size_t room, size_t *count, Error *error);
/* Whether the bytes so far end in the middle of the data. */
bool gunzip_is_cut(const Gunzip *gunzip);

#endif
