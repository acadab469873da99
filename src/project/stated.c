#include "project/stated.h"

#include "base/words.h"
#include "sketch/platformio.h"
#include "sketch/source.h"

#include <stdlib.h>

enum {
    MOST_LEVELS = 3,
    MOST_HEADERS = 64,
    MOST_REFERENCES = 4,
    LARGEST_FILE = 1 << 20,
    FASTEST_HZ = 32000000
};

/* The words that come before each fact, with | between them. */
typedef struct {
    const char *names, *suffixes, *clock_keys, *mcu_keys;
} ProjectFormat;

static const ProjectFormat formats[] = {{"makefile|gnumakefile", ".mk", "F_CPU", "-mmcu"},
                                        {"platformio.ini", NULL, "F_CPU", "mcu|board"},
                                        {NULL, ".cproj|.cppproj|.asmproj|.aps", "F_CPU",
                                         "<avrdevice|<PART"}, /* Microchip Studio and AVR Studio */
                                        {NULL, ".prj", "CPUClock", "Chip"},            /* CodeVision */
                                        {NULL, ".prefs", "ClockFrequency", "MCUType"}, /* Eclipse */
                                        {NULL, ".bas", "$crystal", NULL}};             /* BASCOM */

/* PlatformIO names a board, which stands for both facts. */
static const struct {
    const char *names, *mcu;
    uint32_t khz;
} boards[] = {
    {"uno|nanoatmega328|nanoatmega328new|pro16MHzatmega328|diecimilaatmega328", "atmega328p", 16000},
    {"pro8MHzatmega328", "atmega328p", 8000},
    {"megaatmega2560|megaADK", "atmega2560", 16000},
    {"megaatmega1280", "atmega1280", 16000},
    {"leonardo|micro|sparkfun_promicro16", "atmega32u4", 16000},
    {"nanoatmega168|pro16MHzatmega168", "atmega168", 16000}};

/* "16000000UL", "(8e6)". 0 for anything else, such as a sum. */
static uint32_t khz_of(const char *text) {
    char *end;
    text += strspn(text, " \t(");
    const double hz = strtod(text, &end);
    if (!is_digit(*text) || hz < 1000 || hz > FASTEST_HZ)
        return 0;
    end += strspn(end, "ULul)");
    const char next = end[strspn(end, " \t")];
    return is_in_name(*end) || (next && strchr("*/+", next)) ? 0 : (uint32_t)(hz / 1000 + 0.5);
}

void stated_add_clock(Stated *stated, StatedClock clock) {
    for (size_t i = 0; i < stated->count; i++)
        if (stated->clocks[i].khz == clock.khz && stated->clocks[i].firmness == clock.firmness)
            return;
    if (clock.khz && stated->count < COUNT_OF(stated->clocks))
        stated->clocks[stated->count++] = clock;
}

static Buffer read_text(const char *path) {
    Buffer text = {0};
    Reader reader;
    Error ignored;
    if (!path_is_file(path) || !reader_open(&reader, path, false, &ignored))
        return text;
    for (Span lines; text.length < LARGEST_FILE && reader_block(&reader, &lines, &ignored) == READ_OK;)
        buffer_add(&text, lines.at, span_length(lines));
    reader_close(&reader);
    return text;
}

/* What follows a key and its = or >, in a line and outside its comment; or NULL. */
static const char *value_in(const char *line, const char *keys) {
    const char *end = line + strcspn(line, "#;'\n");
    for (int i = 0; keys && word_at(keys, i).s[0]; i++) {
        const Label key = word_at(keys, i);
        const size_t length = strlen(key.s);
        for (const char *at = line; at + length < end; at++) {
            const bool is_option = at >= line + 2 && at[-2] == '-' && at[-1] == 'D';
            if (!word_equals(at, length, key.s) || (at > line && is_in_name(at[-1]) && !is_option))
                continue;
            const char *sign = at + length + strspn(at + length, " \t:?");
            if (*sign == '=' || *sign == '>')
                return sign + 1 + strspn(sign + 1, " \t\"");
        }
    }
    return NULL;
}

/* Follows make's $(NAME) to its last assignment. NULL if there is none. */
static const char *resolve(const char *text, const char *value) {
    for (int i = 0; value && value[0] == '$' && value[1] && i < MOST_REFERENCES; i++) {
        const Label name = label_printf("%.*s", (int)strcspn(value + 2, ")}\n"), value + 2);
        value = NULL;
        for (const char *line = text; *line && name.s[0]; line = next_line(line)) {
            const bool starts = strncmp(line + strspn(line, " \t"), name.s, strlen(name.s)) == 0;
            value = starts && value_in(line, name.s) ? value_in(line, name.s) : value;
        }
    }
    return value;
}

static void take_mcu(Stated *stated, const char *value, Label where) {
    Label name = {""};
    for (size_t i = 0; value && is_in_name(value[i]) && i + 1 < sizeof name.s; i++)
        name.s[i] = lower(value[i]);
    for (size_t i = 0; i < COUNT_OF(boards) && !stated->mcu.s[0]; i++)
        if (word_index(name.s, strlen(name.s), boards[i].names) >= 0) {
            stated_add_clock(stated, (StatedClock){boards[i].khz, STATED_IF, where});
            name = label_printf("%s", boards[i].mcu);
        }
    if (!stated->mcu.s[0] && strncmp(name.s, "at", 2) == 0) {
        stated->mcu = name;
        stated->mcu_where = where;
    }
}

