#include "tui/keyboard.h"

#include "base/utf8.h"
#include "base/wait.h"
#include "base/words.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A key's bytes come together, but a slow link may cut a long report in two. */
enum { ESCAPE_WAIT_MS = 30, REPORT_WAIT_MS = 500, MOST_REPORT_BYTES = 4096 };

bool keyboard_waits(int fd, int most_ms) {
    return wait_for_input(&fd, 1, most_ms);
}

static bool starts(const Input *input, const char *start) {
    return strncmp(input->bytes.s, start, strlen(start)) == 0;
}

/* Kitty's graphics, or the terminal's name: these end with ESC \. */
static bool is_string(const Input *input) {
    return starts(input, "\033_G") || starts(input, "\033P>");
}

static bool is_whole(const Input *input) {
    const char *key = input->bytes.s, *at = key;
    const size_t length = input->length;
    if (key[0] != '\033')
        return length == 4 || (unsigned char)key[0] < 0xC2 || utf8_next(&at, key + length) != UTF8_INVALID;
    if (length <= 2)
        return length == 2 && !strchr("[OP_", key[1]);
    if (is_string(input))
        return key[length - 1] == '\\' && key[length - 2] == '\033';
    if (starts(input, "\033[M"))
        return length == 6;
    /* The Linux console's function keys are ESC [ [ and a letter. */
    return key[1] != '[' || (key[length - 1] >= '@' && !(length == 3 && key[2] == '[')) ||
           (unsigned char)key[length - 1] < ' ';
}

static void take_mouse(Input *input) {
    const unsigned char *bytes = (const unsigned char *)input->bytes.s;
    long values[3] = {bytes[3] - 32, bytes[4] - 32, bytes[5] - 32};
    char *at = input->bytes.s + 2;
    for (int i = 0; i < 3 && bytes[2] == '<' && *at; i++)
        values[i] = strtol(at + 1, &at, 10);
    const long button = *at == 'M' ? values[0] & ~0x1C : -1;
    input->kind = button == 0    ? INPUT_CLICK
                  : button == 64 ? INPUT_WHEEL_UP
                  : button == 65 ? INPUT_WHEEL_DOWN
                                 : INPUT_NOTHING;
    input->x = (int)MIN(MAX(values[1], 1), INT16_MAX) - 1;
    input->y = (int)MIN(MAX(values[2], 1), INT16_MAX) - 1;
}

Input keyboard_read(int fd) {
    Input input = {.kind = INPUT_KEY};
    char *key = input.bytes.s;
    for (int taken = 0; taken < MOST_REPORT_BYTES; taken++) {
        /* Of a long report, only the start and the last two bytes are kept. */
        if (input.length == sizeof input.bytes.s - 1) {
            input.length--;
            key[input.length - 1] = key[input.length];
        }
        const ssize_t count = read(fd, key + input.length, 1);
        if (count != 1 && !input.length)
            return (Input){.kind = count < 0 && errno == EINTR ? INPUT_NOTHING : INPUT_END};
        input.length += count == 1;
        if (count != 1 || is_whole(&input) ||
            !keyboard_waits(fd, input.length > 2 && key[0] == '\033' ? REPORT_WAIT_MS : ESCAPE_WAIT_MS))
            break;
    }
    if (starts(&input, "\033[<") || starts(&input, "\033[M"))
        take_mouse(&input);
    else if (is_string(&input) || starts(&input, "\033[?") ||
             (starts(&input, "\033[") && key[input.length - 1] == 't'))
        input.kind = INPUT_ANSWER;
    return input;
}

bool input_is(const Input *input, const char *keys) {
    for (int i = 0; input->kind == INPUT_KEY && word_at(keys, i).s[0]; i++)
        if (strcmp(word_at(keys, i).s, input->bytes.s) == 0)
            return true;
    return false;
}
