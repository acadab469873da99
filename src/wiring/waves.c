#include "wiring/waves.h"

#include "base/words.h"
#include "script/values.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_NAME = 80 };

void waves_open(Waves *waves, const WaveFormat *format, Reader *reader) {
    *waves = (Waves){.format = format,
                     .state = mem_zeroed(format->state_size),
                     .reader = reader,
                     .wanted = UINT64_MAX,
                     .empty = UINT64_MAX};
    buffer_add_byte(&waves->pool, '\0');
}

void waves_close(Waves *waves) {
    if (waves->format && waves->format->close)
        waves->format->close(waves);
    free(waves->state);
    buffer_free(&waves->channels);
    buffer_free(&waves->pool);
    buffer_free(&waves->samples);
    buffer_free(&waves->shared_calls);
    buffer_free(&waves->port_reads);
    buffer_free(&waves->directive);
    *waves = (Waves){0};
}

size_t waves_count(const Waves *waves) {
    return BUFFER_COUNT(&waves->channels, Channel);
}

Channel *waves_channel(const Waves *waves, size_t index) {
    return &BUFFER_ITEMS(&waves->channels, Channel)[index];
}

const char *waves_string(const Waves *waves, size_t offset) {
    return waves->pool.data + offset;
}

Label waves_label(const Waves *waves, size_t index) {
    const Channel *channel = waves_channel(waves, index);
    const char *name = waves_string(waves, channel->name);
    bool shared = false;
    for (size_t i = 0; i < index; i++)
        shared |= waves_channel(waves, i)->index == channel->index &&
                  strcmp(waves_string(waves, waves_channel(waves, i)->name), name) == 0;
    const Label bit = channel->index < 0 ? (Label){""} : label_printf("[%d]", channel->index);
    shared &= channel->scope != 0;
    return label_printf("%s%s%s%s", shared ? waves_string(waves, channel->scope) : "", shared ? "." : "",
                        name, bit.s);
}

size_t waves_intern(Waves *waves, Span text) {
    const size_t offset = waves->pool.length;
    /* It is the end of a long name that tells a pin. */
    const size_t length = MIN(span_length(text), LONGEST_NAME);
    buffer_add(&waves->pool, text.end - length, length);
    buffer_add_byte(&waves->pool, '\0');
    return offset;
}

bool waves_add_channel(Waves *waves, const Channel *channel, Error *error) {
    if (waves_count(waves) == WAVES_MAX_CHANNELS)
        return FAIL(error, "there are more channels than the limit of %d. Record only the display's.",
                    WAVES_MAX_CHANNELS);
    buffer_add(&waves->channels, channel, sizeof *channel);
    waves_channel(waves, waves_count(waves) - 1)->slot = NO_SLOT;
    return true;
}

uint64_t waves_parse_rate(Span text) {
    uint64_t micro;
    text = span_unquote(text);
    if (!parse_decimal(&text, 1000000, &micro))
        return 0;
    /* WaveForms writes 1e+06Hz. */
    double scale = 1;
    uint64_t exponent = 0;
    if (span_length(text) > 2 && lower(*text.at) == 'e') {
        text.at += 1 + (text.at[1] == '+');
        parse_decimal(&text, 1, &exponent);
    }
    for (exponent = MIN(exponent, 20); exponent; exponent--)
        scale *= 10;
    text = span_unquote(text);
    const char prefix = text.at < text.end ? lower(*text.at) : ' ';
    const double hz = scale * (double)micro *
                      (prefix == 'g'   ? 1e3
                       : prefix == 'm' ? 1
                       : prefix == 'k' ? 1e-3
                                       : 1e-6);
    return hz > 1e10 ? 0 : (uint64_t)(hz + 0.5);
}

uint64_t waves_common_divisor(uint64_t a, uint64_t b) {
    while (b) {
        const uint64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

void waves_set_rate(Waves *waves, uint64_t rate_hz) {
    waves->period_ns = (uint32_t)((SECOND + rate_hz - 1) / rate_hz);
}

bool waves_sample_time(uint64_t number, uint64_t rate_hz, int64_t *ns, Error *error) {
    if (number / rate_hz >= MAX_TIME_NS / SECOND)
        return FAIL(error, "the capture runs past the limit of 1000 days.");
    *ns = (int64_t)(number / rate_hz * SECOND + number % rate_hz * SECOND / rate_hz);
    return true;
}

void waves_note_gap(Waves *waves, GapKind kind, int64_t ns, const char *words) {
    if (!waves->gaps[kind].words) {
        waves->gaps[kind].words = words;
        waves->gaps[kind].ns = ns;
    }
}

void waves_note_instant_pulse(Waves *waves, int64_t ns) {
    waves_note_gap(
        waves, GAP_INSTANT_PULSE, ns,
        "E rises and falls at one instant, here and perhaps later. A pulse that takes no time is not seen, "
        "and its byte is missing.\nIn a simulation, keep E high for 500 ns. On an analyser, sample faster.");
}

ReadStatus waves_refuse(const Waves *waves, Error *error) {
    reader_blame(waves->reader, waves->reader->line, error);
    return READ_FAILED;
}

bool waves_check_time(double ns, Error *error) {
    return (ns < (double)MAX_TIME_NS && ns > -(double)MAX_TIME_NS) ||
           FAIL(error, "this time is past the limit of 1000 days.");
}
