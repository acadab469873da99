/* Finding the pins by the channels' names, and by --pins. */
#include "wiring/wiring.h"

#include "base/words.h"

#include <stdlib.h>
#include <string.h>

#define NO_CHANNEL SIZE_MAX
/* With more channels than this, unrelated ones are not followed unless the names fail. */
enum { FEW_CHANNELS = 24 };

typedef struct {
    int role; /* or -1 */
    Label prefix;
} Reading;

static bool is_letter(char c) {
    return lower(c) >= 'a' && lower(c) <= 'z';
}

/* A name in lower case, with '_' between its words: "lcdR/W (PD2)" is "lcd_rw_pd2". */
static Label tidy(const char *name) {
    Label words = {""};
    size_t length = 0;
    for (size_t i = 0; name[i] && length + 12 < sizeof words.s; i++) {
        const char before = i ? name[i - 1] : ' ', c = name[i];
        const bool joins_rw = lower(before) == 'r' && lower(name[i + 1]) == 'w' &&
                              (i < 2 || !is_letter(name[i - 2]) || c == '/');
        const bool joins_number = is_digit(name[i + 1]) && is_letter(before);
        const bool after_lcd = length == 3 && word_starts(words.s, 3, "lcd");
        const bool camel = is_letter(c) && is_letter(before) && c != lower(c) && before == lower(before);
        if (length && words.s[length - 1] != '_' && (after_lcd || camel))
            words.s[length++] = '_';
        if (is_letter(c) || is_digit(c))
            words.s[length++] = lower(c);
        else if (length && words.s[length - 1] != '_' && !joins_rw && !joins_number)
            words.s[length++] = '_';
    }
    return words;
}

static int control_role(const char *word, size_t length) {
    static const struct {
        Role role;
        const char *words;
    } names[] = {
        {ROLE_RS, "rs|regsel"},      {ROLE_RW, "rw|rnw|rwn"}, {ROLE_E, "e|en|ena|enable|e1|en1|enable1"},
        {ROLE_E2, "e2|en2|enable2"}, {ROLE_SCL, "scl"},       {ROLE_SDA, "sda"},
        {ROLE_LIGHT, "bl|backlight"}};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (word_index(word, length, names[i].words) >= 0)
            return (int)names[i].role;
    return -1;
}

/* "d4" and "data4", or "data" in a vector. */
static int data_role(const char *word, size_t length, int index) {
    const bool numbered = length > 1 && is_digit(word[length - 1]);
    const int line = numbered ? word[length - 1] - '0' : index;
    return line >= 0 && line < 8 && word_index(word, length - numbered, "d|db|dat|data|bus|dq|databus") >= 0
               ? ROLE_D0 + line
               : -1;
}

/* A control line's word outranks a data line's, since an analyser's own "D2" may stand beside "RS". */
static Reading read_name(const Waves *waves, const Channel *channel) {
    const Label words = tidy(waves_string(waves, channel->name));
    Reading reading = {.role = -1};
    bool is_control = false;
    for (const char *word = words.s; *word; word += *word == '_') {
        const size_t length = strcspn(word, "_");
        const int control = channel->index > 0 ? -1 : control_role(word, length);
        const int role = control >= 0 || is_control ? control : data_role(word, length, channel->index);
        if (role >= 0)
            reading = (Reading){role, label_printf("%.*s", (int)(word - words.s), words.s)};
        is_control |= control >= 0;
        word += length;
    }
    return reading;
}

/* Among several candidates, the one that says "lcd", or is named the way RS is, wins. */
static int merit(const Waves *waves, const Channel *channel, const Reading *reading, const Channel *rs) {
    int points = 1 + (strstr(reading->prefix.s, "lcd") ? 4 : reading->prefix.s[0] ? 0 : 2);
    if (rs && strcmp(reading->prefix.s, read_name(waves, rs).prefix.s) == 0)
        points += 8;
    return points + (rs && strcmp(waves_string(waves, rs->scope), waves_string(waves, channel->scope)) == 0);
}

static void match_names(const Waves *waves, size_t channels[ROLE_COUNT]) {
    for (int pass = 0; pass < 2; pass++) {
        const Channel *rs = channels[ROLE_RS] == NO_CHANNEL ? NULL : waves_channel(waves, channels[ROLE_RS]);
        int best[ROLE_COUNT] = {0};
        for (size_t i = 0; i < waves_count(waves); i++) {
            const Reading reading = read_name(waves, waves_channel(waves, i));
            const int points = reading.role < 0 ? 0 : merit(waves, waves_channel(waves, i), &reading, rs);
            if (points && points > best[reading.role]) {
                best[reading.role] = points;
                channels[reading.role] = i;
            }
        }
    }
    /* Four data lines are DB4-7, whatever they are called. */
    const bool no_high = channels[ROLE_D4] == NO_CHANNEL && channels[ROLE_D4 + 3] == NO_CHANNEL;
    for (int i = 0; i < 4 && no_high; i++) {
        channels[ROLE_D4 + i] = channels[ROLE_D0 + i];
        channels[ROLE_D0 + i] = NO_CHANNEL;
    }
}

/* By its name, with or without its scope; failing that, by the number that its name ends in. */
static size_t find_channel(const Waves *waves, const char *wanted) {
    const Label words = tidy(wanted);
    size_t by_number = NO_CHANNEL;
    for (size_t i = 0; i < waves_count(waves); i++) {
        const Channel *channel = waves_channel(waves, i);
        const Label bit = channel->index < 0 ? (Label){""} : label_printf("[%d]", channel->index);
        const Label plain = label_printf("%.80s%s", waves_string(waves, channel->name), bit.s);
        const Label scoped = label_printf("%s.%s", waves_string(waves, channel->scope), plain.s);
        if (word_equals(wanted, strlen(wanted), plain.s) || word_equals(wanted, strlen(wanted), scoped.s))
            return i;
        const Label own = tidy(plain.s);
        const char *number = own.s + strcspn(own.s, "0123456789");
        if (by_number == NO_CHANNEL && words.s[0] &&
            (strcmp(words.s, own.s) == 0 || strcmp(words.s, number) == 0))
            by_number = i;
    }
    return by_number;
}

