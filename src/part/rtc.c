/* The DS1307 and DS3231 clocks (Maxim's datasheets). Their registers count in BCD. The square wave and the
 * alarms' pin are not modelled, but the DS3231's alarm flags are. */
#include "part/part.h"

#include "base/words.h"

enum { ADDRESS = 0x68, DS1307_SIZE = 0x40, DS3231_SIZE = 0x13 };
enum {
    SECONDS,
    MINUTES,
    HOURS,
    WEEKDAY,
    DATE,
    MONTH,
    YEAR,
    ALARM_1,
    ALARM_2 = 0x0B,
    CONTROL = 0x0E,
    STATUS,
    DEGREES = 0x11,
    QUARTERS
};
enum {
    HALTED = 0x80,
    TWELVE_HOURS = 0x40,
    PM = 0x20,
    CENTURY = 0x80,
    ALARM_IGNORES = 0x80,
    ALARM_BY_WEEKDAY = 0x40,
    CONVERTS = 0x20,
    STATUS_FLAGS = 0x83,
    EN32KHZ = 0x08
};
enum { TIME, TEMPERATURE };

typedef struct {
    bool is_ds3231;
    uint8_t registers[DS1307_SIZE], pointer;
    uint64_t second_ns; /* when the second that the registers show began */
} Rtc;

static uint8_t to_bcd(int value) {
    return (uint8_t)(value / 10 << 4 | value % 10);
}

static int from_bcd(unsigned bcd) {
    return (int)(bcd / 16 * 10 + bcd % 16);
}

static int hour_of(uint8_t hours) {
    return hours & TWELVE_HOURS ? from_bcd(hours & 0x1FU) % 12 + (hours & PM ? 12 : 0)
                                : from_bcd(hours & 0x3FU);
}

static void set_hour(uint8_t *hours, int hour) {
    *hours = *hours & TWELVE_HOURS
                 ? (uint8_t)(TWELVE_HOURS | (hour >= 12 ? PM : 0) | to_bcd((hour + 11) % 12 + 1))
                 : to_bcd(hour);
}

/* The year counts from 2000. */
static int days_in(int month, int year) {
    return month == 2 ? 28 + (year % 4 == 0) : 30 + (month + month / 8) % 2;
}

/* Returns whether it has gone round. */
static bool count_up(uint8_t *bcd, unsigned mask, int first, int last) {
    const int next = from_bcd(*bcd & mask) + 1;
    *bcd = (uint8_t)((*bcd & ~mask) | to_bcd(next > last ? first : next));
    return next > last;
}

static void count_second(Rtc *rtc) {
    uint8_t *now = rtc->registers;
    if (!count_up(&now[SECONDS], 0x7F, 0, 59) || !count_up(&now[MINUTES], 0x7F, 0, 59))
        return;
    const int hour = (hour_of(now[HOURS]) + 1) % 24;
    set_hour(&now[HOURS], hour);
    if (hour)
        return;
    count_up(&now[WEEKDAY], 0x07, 1, 7);
    if (count_up(&now[DATE], 0x3F, 1, days_in(from_bcd(now[MONTH] & 0x1FU), from_bcd(now[YEAR]))) &&
        count_up(&now[MONTH], 0x1F, 1, 12) && count_up(&now[YEAR], 0xFF, 0, 99) && rtc->is_ds3231)
        now[MONTH] ^= CENTURY;
}

/* `alarm` has the minutes, the hours and the day. */
static bool alarm_matches(const uint8_t *now, uint8_t seconds, const uint8_t *alarm) {
    const uint8_t day = alarm[2] & ALARM_BY_WEEKDAY ? ALARM_BY_WEEKDAY | now[WEEKDAY] : now[DATE];
    return (seconds & ALARM_IGNORES || seconds == now[SECONDS]) &&
           (alarm[0] & ALARM_IGNORES || alarm[0] == now[MINUTES]) &&
           (alarm[1] & ALARM_IGNORES || alarm[1] == now[HOURS]) &&
           (alarm[2] & ALARM_IGNORES || alarm[2] == day);
}

