/* A Python program's files, and the sites in them.
 *
 * The text of a site has rows, whose fields have tabs between them. The first row has what the place calls
 * its driver, and that driver's words. Each further row is a call, the innermost first: its role, its line,
 * its file, its function, and the name and the arguments of the call that the line makes. */
#include "python/program.h"

#include "base/path.h"

#include <stdlib.h>

enum { MOST_SITES = 8192, LARGEST_FILE = 1 << 21, LONGEST_OBJECT = 26 };
enum { ROLE_IN_CHAIN = 'c', ROLE_OWN = 'o', ROLE_LIBRARY = 'l' }; /* any other is a stand-in's */
enum { FIELD_ROLE, FIELD_LINE, FIELD_FILE, FIELD_FUNCTION, FIELD_CALLEE, FIELD_ARGUMENTS };

typedef struct {
    char *text;
    Calls calls;
} PythonSite;

static const char *next_row(const char *row) {
    const char *end = strchr(row, '\n');
    return end ? end + 1 : "";
}

static Span field(const char *row, int index) {
    for (; index && row[strcspn(row, "\t\n")] == '\t'; index--)
        row += strcspn(row, "\t") + 1;
    return (Span){row, index ? row : row + strcspn(row, "\t\n")};
}

static uint32_t number_in(Span digits) {
    return (uint32_t)strtoul(digits.at, NULL, 10);
}

static PythonFile *file_at(PythonProgram *program, Span path) {
    PythonFile **link = &program->files;
    while (*link && !span_equals(span_of((*link)->path), path))
        link = &(*link)->next;
    if (!*link) {
        *link = mem_zeroed(sizeof **link);
        (*link)->path = mem_string(path.at, span_length(path));
    }
    return *link;
}

const PythonFile *python_read_file(PythonProgram *program, const char *path, Error *error) {
    PythonFile *file = file_at(program, span_of(path));
    Reader reader;
    Span line;
    ReadStatus status;
    if (file->is_read || !reader_open(&reader, path, false, error))
        return file->is_read ? file : NULL;
    while ((status = reader_line(&reader, &line, error)) == READ_OK && file->text.length <= LARGEST_FILE) {
        buffer_add(&file->text, line.at, span_length(line));
        buffer_add_byte(&file->text, '\n');
    }
    if (status == READ_OK) {
        fail_with(error, "the file is larger than the limit of 2 MiB for Python.");
        reader_blame(&reader, 0, error);
    }
    reader_close(&reader);
    file->is_read = status == READ_END;
    if (!file->is_read)
        buffer_free(&file->text);
    return file->is_read ? file : NULL;
}

void python_take_outline(PythonProgram *program, const char *text) {
    PythonFile *file = file_at(program, (Span){text, text + strcspn(text, "\n")});
    if (!file->outline.length)
        buffer_printf(&file->outline, "%s", next_row(text));
}

uint32_t python_take_site(PythonProgram *program, const char *text) {
    const size_t count = BUFFER_COUNT(&program->sites, PythonSite);
    for (size_t i = count; i; i--)
        if (strcmp(BUFFER_ITEMS(&program->sites, PythonSite)[i - 1].text, text) == 0)
            return (uint32_t)i;
    if (count == MOST_SITES)
        return 0;
    PythonSite site = {mem_string(text, strlen(text)), {.ways = {(uint32_t)count + 1}}};
    for (const char *row = next_row(text); *row && site.calls.count < MOST_CALLS; row = next_row(row)) {
        uint32_t hash = 0;
        for (const char *at = row; *at && *at != '\n'; at++)
            hash = hash * 31 + (uint8_t)*at;
        site.calls.addresses[site.calls.count++] = 2 * hash;
    }
    buffer_add(&program->sites, &site, sizeof site);
    return (uint32_t)count + 1;
}

void python_site_calls(const PythonProgram *program, uint32_t site, Calls *calls) {
    calls->count = 0;
    if (site)
        *calls = BUFFER_ITEMS(&program->sites, PythonSite)[site - 1].calls;
}

/* It lasts as long as the program. */
static const char *keep(PythonProgram *program, Span text) {
    for (size_t i = 0; i < program->strings.count; i++)
        if (span_equals(span_of(program->strings.items[i]), text))
            return program->strings.items[i];
    return strings_add(&program->strings, "%.*s", (int)span_length(text), text.at);
}

