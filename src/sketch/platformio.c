#include "sketch/platformio.h"

#include "base/words.h"
#include "sketch/source.h"

enum { MOST_REFERENCES = 4 };

/* A value goes on over the indented lines below its key. It has no start if the section lacks the key. */
static Span find_value(const char *text, Span section, Span key) {
    bool is_inside = false;
    for (const char *line = text; *line; line = next_line(line)) {
        const char *end = line + strcspn(line, " \t=\r\n"), *sign = end + strspn(end, " \t");
        if (*line == '[')
            is_inside = span_equals((Span){line + 1, line + strcspn(line, "]\n")}, section);
        if (!is_inside || *sign != '=' ||
            !word_equals(line, (size_t)(end - line), label_printf("%.*s", (int)span_length(key), key.at).s))
            continue;
        for (end = next_line(line); *end && strchr(" \t\r\n;#", *end);)
            end = next_line(end);
        return (Span){MIN(sign + 1 + strspn(sign + 1, " \t\r\n"), end), end};
    }
    return (Span){NULL, NULL};
}

/* What an environment leaves out, it gets from the section [env]. */
static Span find_setting(const char *text, Span environment, const char *key) {
    const Span own = find_value(text, environment, span_of(key));
    return own.at ? own : find_value(text, span_of("env"), span_of(key));
}

/* Takes one word as a shell would. Returns what follows it. */
static const char *take_word(Span text, Buffer *word) {
    const char *at = text.at;
    for (char quote = 0; at < text.end && *at != '\n' && (quote || !strchr(" \t\r", *at)); at++) {
        if (*at == quote || (!quote && (*at == '"' || *at == '\''))) {
            quote = (char)(quote ? 0 : *at);
            continue;
        }
        at += *at == '\\' && quote != '\'' && at + 1 < text.end;
        buffer_add(word, at, 1);
    }
    return at;
}

static void take_flag(PlatformIo *settings, const char *project, const char *flag) {
    const char *after_root = span_find(span_of(flag), "$PROJECT_DIR/"),
               *path = after_root ? after_root : flag + 2;
    const bool is_folder = flag[1] == 'I', is_relative = is_folder && *path != '/';
    const char *value = is_folder ? strings_add(&settings->include_folders, "%s%s%s",
                                                is_relative ? project : "", is_relative ? "/" : "", path)
                                  : flag + 2;
    buffer_add(&settings->flags, flag, 2);
    for (; *value; value++)
        buffer_printf(&settings->flags, "\\%c", *value);
    buffer_add_byte(&settings->flags, '\n');
}

static void take_flags(PlatformIo *settings, const char *project, const char *text, Span flags, int depth) {
    Buffer word = {0};
    for (const char *at = flags.at; at && at < flags.end; at += at < flags.end && strchr(" \t\r\n", *at)) {
        if (strncmp(at, "${", 2) == 0 && depth < MOST_REFERENCES) {
            const char *dot = at + strcspn(at, ".\n"), *key = dot + (*dot == '.');
            take_flags(settings, project, text,
                       find_value(text, (Span){at + 2, dot}, (Span){key, key + strcspn(key, "}\n")}),
                       depth + 1);
        }
        at = *at == ';' || *at == '#' ? next_line(at) : take_word((Span){at, flags.end}, &word);
        const bool is_wanted =
            word.length >= 2 && word.data[0] == '-' && (word.data[1] == 'D' || word.data[1] == 'I');
        if (is_wanted && word.length > 2)
            take_flag(settings, project, word.data);
        /* An option's value may be the next word. */
        if (!is_wanted || word.length > 2)
            buffer_truncate(&word, 0);
    }
    buffer_free(&word);
}

void platformio_read(PlatformIo *settings, const char *project) {
    Strings paths = {0};
    Source file = source_read(strings_add(&paths, "%s/" PLATFORMIO_FILE, project));
    const char *text = buffer_string(&file.text);
    for (char *at = file.text.data; at && (at = strchr(at, '\r')); at++)
        *at = at[1] == '\n' ? '\r' : '\n';
    const Span defaults = find_value(text, span_of("platformio"), span_of("default_envs"));
    Span chosen = {NULL, NULL};
    for (const char *line = text; *line; line = next_line(line)) {
        if (strncmp(line, "[env:", strlen("[env:")) != 0)
            continue;
        const Span environment = {line + 1, line + strcspn(line, "]\n")};
        const Span platform = find_setting(text, environment, "platform");
        const bool is_avr = !platform.at || span_find(platform, "atmelavr");
        const bool is_default =
            defaults.at && span_equals((Span){line + strlen("[env:"), environment.end},
                                       (Span){defaults.at, defaults.at + strcspn(defaults.at, ", ;\r\n")});
        if (chosen.at && !(is_avr && (settings->other_platform.s[0] || is_default)))
            continue;
        chosen = environment;
        settings->other_platform =
            is_avr ? (Label){""} : label_printf("%.*s", (int)strcspn(platform.at, " @;\r\n"), platform.at);
    }
    strings_add(&settings->include_folders, "%s/include", project);
    if (chosen.at) {
        settings->section = label_printf("%.*s", (int)span_length(chosen), chosen.at);
        take_flags(settings, project, text, find_setting(text, chosen, "build_flags"), 0);
    }
    source_free(&file);
    strings_free(&paths);
}

void platformio_free(PlatformIo *settings) {
    buffer_free(&settings->flags);
    strings_free(&settings->include_folders);
}

bool platformio_is_in(const char *folder) {
    return folder_has_file(folder, PLATFORMIO_FILE);
}

bool platformio_find_main(const char *project, Strings *found) {
    Strings paths = {0}, files = {0}, mains = {0};
    folder_list_files(strings_add(&paths, "%s/src", project), SKETCH_SUFFIXES "|.cpp", 0, &files);
    for (size_t i = 0; i < files.count; i++)
        if (source_file_defines(files.items[i], "setup"))
            strings_add(&mains, "%s", files.items[i]);
    const bool is_found = mains.count == 1;
    if (is_found)
        strings_add(found, "%s", mains.items[0]);
    strings_free(&paths);
    strings_free(&files);
    strings_free(&mains);
    return is_found;
}
