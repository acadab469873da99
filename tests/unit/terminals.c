/* Each kind of terminal, played through a pseudo-terminal. Pictures are decoded here, and their dots compared
 * with the datasheet's. */
#include "unit.h"

#include "../pty.h"
#include "base/label.h"

#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>

#ifdef HAVE_LIBPNG
#include <png.h>
#endif

#define XTERM_SIXEL "\033[?2;0;1000;1000S\033P>|XTerm(379)\033\\\033[?63;1;2;4;6;9;15;22c"
#define XTERM_PLAIN "\033P>|XTerm(379)\033\\\033[?64;1;2;6;9;15;22c"
#define KITTY "\033_Gi=31;OK\033\\\033[6;18;9t\033P>|kitty(0.26.5)\033\\\033[?62;c"
#define PICTURE_END "\033\\\033[m\0338"
#define BRAILLE "\342\241"
#define SEXTANT "\360\237\254"

enum { WIDEST = 2000, TALLEST = 1100 };

static struct {
    int width, height;
    uint32_t pixels[TALLEST][WIDEST];
} picture;
static Pty pty;

static void start(const char *type, const char *variable, const char *module, struct winsize size) {
    static const char *const variables[] = {"TMUX",          "STY",          "COLORTERM", "VTE_VERSION",
                                            "XTERM_VERSION", "TERM_PROGRAM", "NO_COLOR"};
    Label program = label_printf("./lcdsim"), option = label_printf("-m%s", module), init = {"-einit"};
    for (size_t i = 0; i < COUNT_OF(variables); i++)
        unsetenv(variables[i]);
    setenv("TERM", type, 1);
    setenv("LC_ALL", "C.UTF-8", 1);
    setenv("INPUTRC", "/dev/null", 1);
    setenv("XDG_STATE_HOME", "/dev/null", 1);
    if (variable)
        setenv(variable, strcmp(variable, "COLORTERM") == 0 ? "truecolor" : "7006", 1);
    pty = pty_start((char *[]){program.s, option.s, init.s, NULL}, size);
    assert_true(pty.fd >= 0 && pty_await(&pty, "qui"));
}

#define SMALL ((struct winsize){24, 80, 720, 432})
#define LARGE ((struct winsize){55, 200, 1800, 990})

static void exchange(const char *keys, const char *text) {
    assert_true(pty_exchange(&pty, keys, text));
}

static bool saw(const char *text) {
    return strstr(buffer_string(&pty.seen), text);
}

/* The mouse must have been given back. */
static void finish(void) {
    int status;
    exchange("\025quit\r", "\033[?1000l");
    while (pty_read(&pty, 20000))
        continue;
    assert_int_equal(waitpid(pty.child, &status, 0), pty.child);
    assert_int_equal(status, 0);
    close(pty.fd);
}

static const char *last_of(const char *text) {
    const char *last = NULL;
    for (const char *at = buffer_string(&pty.seen); (at = strstr(at, text)); at++)
        last = at;
    assert_non_null(last);
    return last;
}

static void decode_sixel(void) {
    uint32_t colours[256] = {0}, colour = 0;
    char *at = strchr(last_of("\033P"), '"');
    picture.width = (int)strtol(at + strlen("\"1;1;"), &at, 10);
    picture.height = (int)strtol(at + 1, &at, 10);
    assert_true(picture.width <= 1000 && picture.height <= 1000);
    for (int x = 0, y = 0; *at != '\033';) {
        const char mark = *at++;
        long count = mark == '!' || mark == '#' ? strtol(at, &at, 10) : 1;
        if (mark == '#' && *at == ';') {
            at += strlen(";2");
            for (int i = 0; i < 3; i++)
                colours[count] = colours[count] << 8 | (uint32_t)strtol(at + 1, &at, 10) * 255 / 100;
        }
        colour = mark == '#' ? colours[count] : colour;
        y += mark == '-' ? 6 : 0;
        x = mark == '-' || mark == '$' ? 0 : x;
        for (const int bits = (mark == '!' ? *at++ : mark) - '?'; bits >= 0 && count--; x++)
            for (int i = 0; i < 6; i++)
                picture.pixels[y + i][x] = bits >> i & 1 ? colour : picture.pixels[y + i][x];
    }
}

static void decode_kitty(void) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    static uint8_t rgb[TALLEST * WIDEST * 3];
    const char *first = last_of("\033_Ga=T");
    Buffer data = {0};
    uint32_t bits = 0, count = 0;
    picture.width = (int)strtol(strstr(first, ",s=") + 3, NULL, 10);
    picture.height = (int)strtol(strstr(first, ",v=") + 3, NULL, 10);
    for (const char *at = first; at && *at; at = strstr(at, "\033_G"))
        for (at = strchr(at, ';') + 1; strchr(digits, *at); at++) {
            bits = bits << 6 | (uint32_t)(strchr(digits, *at) - digits);
            if (count++ % 4)
                buffer_add_byte(&data, bits >> (6 - 2 * ((count - 1) % 4)) & 0xFF);
        }
