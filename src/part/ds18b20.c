/* The DS18B20 on 1-Wire, with its pull-up and a supply of its own (Maxim's datasheet). Several may share a
 * pin.
 *
 * The host starts each time slot by pulling the line low. The sensor takes a 1 if the line is high again
 * after 30 µs, and sends a 0 by holding it low for that long. Bytes go with their low bit first. */
#include "part/part.h"

#include "base/words.h"

#define SAMPLE_NS (30 * US)
#define PRESENCE_NS (120 * US)
#define RESET_NS (400 * US)         /* the host is to give 480 µs, and no slot is longer than 120 */
#define LONGEST_RESET_NS (800 * US) /* that is taken for one, and not for a DHT22's start */
#define CONVERSION_NS (750 * MS)    /* for 12 bits; each bit less halves it */
enum { FAMILY_CODE = 0x28, ROM_BITS = 64 };
enum { LOW_BYTE, HIGH_BYTE, HIGH_ALARM, LOW_ALARM, CONFIGURATION, PAD_SIZE = 9, SETTINGS = 3 };
enum { READ_ROM = 0x33, MATCH_ROM = 0x55, SKIP_ROM = 0xCC, SEARCH_ROM = 0xF0, ALARM_SEARCH = 0xEC };
enum { CONVERT = 0x44, WRITE_PAD = 0x4E, READ_PAD = 0xBE, COPY_PAD = 0x48, RECALL = 0xB8 };

typedef enum {
    IDLE,
    ROM_COMMAND,
    SENDING_ROM,
    MATCHING,
    SEARCHING,
    FUNCTION,
    SENDING_PAD,
    TAKING_PAD,
    CONVERTING
} Stage;

typedef struct {
    int32_t sixteenths; /* of a degree */
    uint8_t rom[ROM_BITS / 8], pad[PAD_SIZE], eeprom[SETTINGS];
    uint8_t coming[ROM_BITS / 8], asked[ROM_BITS / 8]; /* the codes of Match ROM: under way, and last given */
    bool has_alarm;
    uint64_t converted_ns; /* when the conversion that is under way ends, or 0 */
    Stage stage;
    unsigned slots; /* in this stage so far */
    uint8_t byte;
    bool host_is_low;
    uint64_t fall_ns, hold_from_ns, hold_until_ns;
} Ds18b20;

static void append_crc(uint8_t *bytes, size_t count) {
    unsigned crc = 0;
    for (size_t bit = 0; bit < 8 * count; bit++)
        crc = crc >> 1 ^ ((crc ^ (unsigned)bytes[bit / 8] >> bit % 8) & 1 ? 0x8C : 0);
    bytes[count] = (uint8_t)crc;
}

static bool bit_at(const uint8_t *bytes, unsigned index) {
    return bytes[index / 8] >> index % 8 & 1;
}

/* Eight bytes in the order of a sketch's array. Anything that such an array has may stand between them. */
static bool take_rom(Lexer *lexer, uint8_t rom[ROM_BITS / 8]) {
    const Token code = lexer_take(lexer);
    const char *at = code.text, *end = at + code.length;
    size_t count = 0;
    for (; (code.kind == TOKEN_WORD || code.kind == TOKEN_STRING) && at < end; at++) {
        if (*at && strchr(" ,:-{}", *at))
            continue;
        at += end - at > 2 && word_starts(at, 2, "0x") ? 2 : 0;
        if (hex_digit(*at) < 0 || count == ROM_BITS / 8)
            break;
        rom[count] = (uint8_t)hex_digit(*at);
        if (at + 1 < end && hex_digit(at[1]) >= 0)
            rom[count] = (uint8_t)(rom[count] << 4 | hex_digit(*++at));
        count++;
    }
    return (at == end && count == ROM_BITS / 8) ||
           FAIL(lexer->error, "a ROM code is eight bytes in hex, as in rom=28FF641E0F000034.");
}

/* It holds 85 °C until its first conversion. */
static bool parse(const PartLine *line, void *state) {
    Ds18b20 *sensor = state;
    *sensor = (Ds18b20){.sixteenths = 22 * 16,
                        .rom = {FAMILY_CODE, (uint8_t)(line->index + 1)},
                        .pad = {0x50, 0x05, 0x4B, 0x46, 0x7F, 0xFF, 0x0C, 0x10},
                        .eeprom = {0x4B, 0x46, 0x7F}};
    append_crc(sensor->rom, sizeof sensor->rom - 1);
    const Token *next = &line->lexer->token;
    int unused;
    return part_take_pin(line) &&
           (next->kind != TOKEN_WORD || !word_starts("rom", 3, label_printf("%.*s", TOKEN_SHOWN(*next)).s) ||
            (lexer_key(line->lexer, "rom", &unused) && take_rom(line->lexer, sensor->rom)));
}

