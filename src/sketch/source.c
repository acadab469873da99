#include "sketch/source.h"

#include "base/words.h"

#include <stdlib.h>

#define LARGEST_SOURCE ((size_t)64 << 20)

static void read_text(const char *path, Buffer *text) {
    Reader reader;
    Error ignored;
    Span span;
    if (!path_is_file(path) || !reader_open(&reader, path, false, &ignored))
        return;
    const bool is_wide = reader_peek_raw(&reader, &span, &ignored) == READ_OK && span_length(span) >= 2 &&
                         (memcmp(span.at, "\xFF\xFE", 2) == 0 || memcmp(span.at, "\xFE\xFF", 2) == 0 ||
                          !span.at[0] || !span.at[1]);
    while (is_wide && text->length < LARGEST_SOURCE && reader_block(&reader, &span, &ignored) == READ_OK)
        buffer_add(text, span.at, span_length(span));
    if (!is_wide)
        reader_rest(&reader, text, LARGEST_SOURCE, &ignored);
    reader_close(&reader);
    if (strncmp(buffer_string(text), "\xEF\xBB\xBF", 3) == 0)
        buffer_drop_front(text, 3);
}

size_t source_blank_length(const char *at) {
    if (at[0] == '/' && at[1] == '/')
        return strcspn(at, "\r\n");
    if (at[0] == '/' && at[1] == '*')
        return strstr(at + 2, "*/") ? (size_t)(strstr(at + 2, "*/") + 2 - at) : strlen(at);
    if (*at != '"' && *at != '\'')
        return 0;
    size_t length = 1;
    while (at[length] && at[length] != *at && at[length] != '\n')
        length += at[length] == '\\' && at[length + 1] ? 2 : 1;
    return length + (at[length] == *at);
}

Source source_read(const char *path) {
    Source source = {.path = mem_string(path, strlen(path))};
    read_text(path, &source.text);
    buffer_add(&source.code, buffer_string(&source.text), source.text.length);
    for (char *at = source.code.data; at && *at;) {
        const size_t length = source_blank_length(at);
        for (size_t i = 0; i < length; i++)
            at[i] = at[i] == '\n' ? '\n' : ' ';
        at += MAX(length, 1);
    }
    return source;
}

void source_free(Source *source) {
    free(source->path);
    buffer_free(&source->text);
    buffer_free(&source->code);
}

/* What follows the next #include from `from` on, in the text; or NULL. */
static const char *find_include(const Source *source, const char *from) {
    const char *code = buffer_string(&source->code), *text = buffer_string(&source->text);
    for (const char *at = code + (from ? from - text : 0); (at = strchr(at, '#'));) {
        at += 1 + strspn(at + 1, " \t");
        if (strncmp(at, "include", strlen("include")) == 0) {
            const char *after = text + (at - code) + strlen("include");
            return after + strspn(after, " \t");
        }
    }
    return NULL;
}

bool source_next_include(const Source *source, Span *name) {
    for (const char *open = name->end; (open = find_include(source, open));)
        if (*open == '"' || *open == '<') {
            *name = (Span){open + 1, open + 1 + strcspn(open + 1, "\">\r\n")};
            return true;
        }
    return false;
}

bool source_includes_by_macro(const Source *source) {
    const char *at = find_include(source, NULL);
    while (at && !is_in_name(*at))
        at = find_include(source, at);
    return at;
}

static const char *skip_space(const char *at) {
    return at + strspn(at, " \t\r\n");
}

/* Past the bracket that closes the one here. */
static const char *skip_brackets(const char *at) {
    int depth = 0;
    do
        depth += (*at == '(' || *at == '{' || *at == '[') - (*at == ')' || *at == '}' || *at == ']');
    while (*++at && depth > 0);
    return at;
}

static const char *skip_directive(const char *at) {
    while (*at && (*at != '\n' || at[-1] == '\\' || (at[-1] == '\r' && at[-2] == '\\')))
        at++;
    return at;
}

void source_list_definitions(const Source *source, Strings *names) {
    bool only_declares = false;
    for (const char *at = buffer_string(&source->code); *(at = skip_space(at));) {
        const char *word = at;
        if (!is_in_name(*at)) {
            only_declares &= *at != ';' && *at != '{';
            at = *at == '#' ? skip_directive(at) : strchr("({[", *at) ? skip_brackets(at) : at + 1;
            continue;
        }
        while (is_in_name(*at))
            at++;
        const int length = (int)(at - word);
        const char *next = skip_space(at);
        only_declares |= word_index(word, (size_t)length, "extern|typedef|using") >= 0;
        const bool is_function = *next == '(' && *skip_space(skip_brackets(next)) == '{';
        if (is_function || (*next && strchr("=[;,", *next) && !only_declares && !is_digit(*word)))
            strings_add(names, "%.*s", length, word);
    }
}

bool source_mentions(const Source *source, const char *name) {
    const char *code = buffer_string(&source->code);
    for (const char *at = code; (at = strstr(at, name)); at++)
        if ((at == code || !is_in_name(at[-1])) && !is_in_name(at[strlen(name)]))
            return true;
    return false;
}

bool source_file_defines(const char *path, const char *name) {
    Source source = source_read(path);
    Strings names = {0};
    source_list_definitions(&source, &names);
    const bool found = strings_have(&names, name);
    strings_free(&names);
    source_free(&source);
    return found;
}
