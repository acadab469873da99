/* The user's cache: the results of builds, and the work folders that they are made in. */
#ifndef LCDSIM_SKETCH_CACHE_H
#define LCDSIM_SKETCH_CACHE_H

#include "sketch/build.h"

bool cache_find(Buffer *cache, Error *error);
/* Whether the result that `build->elf` names is there. If so, the rest of it is filled in. */
bool cache_take(Build *build);
/* Moves what was built in the work folder to there, and takes it. */
bool cache_keep(Build *build, Error *error);
/* Locks the sketch's results, and one of the work folders for `digest`: there is one for each core. READ_WAIT
 * while another lcdsim builds this sketch, or while all of them are in use. A builder inherits the locks. */
ReadStatus cache_lock(Build *build, uint64_t digest, Error *error);
void cache_unlock(Build *build);

#endif
