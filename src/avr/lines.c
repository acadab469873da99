#include "avr/lines.h"

#include "base/words.h"
#include "symbols/arrivals.h"
#include "symbols/library_calls.h"
#include "symbols/merges.h"
#include "symbols/misuse.h"
#include "symbols/variables.h"

#include <stdlib.h>

enum { LONGEST_OBJECT = 26 };

struct Lines {
    CodeMap map;
    Effects effects;
    uint8_t *marks;
    const Build *build;
    LibraryCalls *libraries;
    Buffer globals; /* as Viewpoint.known */
    Buffer blocks;  /* of pointers to what the sites point to */
    Strings call_lists;
};

void lines_close(Lines *lines) {
    if (!lines)
        return;
    for (size_t i = 0; i < BUFFER_COUNT(&lines->blocks, void *); i++)
        free(BUFFER_ITEMS(&lines->blocks, void *)[i]);
    buffer_free(&lines->blocks);
    buffer_free(&lines->globals);
    strings_free(&lines->call_lists);
    library_calls_free(lines->libraries);
    free(lines->marks);
    effects_free(&lines->effects);
    code_map_close(&lines->map);
    free(lines);
}

/* Until lines_close(). */
static void *keep(Lines *lines, void *block) {
    buffer_add(&lines->blocks, (const void *)&block, sizeof block);
    return block;
}

static Frame frame_at(CodeLine line) {
    return (Frame){line.function, line.file ? line.file->name : NULL, line.file ? line.file->text.data : NULL,
                   line.line, .is_own = code_line_is_own(line)};
}

Lines *lines_open(const Image *image, const Build *build) {
    Lines *lines = mem_zeroed(sizeof *lines);
    code_map_open(&lines->map, image, build ? build->staged.data : NULL, build ? build->folder.path : NULL);
    lines->effects = effects_find(&lines->map);
    lines->marks = merges_mark(&lines->effects);
    lines->build = build;
    return lines;
}

bool lines_are_known(const Lines *lines) {
    return lines->map.has_lines;
}

const CodeMap *lines_map(const Lines *lines) {
    return &lines->map;
}

const uint8_t *lines_marks(const Lines *lines) {
    return lines->marks;
}

Viewpoint lines_viewpoint(Lines *lines) {
    return (Viewpoint){&lines->map, .known = &lines->globals};
}

/* A site's frames as they are being found, the innermost first. */
typedef struct {
    Buffer frames;
    Buffer files; /* of each, as pointers */
} Stack;

static void read_call(Lines *lines, const SourceFile *file, const Buffer *frames, Frame *frame) {
    const size_t count = BUFFER_COUNT(frames, Frame);
    const Frame *inner = count ? BUFFER_ITEMS(frames, Frame) + count - 1 : NULL;
    const OutlineCall *call = inner ? outline_call_of(&file->outline, frame->line, inner->function) : NULL;
    const OutlineLoop *loop = outline_loop_at(&file->outline, frame->line);
    Viewpoint view = lines_viewpoint(lines);
    view.scope = frame->scope;
    view.is_quiet = true;
    frame->is_in_counted_loop = loop && !loop->is_forever;
    if (!call || frame->was_interrupted)
        return;
    frame->callee = call->name;
    frame->arguments = call->arguments;
    /* Of several calls with one name on a line, it is not known which this is. */
    for (const OutlineCall *other = call; (other = outline_call_at(&file->outline, frame->line, other));)
        if (span_equals(other->name, call->name))
            frame->arguments = (Span){NULL, NULL};
    if (!frame->arguments.at)
        return;
    frame->misuse = misuse_find(&view, call->arguments, BUFFER_ITEMS(frames, Frame), count);
    misuse_note_text(&view, frame);
}

static void add_frames(Lines *lines, const Calls *calls, size_t index, Stack *stack) {
    const uint32_t address = calls->addresses[index] & ~(uint32_t)CALL_WAS_INTERRUPTED;
    TrueChain found;
    merges_resolve(&lines->effects, address, calls->ways[index], &found);
    if (!found.chain.count)
        found.chain = (CodeChain){1, {{.function = code_map_function_name(&lines->map, address)}}, {NULL}};
    for (size_t level = 0; level < found.chain.count; level++) {
        const SourceFile *file = found.chain.lines[level].file;
        Frame frame = frame_at(found.chain.lines[level]);
        frame.address = address;
        frame.depth = (unsigned)(calls->count - 1 - index);
        frame.was_interrupted = !level && calls->addresses[index] & CALL_WAS_INTERRUPTED;
        frame.scope = found.chain.scopes[level];
        frame.other_count = found.other_count[level];
        if (frame.other_count)
            frame.other_lines =
                keep(lines, mem_copy(found.others[level], frame.other_count * sizeof(uint32_t)));
        if (frame.text)
            read_call(lines, file, &stack->frames, &frame);
        buffer_add(&stack->frames, &frame, sizeof frame);
        buffer_add(&stack->files, (const void *)&file, sizeof(const SourceFile *));
    }
}

