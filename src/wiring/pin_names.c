#include "wiring/pin_names.h"

#include "base/words.h"

#include <string.h>

Label names_tidy(const char *name) {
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

/* "rsout", "oen" and "dout": a pin's name run together with a word for a port or a register. */
static int resembled_role(const char *word, size_t length, int index) {
    static const char affixes[] = "o|out|output|pin|reg|sig|r|s|w";
    for (size_t cut = 1; cut < length; cut++)
        for (int side = 0; side < 2; side++) {
            const char *core = side ? word + cut : word;
            const size_t size = side ? length - cut : cut;
            if (length - size + (size > 1) <= 1 ||
                word_index(side ? word : word + cut, length - size, affixes) < 0)
                continue;
            const int role = index < 0 ? control_role(core, size) : data_role(core, size, index);
            if (role >= 0 && role < MODULE_ROLES)
                return role;
        }
    return -1;
}

/* A control line's word outranks a data line's, since an analyser's own "D2" may stand beside "RS". */
static NameMatch match_name(const char *name, int index) {
    const Label words = names_tidy(name);
    NameMatch match = {.role = -1};
    bool is_control = false;
    for (const char *word = words.s; *word; word += *word == '_') {
        const size_t length = strcspn(word, "_");
        const int control = index > 0 ? -1 : control_role(word, length);
        const int role = control >= 0 || is_control ? control : data_role(word, length, index);
        const int resembled = role < 0 && match.role < 0 ? resembled_role(word, length, index) : -1;
        if (role >= 0 || resembled >= 0)
            match = (NameMatch){MAX(role, resembled), role < 0,
                                label_printf("%.*s", (int)(word - words.s), words.s)};
        is_control |= control >= 0;
        word += length;
    }
    return match;
}

NameMatch names_match(const Waves *waves, const Channel *channel) {
    return match_name(waves_string(waves, channel->name), channel->index);
}

int names_role(const char *name, bool as_bus) {
    const NameMatch match = match_name(name, as_bus ? 0 : -1);
    return match.loose ? -1 : match.role;
}

int names_word_role(const char *word) {
    const int control = control_role(word, strlen(word)),
              shifting = word_index(word, strlen(word), "ser|sck|latch");
    return control >= 0 ? control : shifting >= 0 ? ROLE_SER + shifting : data_role(word, strlen(word), -1);
}
