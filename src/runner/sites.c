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

static Label brief_label(const Frame *frame) {
    Frame first = *frame;
    first.other_count = 0;
    return label_printf("%.32s%s", frame_label(&first).s, frame->other_count ? " or another" : "");
}

void site_add_to_chain(CallSite *site, const Frame *frame) {
    const Frame *inner = site->listed;
    const bool same_file = inner && inner->file && inner->file == frame->file && !frame->other_count;
    const char *link = !inner ? "" : frame_is_same_line(inner, site->place) ? ", called from " : ", from ";
    const Label name = same_file ? label_printf("line %u", (unsigned)frame->line) : frame_label(frame);
    const bool is_new = !same_file || inner->line != frame->line;
    /* Of a chain that is too long, the two ends say most. */
    if (is_new && inner && strlen(site->chain.s) + strlen(link) + strlen(name.s) >= sizeof site->chain.s)
        site->chain = label_printf("%s, reached from %s", brief_label(site->place).s, frame_label(frame).s);
    else if (is_new)
        site->chain = label_printf("%s%s%s", site->chain.s, link, name.s);
    site->place = site->place ? site->place : frame;
    site->listed = frame;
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