#ifdef HAVE_LIBPNG
    png_image image = {.version = PNG_IMAGE_VERSION};
    assert_true(png_image_begin_read_from_memory(&image, data.data, data.length));
    image.format = PNG_FORMAT_RGB;
    assert_true(png_image_finish_read(&image, NULL, rgb, 0, NULL));
#else
    assert_int_equal(data.length, 3 * picture.width * picture.height);
    memcpy(rgb, buffer_string(&data), data.length);
#endif
    for (size_t i = 0, width = (size_t)picture.width; i < width * (size_t)picture.height; i++)
        picture.pixels[i / width][i % width] =
            (uint32_t)(rgb[3 * i] << 16 | rgb[3 * i + 1] << 8 | rgb[3 * i + 2]);
    buffer_free(&data);
}

static bool is_dark(int x, int y) {
    return (picture.pixels[y][x] >> 8 & 0xFF) < 0x80;
}

/* The glass must show an H, and no other dot. Its corner gives the grid. */
static void assert_shows_h(void) {
    static const char *const rows[] = {"#...#", "#...#", "#...#", "#####", "#...#", "#...#", "#...#"};
    int left = 0, top = 0, dot = 0, pitch = 0, dark = 0;
    while (is_dark(left, picture.height / 2))
        left++;
    while (is_dark(picture.width / 2, top))
        top++;
    for (int y = top; y < picture.height - top; y++)
        for (int x = left; x < picture.width - left; x++)
            dark += is_dark(x, y);
    while (!is_dark(left, top))
        left++, top++;
    while (is_dark(left + dot, top))
        dot++;
    for (int x = left; x < picture.width - left; x++)
        pitch = is_dark(x, top) ? (x + 1 - dot - left) / 4 : pitch;
    assert_true(pitch > dot);
    for (int i = 0; i < 35 * dot * dot; i++) {
        const int x = i % (5 * dot), y = i / (5 * dot);
        assert_int_equal(is_dark(left + x / dot * pitch + x % dot, top + y / dot * pitch + y % dot),
                         rows[y / dot][x / dot] == '#');
    }
    assert_int_equal(dark, 17 * dot * dot);
}

static void play_pictures(const char *type, const char *answers, void (*decode)(void)) {
    static const char *const modules[] = {"8x2", "20x4", "40x2"};
    for (size_t i = 0; i < 2 * COUNT_OF(modules); i++) {
        start(type, NULL, modules[i / 2], i % 2 ? LARGE : SMALL);
        exchange(answers, PICTURE_END);
        exchange("data 48\r", PICTURE_END);
        decode();
        assert_shows_h();
        /* Typing changes no dot. */
        exchange("@", "@");
        exchange("%", "%");
        assert_false(saw(PICTURE_END));
        finish();
        assert_int_equal(saw("\033_Ga=d"), decode == decode_kitty);
        buffer_free(&pty.seen);
    }
}

TEST(sixel_shows_the_dots) {
    play_pictures("xterm-256color", XTERM_SIXEL, decode_sixel);
}

TEST(kitty_shows_the_dots) {
    play_pictures("xterm-256color", KITTY, decode_kitty);
}

TEST(a_resize_clears_the_screen_and_draws_the_picture_again) {
    start("xterm-256color", NULL, "16x2", SMALL);
    exchange(KITTY, PICTURE_END);
    buffer_truncate(&pty.seen, 0);
    ioctl(pty.fd, TIOCSWINSZ, &LARGE);
    assert_true(pty_await(&pty, PICTURE_END) && saw("\033_Ga=d") && saw("\033[2J"));
    exchange("style text\r", "\033_Ga=d");
    finish();
    buffer_free(&pty.seen);
}

TEST(answers_may_come_between_keys_and_in_pieces) {
    start("xterm-256color", NULL, "16x2", SMALL);
    exchange("da\033[?2;0;1000;1000St\033[?63;1;", "");
    pty_read(&pty, 100);
    exchange("4ca 48\r", "'H'");
    assert_true(pty_await(&pty, PICTURE_END));
    finish();
    buffer_free(&pty.seen);
}

static void play_text(const char *type, const char *variable, const char *answers, const char *wanted) {
    start(type, variable, "16x2", SMALL);
    exchange(label_printf("%sdata 48\r", answers).s, wanted);
    exchange("@", "@");
    finish();
    assert_false(saw(PICTURE_END));
    buffer_free(&pty.seen);
}

TEST(other_terminals_get_the_best_text) {
    play_text("xterm-256color", NULL, "", BRAILLE);
    play_text("xterm-256color", NULL, XTERM_PLAIN, BRAILLE);
    play_text("xterm-256color", "VTE_VERSION", "\033[?65;1;9c", SEXTANT);
    play_text("xterm-256color", "COLORTERM", XTERM_PLAIN, "48;2;163;191;70m");
    play_text("screen-256color", "VTE_VERSION", "\033[?1;2;4c", BRAILLE);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sixel_shows_the_dots),
        cmocka_unit_test(kitty_shows_the_dots),
        cmocka_unit_test(a_resize_clears_the_screen_and_draws_the_picture_again),
        cmocka_unit_test(answers_may_come_between_keys_and_in_pieces),
        cmocka_unit_test(other_terminals_get_the_best_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
