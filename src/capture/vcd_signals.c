/* From the identifier codes of a VCD to the slots of their channels. */
#include "capture/vcd.h"

#include "wiring/recorder.h"

#include <stdlib.h>

/* A short identifier is its own key, so that finding it compares one number and reads no text. */
static inline uint64_t key_of(const char *id, size_t length) {
    uint64_t key = 0;
    for (size_t i = 0; i < length; i++)
        key = (key << 8 | key >> 56) ^ (unsigned char)id[i];
    return key;
}

/* The identifier's bucket, or the empty one where it belongs. */
static inline Bucket *find_bucket(const Signals *signals, const char *id, size_t length) {
    const uint64_t key = key_of(id, length);
    /* Fibonacci hashing: the factor is 2 to the 64th divided by the golden ratio, and the top bits are kept.
     */
    const int shift = 64 - __builtin_ctzll(signals->hash_size);
    for (size_t at = (size_t)(key * UINT64_C(0x9E3779B97F4A7C15) >> shift);;
         at = (at + 1) & (signals->hash_size - 1)) {
        Bucket *bucket = &signals->buckets[at];
        if (!bucket->signal || (bucket->key == key && bucket->length == length &&
                                (length <= sizeof key || memcmp(bucket->signal->id, id, length) == 0)))
            return bucket;
    }
}

const Signal *vcd_find_signal(const Signals *signals, const char *id, size_t length) {
    return length == 1 ? signals->by_char[(unsigned char)*id] : find_bucket(signals, id, length)->signal;
}

void vcd_free_signals(Signals *signals) {
    free(signals->all);
    free(signals->buckets);
}

static void make_room_for_signals(Signals *signals, size_t count) {
    vcd_free_signals(signals);
    for (signals->hash_size = 256; signals->hash_size < 4 * count;)
        signals->hash_size *= 2;
    signals->all = mem_zeroed(count * sizeof(Signal));
    signals->buckets = mem_zeroed(signals->hash_size * sizeof(Bucket));
    signals->count = 0;
    memset((void *)signals->by_char, 0, sizeof signals->by_char);
}

static Signal *signal_named(Signals *signals, const char *id) {
    const size_t length = strlen(id);
    const Signal *known = vcd_find_signal(signals, id, length);
    Signal *signal = &signals->all[known ? (size_t)(known - signals->all) : signals->count++];
    signal->id = id;
    if (length == 1)
        signals->by_char[(unsigned char)*id] = signal;
    else
        *find_bucket(signals, id, length) = (Bucket){key_of(id, length), length, signal};
    return signal;
}

void vcd_bind(Waves *waves) {
    Vcd *vcd = waves->state;
    Signals *signals = &vcd->signals;
    make_room_for_signals(signals, waves->recorder ? waves_count(waves) : WAVES_SLOTS);
    for (size_t i = 0; i < waves_count(waves); i++) {
        const Channel *channel = waves_channel(waves, i);
        Signal *signal = waves->recorder || channel->slot != NO_SLOT
                             ? signal_named(signals, waves_string(waves, channel->key))
                             : NULL;
        if (waves->recorder) {
            recorder_add_channel(waves->recorder, (size_t)(signal - signals->all));
        } else if (signal) {
            signal->bits[channel->position] |= UINT64_C(1) << channel->slot;
            signal->width = MAX(signal->width, (size_t)channel->position + 1);
            signals->followed |= UINT64_C(1) << channel->slot;
        }
    }
    for (size_t c = 0; c < COUNT_OF(signals->by_char); c++)
        signals->slots_by_char[c] = signals->by_char[c] ? signals->by_char[c]->bits[0] : 0;
    vcd->levels = waves->now;
    vcd->highest = 0;
}