static unsigned bits_left_out(const Ds18b20 *sensor) {
    return 3 - (sensor->pad[CONFIGURATION] >> 5 & 3U);
}

static void finish_conversion(Ds18b20 *sensor) {
    const unsigned value = (unsigned)sensor->sixteenths >> bits_left_out(sensor) << bits_left_out(sensor);
    const int8_t degrees = (int8_t)(value >> 4);
    sensor->pad[LOW_BYTE] = (uint8_t)value;
    sensor->pad[HIGH_BYTE] = (uint8_t)(value >> 8);
    sensor->has_alarm =
        degrees >= (int8_t)sensor->pad[HIGH_ALARM] || degrees <= (int8_t)sensor->pad[LOW_ALARM];
    sensor->converted_ns = 0;
}

static Stage obey_rom_command(const Ds18b20 *sensor) {
    switch (sensor->byte) {
    case READ_ROM:
        return SENDING_ROM;
    case MATCH_ROM:
        return MATCHING;
    case SKIP_ROM:
        return FUNCTION;
    default:
        return sensor->byte == SEARCH_ROM || (sensor->byte == ALARM_SEARCH && sensor->has_alarm) ? SEARCHING
                                                                                                 : IDLE;
    }
}

/* An idle sensor sends 1s, which also says that a copy is done and that it has a supply. */
static Stage obey_function(Ds18b20 *sensor, uint64_t ns) {
    if (sensor->byte == CONVERT)
        sensor->converted_ns = ns + (CONVERSION_NS >> bits_left_out(sensor));
    else if (sensor->byte == COPY_PAD)
        memcpy(sensor->eeprom, sensor->pad + HIGH_ALARM, SETTINGS);
    else if (sensor->byte == RECALL)
        memcpy(sensor->pad + HIGH_ALARM, sensor->eeprom, SETTINGS);
    append_crc(sensor->pad, PAD_SIZE - 1);
    return sensor->byte == CONVERT     ? CONVERTING
           : sensor->byte == READ_PAD  ? SENDING_PAD
           : sensor->byte == WRITE_PAD ? TAKING_PAD
                                       : IDLE;
}

/* In a search, each bit of the ROM is sent, then its opposite, and then the host's choice is taken. */
static bool bit_to_send(const Ds18b20 *sensor) {
    switch (sensor->stage) {
    case SENDING_ROM:
        return bit_at(sensor->rom, sensor->slots);
    case SENDING_PAD:
        return bit_at(sensor->pad, sensor->slots);
    case SEARCHING:
        return sensor->slots % 3 == 2 || bit_at(sensor->rom, sensor->slots / 3) != (sensor->slots % 3 == 1);
    default:
        return sensor->stage != CONVERTING || !sensor->converted_ns;
    }
}

/* Returns the stage that the next slot is in. */
static Stage take_slot(Ds18b20 *sensor, bool bit, uint64_t ns) {
    const unsigned slot = sensor->slots++;
    const bool ends_byte = slot % 8 == 7;
    sensor->byte = (uint8_t)(sensor->byte >> 1 | bit << 7);
    switch (sensor->stage) {
    case ROM_COMMAND:
        return ends_byte ? obey_rom_command(sensor) : ROM_COMMAND;
    case FUNCTION:
        return ends_byte ? obey_function(sensor, ns) : FUNCTION;
    case SENDING_ROM:
        return sensor->slots == ROM_BITS ? FUNCTION : SENDING_ROM;
    case SENDING_PAD:
        return sensor->slots == 8 * PAD_SIZE ? IDLE : SENDING_PAD;
    case MATCHING:
        sensor->coming[slot / 8] = sensor->byte;
        if (sensor->slots < ROM_BITS)
            return MATCHING;
        memcpy(sensor->asked, sensor->coming, sizeof sensor->asked);
        return memcmp(sensor->asked, sensor->rom, sizeof sensor->rom) == 0 ? FUNCTION : IDLE;
    case SEARCHING:
        return (slot % 3 == 2 && bit != bit_at(sensor->rom, slot / 3)) || sensor->slots == 3 * ROM_BITS
                   ? IDLE
                   : SEARCHING;
    case TAKING_PAD:
        if (ends_byte)
            sensor->pad[HIGH_ALARM + slot / 8] = sensor->byte;
        sensor->pad[CONFIGURATION] = (sensor->pad[CONFIGURATION] & 0x60) | 0x1F;
        return sensor->slots == 8 * SETTINGS ? IDLE : TAKING_PAD;
    default:
        return sensor->stage;
    }
}