/* With no lines, a function counts as the user's unless it is one of these. */
static bool is_named_own(const Frame *frame) {
    const char *name = frame->function;
    return name && !frame->file &&
           word_index(name, strlen(name), "digitalWrite|pinMode|delay|micros|twi_writeTo|endTransmission") <
               0;
}

/* What an interrupt broke into is no part of the chain, unless the interrupt is not the user's. */
static void choose_places(CallSite *site, size_t first_in_library) {
    bool has_own = false;
    for (size_t i = 0; i < site->count; i++)
        has_own |= site->frames[i].is_own;
    for (Frame *frame = site->frames; frame < site->frames + site->count; frame++) {
        if (site->place &&
            (frame->was_interrupted || first_in_library < (size_t)(site->place - site->frames)))
            break;
        if (has_own ? !frame->is_own : !is_named_own(frame))
            continue;
        site_add_to_chain(site, frame);
    }
}

static bool is_in_library(const SourceFile *file) {
    return file && file->owner == OWNER_LIBRARY;
}

static void note_object(Lines *lines, CallSite *site, const SourceFile *file) {
    const OutlineCall *call =
        outline_call_of(&file->outline, site->place->line, site->library_call->function);
    if (!call || !span_length(call->object) || span_length(call->object) > LONGEST_OBJECT)
        return;
    site->object = label_printf("%.*s", (int)span_length(call->object), call->object.at);
    site->object_line = frame_at(variables_definition(&lines->map, code_first(call->object.at).span));
}

/* The library is the outermost that the user's line leads into. One that only moves pins has none of these
 * calls. */
static void note_library(Lines *lines, CallSite *site, const SourceFile *const *files, size_t innermost) {
    const size_t place = (size_t)(site->place - site->frames);
    size_t outermost = place - 1;
    Buffer calls = {0};
    while (!is_in_library(files[outermost]))
        outermost--;
    for (size_t base = innermost; base <= outermost; base++)
        if (is_in_library(files[base]) && (base == outermost || files[base] != files[base + 1]))
            library_calls_add(&lines->libraries, lines->build, files[outermost], files[base], &calls);
    buffer_add_byte(&calls, '|');
    site->library_call = site->place - 1;
    site->library_calls = "";
    for (size_t i = 0; i < lines->call_lists.count; i++)
        site->library_calls = strcmp(lines->call_lists.items[i], calls.data) == 0 ? lines->call_lists.items[i]
                                                                                  : site->library_calls;
    if (!*site->library_calls)
        site->library_calls = strings_add(&lines->call_lists, "%s", calls.data);
    site->through_lcd_library =
        lines->map.image->is_arduino &&
        (site_library_has(site, span_of("clear")) || site_library_has(site, span_of("setCursor")));
    if (files[place])
        note_object(lines, site, files[place]);
    buffer_free(&calls);
}

CallSite *lines_make_site(Lines *lines, const Calls *calls) {
    Stack stack = {{0}, {0}};
    for (size_t i = 0; i < calls->count; i++)
        add_frames(lines, calls, i, &stack);
    const SourceFile *const *files = BUFFER_ITEMS(&stack.files, const SourceFile *);
    CallSite *site = mem_zeroed(sizeof *site + stack.frames.length);
    size_t first_in_library = 0;
    site->count = BUFFER_COUNT(&stack.frames, Frame);
    memcpy(site->frames, buffer_string(&stack.frames), stack.frames.length);
    while (first_in_library < site->count && !is_in_library(files[first_in_library]))
        first_in_library++;
    /* The start-up code that calls main has no name. */
    while (site->count > 1 && lines->map.image->elf && !site->frames[site->count - 1].function)
        site->count--;
    choose_places(site, first_in_library);
    if (site->place && first_in_library < (size_t)(site->place - site->frames))
        note_library(lines, site, files, first_in_library);
    buffer_free(&stack.frames);
    buffer_free(&stack.files);
    return site;
}

bool lines_find_file(Lines *lines, const char *name, Frame *frame) {
    const SourceFile *file = code_map_find_file(&lines->map, name);
    *frame = frame_at((CodeLine){.file = file});
    return file;
}

bool lines_find_function(Lines *lines, const char *name, Frame *frame) {
    CodeLine definition;
    const bool is_defined = code_map_find_function(&lines->map, name, &definition);
    *frame = frame_at(definition.file ? definition : (CodeLine){.file = NULL});
    return is_defined || image_has_function(lines->map.image, name);
}

uint32_t lines_next_with_code(Lines *lines, const char *name, uint32_t line, Label *function) {
    const SourceFile *file = code_map_find_file(&lines->map, name);
    const OutlineFunction *starting = NULL;
    line = file && file->text.length ? arrivals_next_line(file, line, &starting) : line;
    *function = label_printf("%.*s", starting ? (int)span_length(starting->name) : 0,
                             starting ? starting->name.at : "");
    return line;
}
