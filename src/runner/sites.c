#include "runner/target.h"

#include <stdlib.h>

enum { MOST_SITES = 8192 };

typedef struct SiteEntry {
    struct SiteEntry *next;
    Calls calls;
    CallSite *site;
    bool has_sent;
} SiteEntry;

static SiteEntry *entry_for(Target *target, const Calls *calls) {
    Sites *sites = &target->sites;
    uint32_t hash = 0;
    for (size_t i = 0; i < calls->count; i++)
        hash = hash * 31 + calls->addresses[i];
    SiteEntry **bucket = &sites->entries[hash / 2 % SITE_BUCKETS];
    for (SiteEntry *entry = *bucket; entry; entry = entry->next)
        if (entry->calls.count == calls->count &&
            memcmp(entry->calls.addresses, calls->addresses, calls->count * sizeof(uint32_t)) == 0 &&
            memcmp(entry->calls.ways, calls->ways, calls->count * sizeof(uint32_t)) == 0)
            return entry;
    if (sites->count == MOST_SITES)
        return NULL;
    SiteEntry *entry = mem_zeroed(sizeof *entry);
    *entry = (SiteEntry){*bucket, *calls, target->kind->make_site(target, calls), false};
    sites->count++;
    return *bucket = entry;
}

const CallSite *target_site(Target *target, const Calls *calls) {
    const SiteEntry *entry = entry_for(target, calls);
    return entry ? entry->site : NULL;
}

const CallSite *target_sender(Target *target, const Calls *calls) {
    SiteEntry *entry = entry_for(target, calls);
    if (entry)
        entry->has_sent = true;
    return entry ? entry->site : NULL;
}

const CallSite *target_present_site(Target *target, const Runner *runner) {
    Calls calls;
    RUNNER(runner, calls, &calls);
    return target_site(target, &calls);
}

bool sites_have_sent(const Sites *sites, const char *name, uint32_t line) {
    for (size_t i = 0; i < SITE_BUCKETS; i++)
        for (const SiteEntry *entry = sites->entries[i]; entry; entry = entry->next)
            if (entry->has_sent && site_find(entry->site, name, line))
                return true;
    return sites->count == MOST_SITES;
}

void target_free(Target *target) {
    if (!target)
        return;
    for (size_t i = 0; i < SITE_BUCKETS; i++)
        for (SiteEntry *entry = target->sites.entries[i], *next; entry; entry = next) {
            next = entry->next;
            free(entry->site);
            free(entry);
        }
    buffer_free(&target->notes);
    target->kind->free(target);
}