static void catch_up(Rtc *rtc, uint64_t ns) {
    uint8_t *now = rtc->registers;
    for (; ns >= rtc->second_ns + SECOND; rtc->second_ns += SECOND) {
        if (!(now[SECONDS] & HALTED))
            count_second(rtc);
        if (rtc->is_ds3231)
            now[STATUS] |= (uint8_t)(alarm_matches(now, now[ALARM_1], now + ALARM_1 + 1) |
                                     alarm_matches(now, 0, now + ALARM_2) << 1);
    }
}

/* It is noon on Thursday, 1 January 2026, and the week starts on Sunday. */
static bool parse_ds1307(const PartLine *line, void *state) {
    *(Rtc *)state = (Rtc){.registers = {0x00, 0x00, 0x12, 5, 0x01, 0x01, 0x26}};
    line->part->address = ADDRESS;
    return true;
}

static bool parse_ds3231(const PartLine *line, void *state) {
    Rtc *rtc = state;
    parse_ds1307(line, state);
    rtc->is_ds3231 = true;
    rtc->registers[CONTROL] = 0x1C;
    rtc->registers[STATUS] = EN32KHZ;
    rtc->registers[DEGREES] = 22;
    return true;
}

/* The registers keep still for the length of a transaction. */
static uint8_t *next_register(Rtc *rtc) {
    const unsigned size = rtc->is_ds3231 ? DS3231_SIZE : DS1307_SIZE, index = rtc->pointer % size;
    rtc->pointer = (uint8_t)(index + 1);
    return &rtc->registers[index];
}

static void write_byte(void *state, uint64_t ns, uint8_t byte, bool opens) {
    static const uint8_t time_bits[] = {0xFF, 0x7F, 0x7F, 0x07, 0x3F, 0x1F, 0xFF};
    Rtc *rtc = state;
    if (opens) {
        catch_up(rtc, ns);
        rtc->pointer = byte;
        return;
    }
    uint8_t *target = next_register(rtc);
    const long index = target - rtc->registers;
    rtc->second_ns = index == SECONDS ? ns : rtc->second_ns;
    if (!rtc->is_ds3231)
        *target = index <= YEAR ? byte & time_bits[index] : byte;
    else if (index <= YEAR)
        *target = (uint8_t)(byte & (time_bits[index] ^ (index == SECONDS || index == MONTH ? 0x80 : 0)));
    else if (index == STATUS) /* its flags can only be cleared */
        *target = (*target & byte & STATUS_FLAGS) | (byte & EN32KHZ);
    else if (index < DEGREES)
        *target = (uint8_t)(index == CONTROL ? byte & ~CONVERTS : byte);
}

static uint8_t read_byte(void *state, uint64_t ns, bool opens) {
    if (opens)
        catch_up(state, ns);
    return *next_register(state);
}

/* Takes a word of three numbers with `mark` between them, or of two if the last may be left out. */
static bool take_numbers(Lexer *lexer, char mark, bool needs_all, int numbers[3]) {
    const Token word = lexer->token;
    int count = 0, digits = 0;
    for (size_t i = 0; word.kind == TOKEN_WORD && i < word.length; i++)
        if (is_digit(word.text[i]) && digits++ < 4) {
            numbers[count] = 10 * numbers[count] + word.text[i] - '0';
        } else if (word.text[i] == mark && digits && count < 2) {
            count++;
            digits = 0;
        } else {
            return false;
        }
    return digits && count > needs_all && lexer_take(lexer).kind;
}

