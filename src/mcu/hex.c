/* Intel HEX. */
#include "mcu/image.h"

#include "base/words.h"
#include "script/lexer.h"

#include <inttypes.h>

enum { HEX_DATA, HEX_END, HEX_SEGMENT, HEX_LINEAR = 4, HEX_LAST, HEX_OVERHEAD = 5 };

/* A record is its count, address, type, data and checksum. */
static bool read_record(Image *image, Span line, uint64_t *base, bool *ended, Error *error) {
    uint8_t bytes[HEX_OVERHEAD + 255] = {0};
    const size_t count = span_length(line) / 2;
    unsigned sum = 0;
    if (*line.at != ':' || span_length(line) % 2 == 0 || count < HEX_OVERHEAD || count > sizeof bytes)
        return FAIL(error, "this line is not a whole record of Intel HEX.");
    for (size_t i = 0; i < count; i++) {
        const int high = hex_digit(line.at[1 + 2 * i]), low = hex_digit(line.at[2 + 2 * i]);
        if (high < 0 || low < 0)
            return FAIL(error, "this record has a character that is not a hex digit.");
        sum += bytes[i] = (uint8_t)(high << 4 | low);
    }
    if (count != bytes[0] + (size_t)HEX_OVERHEAD)
        return FAIL(error, "this record announces %d bytes, and has %zu.", bytes[0], count - HEX_OVERHEAD);
    if (sum & 0xFF || bytes[3] > HEX_LAST)
        return FAIL(error, "this record's %s is wrong.", sum & 0xFF ? "checksum" : "type");
    *ended = bytes[3] == HEX_END;
    if (bytes[3] == HEX_SEGMENT || bytes[3] == HEX_LINEAR)
        *base = (uint64_t)(bytes[4] << 8 | bytes[5]) << (bytes[3] == HEX_SEGMENT ? 4 : 16);
    const uint64_t address = *base + (unsigned)(bytes[1] << 8 | bytes[2]);
    if (bytes[3] == HEX_DATA && address >= FUSES_BASE + ((uint64_t)1 << 20))
        return FAIL(error, "it has bytes at %" PRIX64 ", so it is for another processor than an AVR.",
                    address);
    return bytes[3] != HEX_DATA || image_store(image, address, bytes + 4, bytes[0], error);
}

bool image_read_hex(Image *image, Reader *reader, Error *error) {
    uint64_t base = 0;
    for (bool ended = false; !ended;) {
        Span line;
        const ReadStatus status = reader_line(reader, &line, error);
        if (status == READ_FAILED)
            return false;
        if (status != READ_OK)
            fail_with(error, "the HEX file is cut off: it has no end record.");
        else
            line = span_unquote(line);
        if (status != READ_OK || (span_length(line) && !read_record(image, line, &base, &ended, error)))
            return reader_blame(reader, reader->line, error);
    }
    return true;
}