/* PlatformIO has a section for each environment, and builds each in a folder of that name. */
static Label section_of(const char *path, const char *program) {
    const char *built = strstr(program, ".pio/build/"), *name = built ? built + strlen(".pio/build/") : "";
    PlatformIo settings = {.section = {""}};
    Strings paths = {0};
    if (!built && strcmp(path_name(path), PLATFORMIO_FILE) == 0)
        platformio_read(&settings, strings_add(&paths, "%.*s", (int)(path_name(path) - path), path));
    platformio_free(&settings);
    strings_free(&paths);
    return label_printf("[%s%s%.*s]", built ? "env:" : "", settings.section.s, (int)strcspn(name, "/"), name);
}

static void read_project_file(Stated *stated, const char *path, const char *program) {
    const char *name = path_name(path);
    for (const ProjectFormat *format = formats; format < formats + COUNT_OF(formats); format++) {
        if (!(format->names && word_index(name, strlen(name), format->names) >= 0) &&
            !(format->suffixes && path_has_suffix(path, format->suffixes)))
            continue;
        Buffer file = read_text(path);
        const char *text = buffer_string(&file);
        const Label section = section_of(path, program);
        bool skips = false;
        for (const char *line = text; *line; line = next_line(line)) {
            skips = *line == '[' ? strncmp(line, "[env:", strlen("[env:")) == 0 &&
                                       strncmp(line, section.s, strlen(section.s)) != 0
                                 : skips;
            const char *clock = skips ? NULL : resolve(text, value_in(line, format->clock_keys)),
                       *mcu = skips ? NULL : resolve(text, value_in(line, format->mcu_keys));
            if (!clock && !mcu)
                continue;
            const Label where = label_printf("%.60s", name);
            stated_add_clock(stated, (StatedClock){clock ? khz_of(clock) : 0, STATED_BY_PROJECT, where});
            take_mcu(stated, mcu, where);
        }
        buffer_free(&file);
    }
}

/* A program may be built in a folder below its project's. So the search goes up to the first folder that has
 * sources, and one further if that is called src. */
void stated_read_project(Stated *stated, const char *program, bool with_sources) {
    char *folder = realpath(program, NULL), *whole = realpath(program, NULL);
    bool goes_up = folder && whole;
    for (int level = 0; level <= MOST_LEVELS && goes_up && strrchr(folder, '/'); level++) {
        Strings paths = {0}, settings = {0};
        *strrchr(folder, '/') = '\0';
        folder_list(folder, &paths);
        folder_list(strings_add(&settings, "%s/.settings", folder), &paths);
        for (size_t i = 0; i < paths.count; i++) {
            read_project_file(stated, paths.items[i], whole);
            goes_up &= strcmp(path_name(folder), "src") == 0 ||
                       !path_has_suffix(paths.items[i], CODE_SUFFIXES "|" SKETCH_SUFFIXES "|.asm|.bas");
        }
        for (size_t i = 0;
             with_sources && (stated->count || stated->mcu.s[0]) && i < MIN(paths.count, MOST_HEADERS); i++)
            if (path_has_suffix(paths.items[i], ".c|.cpp"))
                stated_read_source(stated, paths.items[i]);
        strings_free(&paths);
        strings_free(&settings);
    }
    free(folder);
    free(whole);
}

/* A condition does not count if it guards the whole header. That is a first `#ifndef` of another name. */
static void read_defines(Stated *stated, const Source *source) {
    int depth = 0;
    bool is_first = path_has_suffix(source->path, HEADER_SUFFIXES);
    unsigned number = 1;
    for (const char *line = buffer_string(&source->code); *line; line = next_line(line), number++) {
        const char *at = line + strspn(line, " \t");
        if (*at != '#')
            continue;
        const char *word = at + 1 + strspn(at + 1, " \t"), *name = word + strcspn(word, " \t\n");
        name += strspn(name, " \t");
        const bool names_clock =
            strncmp(name, "F_CPU", strlen("F_CPU")) == 0 && !is_in_name(name[strlen("F_CPU")]);
        if (strncmp(word, "if", strlen("if")) == 0)
            depth += !(is_first && strncmp(word, "ifndef", strlen("ifndef")) == 0 && !names_clock);
        else if (strncmp(word, "endif", strlen("endif")) == 0)
            depth--;
        else if (strncmp(word, "define", strlen("define")) == 0 && names_clock)
            stated_add_clock(stated,
                             (StatedClock){khz_of(name + strlen("F_CPU")),
                                           depth > 0 ? STATED_IF : STATED_IN_SOURCE,
                                           label_printf("%.60s:%u", path_name(source->path), number)});
        is_first = false;
    }
}

void stated_read_source(Stated *stated, const char *path) {
    Strings paths = {0};
    strings_add(&paths, "%s", path);
    for (size_t i = 0; i < MIN(paths.count, MOST_HEADERS); i++) {
        Source source = source_read(paths.items[i]);
        read_defines(stated, &source);
        for (Span name = {0}; source_next_include(&source, &name);) {
            Buffer header = {0};
            buffer_printf(&header, "%.*s%.*s", (int)(path_name(source.path) - source.path), source.path,
                          (int)span_length(name), name.at);
            if (path_is_file(header.data) && !strings_have(&paths, header.data))
                strings_add(&paths, "%s", header.data);
            buffer_free(&header);
        }
        source_free(&source);
    }
    strings_free(&paths);
}
