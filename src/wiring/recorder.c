#include "wiring/recorder.h"

#include <stdlib.h>

/* In changes. A pin makes a few thousand before there is enough to go by. */
enum {
    MOST_EACH = 1 << 15,
    FEWEST_EACH = 1 << 11,

    /* Past this many in all, a signal with no likely name is cut down to the fewest. */
    SOFT_CHANGE_LIMIT = 1 << 18,
    MOST_IN_ALL = 1 << 22
};

Recorder *recorder_new(void) {
    return mem_zeroed(sizeof(Recorder));
}

void recorder_free(Recorder *recorder) {
    if (!recorder)
        return;
    for (size_t i = 0; i < BUFFER_COUNT(&recorder->histories, History); i++)
        buffer_free(&BUFFER_ITEMS(&recorder->histories, History)[i].changes);
    buffer_free(&recorder->histories);
    buffer_free(&recorder->of_channel);
    free(recorder);
}

void recorder_add_channel(Recorder *recorder, size_t signal) {
    if (signal == BUFFER_COUNT(&recorder->histories, History))
        buffer_add(&recorder->histories, &(History){.dropped = false}, sizeof(History));
    buffer_add(&recorder->of_channel, &signal, sizeof signal);
}

static size_t share_of_room(const Recorder *recorder) {
    const size_t even_share = SOFT_CHANGE_LIMIT / BUFFER_COUNT(&recorder->histories, History);
    return recorder->has_named_pins ? MIN(even_share, FEWEST_EACH) : FEWEST_EACH;
}

void recorder_add_change(Recorder *recorder, size_t signal, Change change) {
    History *history = &BUFFER_ITEMS(&recorder->histories, History)[signal];
    if (history->dropped)
        return;
    *(Change *)(void *)buffer_room(&history->changes, sizeof change) = change;
    history->changes.length += sizeof change;
    recorder->changes++;
    const size_t count = BUFFER_COUNT(&history->changes, Change);
    if (count <
        (recorder->changes > SOFT_CHANGE_LIMIT && !history->spared ? share_of_room(recorder) : MOST_EACH))
        return;
    recorder->changes -= count;
    history->dropped = true;
    buffer_free(&history->changes);
}

bool recorder_is_full(const Recorder *recorder) {
    return recorder->changes > MOST_IN_ALL;
}

History *recorder_history(const Recorder *recorder, size_t channel) {
    return &BUFFER_ITEMS(&recorder->histories, History)[BUFFER_ITEMS(&recorder->of_channel, size_t)[channel]];
}

void recorder_mark_busy(const Recorder *recorder, Waves *waves) {
    for (size_t i = 0; i < waves_count(waves); i++)
        waves_channel(waves, i)->too_busy = recorder_history(recorder, i)->dropped;
}

typedef struct {
    const Change *next, *end;
    int position;
    uint64_t bit;
} Tap;

/* Applies a tap's changes at one time, and returns the levels. */
static uint64_t play_instant(Waves *waves, Tap *tap, int64_t ns, uint64_t levels) {
    const uint64_t before = levels;
    uint64_t highest = 0;
    for (; tap->next < tap->end && tap->next->ns == ns; tap->next++) {
        const bool unknown = tap->next->unknowns >> tap->position & 1;
        const bool high = unknown ? !(waves->floats_low & tap->bit) : tap->next->ones >> tap->position & 1;
        levels = high ? levels | tap->bit : levels & ~tap->bit;
        highest |= levels;
        waves->empty &= ~tap->bit;
    }
    if (highest & ~levels & ~before & waves->floats_low & tap->bit)
        waves_note_instant_pulse(waves, ns);
    return levels;
}

void recorder_play(const Recorder *recorder, Waves *waves) {
    Tap taps[WAVES_SLOTS];
    size_t count = 0;
    const int64_t end_ns = waves->end_ns;
    for (size_t i = 0; i < waves_count(waves); i++) {
        const Channel *channel = waves_channel(waves, i);
        const Buffer *changes = &recorder_history(recorder, i)->changes;
        if (channel->slot != NO_SLOT && changes->length)
            taps[count++] = (Tap){BUFFER_ITEMS(changes, Change),
                                  BUFFER_ITEMS(changes, Change) + BUFFER_COUNT(changes, Change),
                                  channel->position, UINT64_C(1) << channel->slot};
    }
    for (;;) {
        int64_t ns = INT64_MAX;
        for (size_t i = 0; i < count; i++)
            ns = taps[i].next < taps[i].end ? MIN(ns, taps[i].next->ns) : ns;
        if (ns == INT64_MAX)
            break;
        for (size_t i = 0; i < count; i++)
            waves->now = play_instant(waves, &taps[i], ns, waves->now);
        /* The file may have more changes at the time that it has got to. */
        if (ns < end_ns)
            waves_emit(waves, ns, waves->now);
    }
    waves->end_ns = end_ns;
}