static void update(void *state, Contacts *contacts) {
    Ds18b20 *sensor = state;
    const uint64_t ns = contacts->ns;
    const bool host_is_low = contacts->mcu[0] == DRIVE_LOW;
    if (sensor->converted_ns && ns >= sensor->converted_ns)
        finish_conversion(sensor);
    if (host_is_low && !sensor->host_is_low) {
        sensor->fall_ns = sensor->hold_from_ns = ns;
        sensor->hold_until_ns = bit_to_send(sensor) ? ns : ns + SAMPLE_NS;
    } else if (!host_is_low && sensor->host_is_low && ns - sensor->fall_ns >= RESET_NS) {
        sensor->stage = ROM_COMMAND;
        sensor->slots = 0;
        sensor->hold_from_ns = ns + SAMPLE_NS;
        sensor->hold_until_ns = sensor->hold_from_ns + PRESENCE_NS;
    } else if (!host_is_low && sensor->host_is_low) {
        const Stage next = take_slot(sensor, ns - sensor->fall_ns < SAMPLE_NS, ns);
        sensor->slots = next == sensor->stage ? sensor->slots : 0;
        sensor->stage = next;
    }
    sensor->host_is_low = host_is_low;
    contacts->part[0] = ns >= sensor->hold_from_ns && ns < sensor->hold_until_ns ? DRIVE_LOW : DRIVE_PULL_UP;
    contacts->next_ns = ns < sensor->hold_from_ns    ? sensor->hold_from_ns
                        : ns < sensor->hold_until_ns ? sensor->hold_until_ns
                        : sensor->converted_ns       ? sensor->converted_ns
                                                     : PART_IDLE;
}

static bool parse_input(Lexer *lexer, int input, int64_t *value) {
    (void)input;
    return part_take_value(lexer, "a DS18B20's temperature", "C", -55, 125, value);
}

static void take_input(void *state, uint64_t ns, int input, int64_t value) {
    (void)ns, (void)input;
    ((Ds18b20 *)state)->sixteenths = part_divide(16 * value, 1000);
}

static Label describe(void *state, uint64_t ns) {
    (void)ns;
    return label_printf("%s °C",
                        label_milli(part_divide(1000LL * ((const Ds18b20 *)state)->sixteenths, 16)).s);
}

static Label other_wanted(const void *state) {
    const Ds18b20 *sensor = state;
    Label setting = {""};
    if (sensor->asked[0] != FAMILY_CODE || memcmp(sensor->asked, sensor->rom, sizeof sensor->rom) == 0)
        return setting;
    for (size_t i = 0; i < sizeof sensor->asked; i++)
        setting = label_printf("%s%02X", i ? setting.s : "rom=", sensor->asked[i]);
    return setting;
}

/* Whether a reset is among the latest pulses on a pin, with no other pin driven since. */
static bool follows_reset(const Activity *activity, int pin) {
    uint64_t next_ns = 0;
    for (size_t back = 0; activity_at(activity, back).kind; back++) {
        const Action action = activity_at(activity, back);
        if (action.kind != ACTION_DRIVE)
            continue;
        if (action.pin != pin)
            break;
        if (action.drive == DRIVE_LOW && next_ns >= action.ns + RESET_NS &&
            next_ns < action.ns + LONGEST_RESET_NS)
            return true;
        next_ns = action.ns;
    }
    return false;
}

/* The OneWire library sends no reset until it has seen the pull-up, so it is known by its name. */
static bool recognise(const Activity *activity, Suggestion *suggestion) {
    const bool is_library = activity->latest.kind == ACTION_READ &&
                            activity_mentions(activity, activity->latest.pin, "onewire.cpp");
    if (!is_library && !(activity_start_pulse_ns(activity) && follows_reset(activity, activity->latest.pin)))
        return false;
    const Label name = device_pin_name(activity->device, activity->latest.pin);
    suggestion->evidence = label_printf("looks for a 1-Wire device on pin %s, such as a DS18B20", name.s);
    suggestion->line = label_printf("ds18b20 %s", name.s);
    return true;
}

const PartKind part_ds18b20 = {"ds18b20",
                               "PIN [rom=CODE]",
                               sizeof(Ds18b20),
                               .shares_pins = true,
                               .parse = parse,
                               .update = update,
                               .inputs = "temperature",
                               .parse_input = parse_input,
                               .take_input = take_input,
                               .describe = describe,
                               .other_wanted = other_wanted,
                               .recognise = recognise};
