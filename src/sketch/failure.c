#include "sketch/failure.h"

#include <limits.h>
#include <regex.h>
#include <stdlib.h>
#include <string.h>

/* Where a pattern's first group matches. */
typedef struct {
    bool found;
    int at, length;
} Match;

static Match find(const char *text, const char *pattern) {
    regex_t regex;
    regmatch_t matches[2];
    if (regcomp(&regex, pattern, REG_EXTENDED | REG_NEWLINE) != 0)
        return (Match){false, 0, 0};
    const bool found = regexec(&regex, text, COUNT_OF(matches), matches, 0) == 0;
    regfree(&regex);
    return found ? (Match){true, (int)matches[1].rm_so, (int)(matches[1].rm_eo - matches[1].rm_so)}
                 : (Match){false, 0, 0};
}

#define TOO_LARGE "Sketch too big|Not enough memory|will not fit in region|is not within region|overflowed by"

bool failure_is_too_large(const char *output) {
    return find(output, "(" TOO_LARGE ")").found;
}

Label failure_needs_mega(const char *output) {
    const Match name =
        find(output, "error: [^A-Za-z]*(Serial[123]|A[89]|A1[0-5]|(PORT|DDR|PIN)[AEFGHJKL]|"
                     "(TCCR|TCNT|OCR|ICR|TIMSK|TIFR)[345][ABC]?|(UDR|UCSR|UBRR)[123][ABCHL]?)[^A-Za-"
                     "z0-9]* was not declared");
    if (name.found)
        return label_printf("uses %.*s", name.length, output + name.at);
    if (find(output, "(#error.*([Mm]ega[^0-9]|MEGA[^0-9]|2560))").found)
        return label_printf("asks for one");
    return label_printf("%s", failure_is_too_large(output) ? "is too large for an Uno" : "");
}

Label failure_missing_header(const char *output) {
    const Match header = find(output, "fatal error: (.*): No such file");
    return label_printf("%.*s", header.length, output + header.at);
}

#define COMPILERS_ERROR ":([0-9]+):[0-9]+: error: "

static size_t count_errors(const char *output) {
    size_t count = 0;
    for (Match error; (error = find(output, COMPILERS_ERROR)).found; output += error.at + error.length)
        count++;
    return count;
}

bool failure_has_errors(const char *output) {
    return find(output, COMPILERS_ERROR).found;
}

static long first_errors_line(const char *output) {
    const Match line = find(output, COMPILERS_ERROR);
    return line.found ? strtol(output + line.at, NULL, 10) : LONG_MAX;
}

bool failure_is_further(const char *output, const char *other) {
    const long line = first_errors_line(output), other_line = first_errors_line(other);
    return line != other_line ? line > other_line : count_errors(output) < count_errors(other);
}

/* What the cores of other boards have, and the AVR's lacks. A sure header is one that no library for an AVR
 * has. Any other header, and any name, may be missing for another reason. */
static const struct {
    const char *board, *sure_headers, *headers, *names;
} other_boards[] = {
    {"an ESP8266",
     "ESP8266(WiFi[A-Za-z]*|WebServer[A-Za-z]*|HTTP[A-Za-z]*|httpUpdate|mDNS)[.]h|"
     "ESPAsyncTCP[.]h|BlynkSimpleEsp8266[.]h",
     "user_interface[.]h", "ICACHE_RAM_ATTR|ICACHE_FLASH_ATTR|analogWriteRange|D[0-8]"},
    {"an ESP32",
     "esp_[a-z_0-9]*[.]h|esp32-hal[-a-z]*[.]h|(freertos|soc)/.*|"
     "BluetoothSerial[.]h|ESPmDNS[.]h|ESP32[A-Za-z_]*[.]h|SPIFFS[.]h|BlynkSimpleEsp32[.]h",
     "(driver|rom)/.*|Preferences[.]h|BLE(Device|Server|Utils)[.]h",
     "ledc[A-Z][A-Za-z]*|IRAM_ATTR|GPIO_NUM_[0-9]+|touchRead|dacWrite|hallRead|xTaskCreatePinnedToCore|"
     "hw_timer_t|esp_[a-z_0-9]+"},
    {"a Raspberry Pi Pico", "pico/.*[.]h", "hardware/.*[.]h", "rp2040|GP[0-9]+|setSDA|setSCL|BOOTSEL"},
    {"an ESP32, an ESP8266 or a Pico",
     "WiFiClientSecure[.]h|WiFiMulti[.]h|HTTPClient[.]h|ESPAsyncWebServer[.]h|LittleFS[.]h",
     "WiFi(Client|Udp|Manager)?[.]h|WebServer[.]h|ArduinoOTA[.]h|FS[.]h",
     "ESP|TwoWire::begin[(][^,)]*, [^)]*[)]"}};