typedef struct {
    const Waves *waves;
    size_t channels[ROLE_COUNT];
    Naming *naming;
} Given;

static bool give_channel(Given *given, int role, const char *name, Error *error) {
    const size_t channel = find_channel(given->waves, name);
    const bool inverted = role == ROLE_LIGHT && *name == '!';
    const char *port = name + inverted;
    if (channel != NO_CHANNEL) {
        for (Role other = 0; other < ROLE_COUNT; other++)
            if (given->channels[other] == channel && (int)other != role)
                return FAIL(error, "--pins uses the channel '%s' twice.", name);
        given->channels[role] = channel;
    } else if (role <= ROLE_LIGHT && lower(port[0]) == 'p' && port[1] >= '0' && port[1] <= '7' && !port[2]) {
        given->naming->port.slots[role] = port[1] - '0';
        given->naming->port.light_when_low |= inverted;
    } else if (role == ROLE_RW && word_index(name, strlen(name), "gnd|low|none") >= 0) {
        given->naming->rw_tied_low = true;
    } else {
        Buffer list = {0};
        wiring_list_channels(given->waves, &list);
        fail_with(error, "--pins names the channel '%s', and there is none. The channels are: %s.", name,
                  buffer_string(&list));
        buffer_free(&list);
        return false;
    }
    return true;
}

static bool give_item(Given *given, Span item, Error *error) {
    const char *equals = memchr(item.at, '=', span_length(item));
    const Span key = span_trim((Span){item.at, equals ? equals : item.at});
    const Span value = span_trim((Span){equals ? equals + 1 : item.end, item.end});
    const Label word = tidy(label_printf("%.*s", (int)MIN(span_length(key), 40), key.at).s);
    const size_t quoted = span_length(value) > 2 && *value.at == '\'';
    const Label name = label_printf("%.*s", (int)MIN(span_length(value) - 2 * quoted, 90), value.at + quoted);
    const int control = control_role(word.s, strlen(word.s));
    const int role = control >= 0 ? control : data_role(word.s, strlen(word.s), -1);
    if (role >= 0)
        return give_channel(given, role, name.s, error);
    return FAIL(error,
                "--pins takes PIN=CHANNEL, where PIN is rs, rw, e, e2, d0 to d7, bl, scl or sda; not '%.*s'.",
                (int)MIN(span_length(item), 40), item.at);
}

static int slot_for(Waves *waves, size_t channel, int *used) {
    if (channel == NO_CHANNEL)
        return NO_SLOT;
    if (waves_channel(waves, channel)->slot == NO_SLOT)
        waves_channel(waves, channel)->slot = (*used)++;
    return waves_channel(waves, channel)->slot;
}

/* A name counts only where --pins has given neither its pin nor its channel. */
static void overlay(size_t named[ROLE_COUNT], const Given *given) {
    bool data_given = false;
    for (Role role = ROLE_D4; role < ROLE_LIGHT; role++)
        data_given |= given->channels[role] != NO_CHANNEL;
    for (Role role = 0; role < ROLE_COUNT; role++) {
        for (Role other = 0; other < ROLE_COUNT; other++)
            named[role] = given->channels[other] == named[role] ? NO_CHANNEL : named[role];
        if ((data_given && role >= ROLE_D0 && role < ROLE_D4) ||
            (role == ROLE_RW && given->naming->rw_tied_low))
            named[role] = NO_CHANNEL;
        if (given->channels[role] != NO_CHANNEL)
            named[role] = given->channels[role];
    }
}

bool wiring_name(Waves *waves, const char *pins, Naming *naming, Error *error) {
    Given given = {.waves = waves, .naming = naming};
    size_t named[ROLE_COUNT];
    *naming = (Naming){wiring_empty(), wiring_empty(), wiring_empty(), false};
    for (Role role = 0; role < ROLE_COUNT; role++)
        named[role] = given.channels[role] = NO_CHANNEL;
    for (const char *item = pins; item && *item; item += *item == ',') {
        const size_t length = strcspn(item, ",");
        if (!give_item(&given, (Span){item, item + length}, error))
            return false;
        item += length;
    }
    match_names(waves, named);
    overlay(named, &given);
    int used = 0;
    for (Role role = 0; role < ROLE_COUNT; role++) {
        naming->named.slots[role] = slot_for(waves, named[role], &used);
        naming->given.slots[role] = slot_for(waves, given.channels[role], &used);
        if ((role == ROLE_E || role == ROLE_E2) && named[role] != NO_CHANNEL)
            waves->floats_low |= UINT64_C(1) << naming->named.slots[role];
    }
    const bool settled = wiring_is_complete(&naming->named) ||
                         (wiring_has(&naming->named, ROLE_SCL) && wiring_has(&naming->named, ROLE_SDA));
    for (size_t i = 0;
         i < waves_count(waves) && used < WAVES_SLOTS && (!settled || waves_count(waves) <= FEW_CHANNELS);
         i++) {
        const Label words = tidy(waves_string(waves, waves_channel(waves, i)->name));
        /* A simulation's clock would crowd everything else out of the opening that is studied. */
        if (!strstr(words.s, "clk") && !strstr(words.s, "clock"))
            slot_for(waves, i, &used);
    }
    return true;
}
