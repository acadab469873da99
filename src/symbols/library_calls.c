#include "symbols/library_calls.h"

#include "sketch/stage.h"

#include <stdlib.h>

struct LibraryCalls {
    LibraryCalls *next;
    Buffer folder, calls;
    Strings classes, bases;
};

enum { MOST_HEADERS = 64 };

static void read_header(LibraryCalls *library, const char *text) {
    CodeToken before = code_first(text);
    for (CodeToken token = code_next(before); token.kind != CODE_END;
         before = token, token = code_next(token)) {
        const Label name = label_printf("%.*s", (int)MIN(span_length(token.span), 60), token.span.at);
        if (token.kind != CODE_NAME)
            continue;
        if (code_is(before, "public class struct"))
            strings_add(code_is(before, "public") ? &library->bases : &library->classes, "%s", name.s);
        else if ((before.kind == CODE_NAME || code_is(before, "* &")) && !code_is(before, "return else") &&
                 code_is(code_next(token), "("))
            buffer_printf(&library->calls, "|%s", name.s);
    }
}

/* The folder that a sketch was built from is gone by now, or is another sketch's. */
static const Library *staged_library(const Build *build, const char *path) {
    for (size_t i = 0; build && i < BUFFER_COUNT(&build->libraries, Library); i++)
        if (strstr(path, stage_library_name(&BUFFER_ITEMS(&build->libraries, Library)[i]).s))
            return &BUFFER_ITEMS(&build->libraries, Library)[i];
    return NULL;
}

static void read_library(LibraryCalls *library, const Build *build, const SourceFile *file) {
    const Library *staged = staged_library(build, file->path.data);
    Strings headers = {0};
    if (!staged || staged->folder)
        folder_list_files(staged ? staged->folder : library->folder.data, HEADER_SUFFIXES, staged ? 2 : 0,
                          &headers);
    for (size_t i = 0; i < MIN(headers.count, MOST_HEADERS); i++) {
        Source source = source_read(headers.items[i]);
        read_header(library, buffer_string(&source.text));
        source_free(&source);
    }
    /* If its files are not on this machine, a library is known only by the name of one that has a stand-in.
     */
    const Label name =
        staged ? staged->name : label_printf("%.*s", (int)strcspn(file->name, "."), file->name);
    const int namesake = staged ? build->namesake : EVERY_NAMESAKE;
    for (const BundledFile *part = NULL;
         !headers.count && (part = stand_in_next_file(name.s, namesake, part));)
        if (strcmp(part->suffix, ".h") == 0)
            read_header(library, part->text);
    if (strings_have(&library->bases, "Print") || strings_have(&library->bases, "Stream"))
        buffer_printf(&library->calls, "|print|println|write");
    strings_free(&headers);
}

static const LibraryCalls *find_library(LibraryCalls **known, const Build *build, const SourceFile *file) {
    const Span folder = {file->path.data, file->name};
    LibraryCalls *library = *known;
    while (library && !span_equals(folder, span_of(buffer_string(&library->folder))))
        library = library->next;
    if (library)
        return library;
    library = mem_zeroed(sizeof *library);
    library->next = *known;
    buffer_add(&library->folder, folder.at, span_length(folder));
    read_library(library, build, file);
    return *known = library;
}

void library_calls_add(LibraryCalls **known, const Build *build, const SourceFile *file,
                       const SourceFile *base, Buffer *calls) {
    const LibraryCalls *outer = find_library(known, build, file),
                       *inner = base ? find_library(known, build, base) : outer;
    bool inherits = false;
    for (size_t i = 0; inner != outer && i < outer->bases.count; i++)
        inherits |= strings_have(&inner->classes, outer->bases.items[i]);
    buffer_printf(calls, "%s%s", buffer_string(&outer->calls), inherits ? buffer_string(&inner->calls) : "");
}

void library_calls_free(LibraryCalls *known) {
    for (LibraryCalls *next; known; known = next) {
        next = known->next;
        buffer_free(&known->folder);
        buffer_free(&known->calls);
        strings_free(&known->classes);
        strings_free(&known->bases);
        free(known);
    }
}
