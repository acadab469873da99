/* From the identifier codes of a VCD to the slots of their channels. */
#include "capture/vcd.h"

#include "wiring/recorder.h"

#include <stdlib.h>

static inline size_t hash_id(const Signals *signals, const char *id, size_t length) {
    size_t hash = 0;
    for (size_t i = 0; i < length; i++)
        hash = hash * 97 + (unsigned char)id[i];
    return hash & (signals->hash_size - 1);
}

const Signal *vcd_find_signal(const Signals *signals, const char *id, size_t length) {
    if (length == 1)
        return signals->by_char[(unsigned char)*id];
    for (size_t at = hash_id(signals, id, length); signals->by_hash[at];
         at = (at + 1) & (signals->hash_size - 1))
        if (signals->by_hash[at]->length == length && memcmp(signals->by_hash[at]->id, id, length) == 0)
            return signals->by_hash[at];
    return NULL;
}

void vcd_free_signals(Signals *signals) {
    free(signals->all);
    free((void *)signals->by_hash);
}

static void make_room_for_signals(Signals *signals, size_t count) {
    vcd_free_signals(signals);
    for (signals->hash_size = 256; signals->hash_size < 4 * count;)
        signals->hash_size *= 2;
    signals->all = mem_zeroed(count * sizeof(Signal));
    signals->by_hash = mem_zeroed(signals->hash_size * sizeof(Signal *));
    signals->count = 0;
    memset((void *)signals->by_char, 0, sizeof signals->by_char);
}

static Signal *signal_named(Signals *signals, const char *id) {
    const size_t length = strlen(id);
    const Signal *known = vcd_find_signal(signals, id, length);
    Signal *signal = &signals->all[known ? (size_t)(known - signals->all) : signals->count++];
    signal->id = id;
    signal->length = length;
    size_t at = hash_id(signals, id, length);
    while (signals->by_hash[at] && signals->by_hash[at] != signal)
        at = (at + 1) & (signals->hash_size - 1);
    *(length == 1 ? &signals->by_char[(unsigned char)*id] : &signals->by_hash[at]) = signal;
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