/* Finds a missing header among some, or else one of some names that the compiler does not know. */
static Label find_sign(const char *output, const Strings *missing, const char *headers, const char *names) {
    Strings patterns = {0};
    Label sign = {""};
    for (size_t i = 0; i < missing->count && !sign.s[0]; i++)
        if (find(missing->items[i], strings_add(&patterns, "^(%s)$", headers)).found)
            sign = label_printf("%s", missing->items[i]);
    static const char *const forms[][2] = {
        {"error: [^A-Za-z]*(", ")[^A-Za-z0-9_]* (was not declared|does not name)"},
        {"error: .*(no member named|no matching function for call to) [^A-Za-z]*(", ")[^A-Za-z0-9_]*$"}};
    for (size_t i = 0; names && i < COUNT_OF(forms) && !sign.s[0]; i++) {
        const Match line = find(output, strings_add(&patterns, "(%s%s%s)", forms[i][0], names, forms[i][1]));
        const Match name = line.found ? find(output + line.at,
                                             strings_add(&patterns, "[^A-Za-z0-9_](%s)[^A-Za-z0-9_]", names))
                                      : line;
        sign = label_printf("%.*s", name.length, output + line.at + name.at);
    }
    strings_free(&patterns);
    return sign;
}

static void describe_missing(const Strings *missing, bool may_be_foreign, Error *error) {
    const bool is_one = missing->count == 1;
    fail_with(error, "the sketch needs ");
    for (size_t i = 0; i < missing->count; i++)
        fail_with(error, "%s%s%.40s", error->text,
                  !i                       ? ""
                  : i + 1 < missing->count ? ", "
                                           : " and ",
                  missing->items[i]);
    fail_with(error,
              "%s, and no library has %s.\nPut %s folder in ~/Arduino/libraries%s, or name the folder above "
              "%s with --libraries.",
              error->text, is_one ? "it" : "them", is_one ? "that library's" : "each library's",
              may_be_foreign ? "" : ", as the Arduino IDE's Library Manager does", is_one ? "it" : "them");
}

void failure_describe(const char *output, const Strings *missing, Error *error) {
    const Match first = find(output, "^(.*(error|undefined reference|multiple definition|" TOO_LARGE "))");
    const Match entry = find(output, "undefined reference to .(setup|loop)'");
    const char *board = NULL;
    Label sign = {""};
    for (size_t i = 0; i < COUNT_OF(other_boards); i++)
        if ((sign = find_sign(output, missing, other_boards[i].sure_headers, NULL)).s[0]) {
            fail_with(error, "this sketch is for %s, since it includes %s.\n" ONLY_AVR, other_boards[i].board,
                      sign.s);
            return;
        }
    for (size_t i = 0; i < COUNT_OF(other_boards) && !board; i++)
        if ((sign = find_sign(output, missing, other_boards[i].headers, other_boards[i].names)).s[0])
            board = other_boards[i].board;
    if (missing->count)
        describe_missing(missing, board, error);
    else if (entry.found)
        fail_with(error, "the sketch has no %.*s(), and every sketch needs one.", entry.length,
                  output + entry.at);
    else if (find(output, "(undefined reference)").found)
        fail_with(error, "the sketch does not link: something is declared and used, but no file defines it.");
    else if (find(output, "(multiple definition)").found)
        fail_with(error, "the sketch does not link: something is defined twice.");
    else if (failure_is_too_large(output))
        fail_with(error, "the sketch is too large for the board.");
    else
        fail_with(error, "the sketch does not compile.");
    if (board)
        fail_with(error, "%s\nIt may be for %s, which has %s. " ONLY_AVR, error->text, board, sign.s);
    /* The compiler's own words, in whole lines, without those that only say that it has given up. */
    for (const char *line = output + first.at; *line && !entry.found; line += *line == '\n') {
        const size_t size = strcspn(line, "\n");
        const Match idle =
            find(line, "^(collect2: |exit status |compilation terminated|lto-wrapper|.*ltrans.*In function)");
        if (strlen(error->text) + MIN(size, 300) > sizeof error->text * 3 / 4)
            break;
        if (size && (!idle.found || idle.at))
            fail_with(error, "%s\n%.*s", error->text, (int)MIN(size, 300), line);
        line += size;
    }
    if (strstr(output, "avr-g") && strstr(output, "no such file"))
        fail_with(error, "%s\n" HOW_TO_INSTALL, error->text);
}
