/* The sites of one program. Each is made once, and then found again by its calls. */
#ifndef LCDSIM_RUNNER_SITES_H
#define LCDSIM_RUNNER_SITES_H

#include "check/site.h"

enum { SITE_BUCKETS = 1024 };

/* Start with all zero. */
typedef struct {
    struct SiteEntry *entries[SITE_BUCKETS];
    size_t count;
} Sites;

/* Whether a place, as site_find() takes it, has moved E. */
bool sites_have_sent(const Sites *sites, const char *name, uint32_t line);

#endif