static Frame frame_in(const PythonFile *file, uint32_t line, const char *function) {
    return (Frame){function, path_name(file->path), file->is_read ? buffer_string(&file->text) : NULL, line,
                   .is_own = true};
}

CallSite *python_make_site(Target *target, const Calls *calls) {
    PythonProgram *program = python_program(target);
    if (!calls->count)
        return NULL;
    const char *text = BUFFER_ITEMS(&program->sites, PythonSite)[calls->ways[0] - 1].text, *row = text;
    CallSite *site = mem_zeroed(sizeof *site + calls->count * sizeof(Frame));
    for (bool is_after_library = false; site->count < calls->count; site->count++) {
        Frame *frame = &site->frames[site->count];
        row = next_row(row);
        *frame = frame_in(file_at(program, field(row, FIELD_FILE)), number_in(field(row, FIELD_LINE)),
                          keep(program, field(row, FIELD_FUNCTION)));
        frame->address = calls->addresses[site->count];
        frame->depth = (unsigned)(calls->count - 1 - site->count);
        frame->is_own = *row == ROLE_OWN || *row == ROLE_IN_CHAIN;
        if (span_length(field(row, FIELD_CALLEE))) {
            frame->callee = field(row, FIELD_CALLEE);
            frame->arguments = field(row, FIELD_ARGUMENTS);
        }
        if (*row == ROLE_IN_CHAIN && !site->place && is_after_library)
            site->library_call = frame - 1;
        if (*row == ROLE_IN_CHAIN)
            site_add_to_chain(site, frame);
        is_after_library = *row == ROLE_LIBRARY;
    }
    site->through_lcd_library = site->library_call && span_length(field(text, 1));
    site->library_words = site->through_lcd_library ? keep(program, field(text, 1)) : NULL;
    if (span_length(field(text, 0)) <= LONGEST_OBJECT)
        site->object = label_printf("%.*s", (int)span_length(field(text, 0)), text);
    return site;
}

static const PythonFile *file_named(const PythonProgram *program, const char *name) {
    const PythonFile *file = program->files;
    while (file && !(file->is_read && strcmp(path_name(file->path), name) == 0))
        file = file->next;
    return file;
}

bool python_find_place(Target *target, const char *name, bool is_file, Frame *frame) {
    PythonProgram *program = python_program(target);
    const PythonFile *file = is_file ? file_named(program, name) : NULL;
    *frame = file ? frame_in(file, 0, NULL) : (Frame){.file = NULL};
    for (const PythonFile *each = program->files; each && !is_file && !frame->file; each = each->next)
        for (const char *row = buffer_string(&each->outline); *row && !frame->file; row = next_row(row))
            if (*name && span_equals(field(row, 1), span_of(name)))
                *frame = frame_in(each, number_in(field(row, 0)), keep(program, field(row, 1)));
    return frame->file;
}

uint32_t python_next_with_code(Target *target, const char *name, uint32_t line, Label *function) {
    const PythonFile *file = file_named(python_program(target), name);
    uint32_t best = 0;
    *function = (Label){""};
    for (const char *row = file ? buffer_string(&file->outline) : ""; *row; row = next_row(row)) {
        const uint32_t number = number_in(field(row, 0));
        if (number < line || (best && number >= best))
            continue;
        best = number;
        *function = label_printf("%.*s", (int)span_length(field(row, 1)), field(row, 1).at);
    }
    return best;
}

void python_list_functions(Target *target, Strings *names) {
    for (const PythonFile *file = python_program(target)->files; file; file = file->next)
        for (const char *row = buffer_string(&file->outline); *row; row = next_row(row)) {
            const Label name = label_printf("%.*s", (int)span_length(field(row, 1)), field(row, 1).at);
            if (name.s[0] && name.s[0] != '_' && !strings_have(names, name.s))
                strings_add(names, "%s", name.s);
        }
}

void python_free_source(PythonProgram *program) {
    for (PythonFile *file = program->files, *next; file; file = next) {
        next = file->next;
        free(file->path);
        buffer_free(&file->text);
        buffer_free(&file->outline);
        free(file);
    }
    for (size_t i = 0; i < BUFFER_COUNT(&program->sites, PythonSite); i++)
        free(BUFFER_ITEMS(&program->sites, PythonSite)[i].text);
    buffer_free(&program->sites);
    strings_free(&program->strings);
}