/* The value of a time has a byte for each register. Its date is 0 if it has none. */
static bool parse_input(Lexer *lexer, int input, int64_t *value) {
    int date[3] = {0}, time[3] = {0};
    if (input == TEMPERATURE)
        return part_take_value(lexer, "a DS3231's temperature", "C", -128, 127, value);
    const bool has_date = !lexer_done(lexer) && memchr(lexer->token.text, '-', lexer->token.length);
    if ((has_date && !take_numbers(lexer, '-', true, date)) || !take_numbers(lexer, ':', false, time))
        return lexer_expected(lexer, "a time, as in 07:30:00 or 2026-01-31 07:30:00");
    const int year = has_date ? date[0] - 2000 : 0;
    if (has_date && (year < 0 || year > 99 || date[1] < 1 || date[1] > 12 || date[2] < 1 ||
                     date[2] > days_in(date[1], year)))
        return FAIL(lexer->error, "the date must be a day from 2000-01-01 to 2099-12-31.");
    if (time[0] > 23 || time[1] > 59 || time[2] > 59)
        return FAIL(lexer->error, "the time must be from 00:00:00 to 23:59:59.");
    int days = 365 * year + (year + 3) / 4 + date[2] - 1; /* since 1 January 2000, a Saturday */
    for (int month = 1; month < date[1]; month++)
        days += days_in(month, year);
    const int fields[] = {time[2], time[1], time[0], (days + 6) % 7 + 1, date[2], date[1], year};
    *value = 0;
    for (int i = SECONDS; i <= YEAR; i++)
        *value |= (int64_t)fields[i] << 8 * i;
    return true;
}

static void take_input(void *state, uint64_t ns, int input, int64_t value) {
    Rtc *rtc = state;
    uint8_t *now = rtc->registers;
    catch_up(rtc, ns);
    if (input == TEMPERATURE) {
        const unsigned quarters = (unsigned)part_divide(value, 250);
        now[DEGREES] = (uint8_t)(quarters >> 2);
        now[QUARTERS] = (uint8_t)(quarters << 6);
        return;
    }
    rtc->second_ns = ns;
    for (int i = SECONDS; i <= (value >> 8 * DATE ? YEAR : HOURS); i++)
        if (i == HOURS)
            set_hour(&now[i], (int)(value >> 8 * i & 0xFF));
        else
            now[i] = to_bcd((int)(value >> 8 * i & 0xFF));
}

/* It works on a copy, as the registers must not move in the middle of a transaction. */
static Label describe(void *state, uint64_t ns) {
    Rtc rtc = *(const Rtc *)state;
    const uint8_t *now = rtc.registers;
    catch_up(&rtc, ns);
    return label_printf("20%02X-%02X-%02X %02d:%02X:%02X%s", now[YEAR], now[MONTH] & 0x1FU, now[DATE],
                        hour_of(now[HOURS]), now[MINUTES], now[SECONDS] & 0x7FU,
                        now[SECONDS] & HALTED ? " halted" : "");
}

static bool recognise(const Activity *activity, Suggestion *suggestion) {
    if (activity->latest.kind != ACTION_CALL || activity->latest.pin != ADDRESS ||
        activity_mentions(activity, ACTIVITY_OF_CALL, "mpu|gyro"))
        return false;
    const bool is_ds3231 = activity_mentions(activity, ACTIVITY_OF_CALL, "323");
    suggestion->evidence = label_printf("calls I2C address %02X, which is usually a clock", ADDRESS);
    suggestion->line = label_printf(is_ds3231 ? "ds3231" : "ds1307");
    suggestion->doubt = is_ds3231 || activity_mentions(activity, ACTIVITY_OF_CALL, "1307")
                            ? NULL
                            : "A ds3231 has the same address.";
    return true;
}

const PartKind part_ds1307 = {"ds1307",
                              "",
                              sizeof(Rtc),
                              .parse = parse_ds1307,
                              .write = write_byte,
                              .read = read_byte,
                              .inputs = "time",
                              .parse_input = parse_input,
                              .take_input = take_input,
                              .describe = describe,
                              .recognise = recognise};
const PartKind part_ds3231 = {"ds3231",
                              "",
                              sizeof(Rtc),
                              .parse = parse_ds3231,
                              .write = write_byte,
                              .read = read_byte,
                              .inputs = "time|temperature",
                              .parse_input = parse_input,
                              .take_input = take_input,
                              .describe = describe};
