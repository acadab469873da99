/* Any other device on I2C, as 256 registers. The first byte of a write chooses one, and each access goes on
 * to the next. */
#include "part/part.h"

enum { FIRST_ADDRESS = 0x08, LAST_ADDRESS = 0x77 };

typedef struct {
    uint8_t address, pointer, bytes[256];
} RegisterFile;

static bool take_register(Lexer *lexer, RegisterFile *file) {
    Token *word = &lexer->token;
    const bool is_joined =
        word->kind == TOKEN_WORD && word->length > 1 && word->text[word->length - 1] == '=';
    uint8_t index;
    word->length -= is_joined;
    return lexer_byte(lexer, &index) &&
           (is_joined || lexer_accept(lexer, "=") == 0 || lexer_expected(lexer, "'='")) &&
           lexer_byte(lexer, &file->bytes[index]);
}

static bool parse(const PartLine *line, void *state) {
    RegisterFile *file = state;
    bool good = lexer_byte(line->lexer, &file->address);
    if (good && (file->address < FIRST_ADDRESS || file->address > LAST_ADDRESS))
        return FAIL(line->lexer->error,
                    "an I2C address is from %02X to %02X, in hex and without its R/W bit.", FIRST_ADDRESS,
                    LAST_ADDRESS);
    line->part->address = file->address;
    line->part->name = label_printf("i2c %02X", file->address);
    while (good && !lexer_done(line->lexer))
        good = take_register(line->lexer, file);
    return good;
}

static void write_byte(void *state, uint64_t ns, uint8_t byte, bool opens) {
    RegisterFile *file = state;
    (void)ns;
    if (opens)
        file->pointer = byte;
    else
        file->bytes[file->pointer++] = byte;
}

static uint8_t read_byte(void *state, uint64_t ns, bool opens) {
    RegisterFile *file = state;
    (void)ns, (void)opens;
    return file->bytes[file->pointer++];
}

static bool recognise(const Activity *activity, Suggestion *suggestion) {
    /* The first row that fits counts. A library checks that the chip is there by its identity register. */
    static const struct {
        int first, last;
        const char *word; /* that the program must use, or NULL */
        const char *usual, *registers;
    } known[] = {{0x1E, 0x1E, NULL, "an HMC5883L compass", " 0A=48 0B=34 0C=33"},
                 {0x23, 0x23, NULL, "a BH1750 light sensor or an expander", ""},
                 {0x20, 0x27, NULL, "an expander or another backpack", ""},
                 {0x38, 0x38, NULL, "an AHT10 or AHT20 sensor", ""},
                 {0x3C, 0x3D, NULL, "an SSD1306 display", ""},
                 {0x39, 0x3F, NULL, "an expander or another backpack", ""},
                 {0x40, 0x40, NULL, "an INA219, an HTU21D or a PCA9685", ""},
                 {0x44, 0x45, NULL, "an SHT3x sensor", ""},
                 {0x48, 0x4B, NULL, "an ADS1115, an LM75 or a PCF8591", ""},
                 {0x53, 0x53, "adxl", "an ADXL345", " 00=E5"},
                 {0x50, 0x57, NULL, "an EEPROM", ""},
                 {0x5A, 0x5A, NULL, "an MLX90614 or an MPR121", ""},
                 {0x60, 0x63, NULL, "an MCP4725 or an Si5351", ""},
                 {0x68, 0x69, NULL, "an MPU-6050", " 75=68"},
                 {0x76, 0x77, "bme280", "a BME280", " D0=60"},
                 {0x77, 0x77, "bmp085|bmp180", "a BMP180", " D0=55"},
                 {0x76, 0x77, NULL, "a BMP280", " D0=58"}};
    const int address = activity->latest.pin;
    size_t i = 0;
    if (activity->latest.kind != ACTION_CALL)
        return false;
    while (i < COUNT_OF(known) &&
           (address < known[i].first || address > known[i].last ||
            (known[i].word && !activity_mentions(activity, ACTIVITY_OF_CALL, known[i].word))))
        i++;
    const bool is_known = i < COUNT_OF(known);
    suggestion->evidence = label_printf("calls I2C address %02X%s%s", (unsigned)address,
                                        is_known ? ", which is often " : "", is_known ? known[i].usual : "");
    suggestion->line = label_printf("i2c %02X%s", (unsigned)address, is_known ? known[i].registers : "");
    suggestion->doubt =
        "That part is only a set of registers. They read 00 unless you set them with REGISTER=BYTE.";
    return true;
}

const PartKind part_i2c = {"i2c",
                           "ADDRESS [REGISTER=BYTE]...",
                           sizeof(RegisterFile),
                           .parse = parse,
                           .write = write_byte,
                           .read = read_byte,
                           .recognise = recognise};
