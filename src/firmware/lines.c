#include "firmware/lines.h"

#include "base/path.h"
#include "base/words.h"
#include "firmware/owner.h"

#include <dwarf.h>
#include <elfutils/libdw.h>
#include <stdlib.h>
#include <sys/stat.h>

#define WORD_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"
enum { BUCKETS = 1024, MOST_SITES = 8192, MOST_SCOPES = 32, LONGEST_CHAIN = 60, LARGEST_SOURCE = 1 << 20 };

typedef struct SiteEntry {
    struct SiteEntry *next;
    Calls calls;
    CallSite *site;
    bool has_sent;
} SiteEntry;

typedef struct Source {
    struct Source *next;
    Buffer path, text;
    Owner owner;
} Source;

struct Lines {
    const Image *image;
    const char *staged, *folder;
    Buffer main_path; /* of the file that has setup() or main() */
    Frame main_frame;
    Dwarf *dwarf;
    Source *sources;
    Strings names;
    SiteEntry *entries[BUCKETS];
    size_t site_count;
};

void lines_close(Lines *lines) {
    if (!lines)
        return;
    for (size_t i = 0; i < BUCKETS; i++)
        for (SiteEntry *entry = lines->entries[i], *next; entry; entry = next) {
            next = entry->next;
            free(entry->site);
            free(entry);
        }
    for (Source *source = lines->sources, *next; source; source = next) {
        next = source->next;
        buffer_free(&source->path);
        buffer_free(&source->text);
        free(source);
    }
    strings_free(&lines->names);
    buffer_free(&lines->main_path);
    dwarf_end(lines->dwarf);
    free(lines);
}

static void read_source(Source *source) {
    struct stat info;
    Reader reader;
    Error ignored;
    if (stat(source->path.data, &info) != 0 || !S_ISREG(info.st_mode) || info.st_size > LARGEST_SOURCE ||
        !reader_open(&reader, source->path.data, false, &ignored))
        return;
    for (Span text;
         source->text.length < LARGEST_SOURCE && reader_block(&reader, &text, &ignored) == READ_OK;)
        buffer_add(&source->text, text.at, span_length(text));
    reader_close(&reader);
}

static void classify(const Lines *lines, Source *source) {
    source->owner = owner_of(source->path.data, buffer_string(&lines->main_path), lines->image->is_arduino);
    if (source->owner == OWNER_USER)
        read_source(source);
}

static Buffer full_path(const Lines *lines, Dwarf_Die *unit, const char *file) {
    Dwarf_Attribute attribute;
    const char *folder = dwarf_formstring(dwarf_attr(unit, DW_AT_comp_dir, &attribute));
    Buffer path = {0};
    if (lines->staged && strncmp(file, lines->staged, strlen(lines->staged)) == 0)
        buffer_printf(&path, "%s%s", lines->folder, file + strlen(lines->staged));
    else if (folder && *file != '/' && !strchr(file, ':'))
        buffer_printf(&path, "%s/%s", folder, file);
    else
        buffer_printf(&path, "%s", file);
    return path;
}

static const Source *find_source(Lines *lines, Dwarf_Die *unit, const char *file) {
    Buffer path = full_path(lines, unit, file);
    Source *source = lines->sources;
    while (source && strcmp(source->path.data, path.data) != 0)
        source = source->next;
    if (source) {
        buffer_free(&path);
        return source;
    }
    source = mem_zeroed(sizeof *source);
    *source = (Source){.next = lines->sources, .path = path};
    classify(lines, source);
    return lines->sources = source;
}

static const char *file_at(Dwarf_Die *unit, size_t index) {
    Dwarf_Files *files;
    size_t count;
    return dwarf_getsrcfiles(unit, &files, &count) == 0 && index < count
               ? dwarf_filesrc(files, index, NULL, NULL)
               : NULL;
}

static bool next_unit(Lines *lines, Dwarf_CU **cursor, Dwarf_Die *unit) {
    return lines->dwarf && dwarf_get_units(lines->dwarf, *cursor, cursor, NULL, NULL, unit, NULL) == 0 &&
           unit->addr;
}

/* Among the functions of a unit and of its namespaces. */
static bool find_definition(Dwarf_Die *unit, const char *name, Dwarf_Die *found) {
    Dwarf_Die path[MOST_SCOPES];
    for (int depth = dwarf_child(unit, &path[0]) == 0 ? 0 : -1; depth >= 0;) {
        *found = path[depth];
        const char *its = dwarf_tag(found) == DW_TAG_subprogram ? dwarf_diename(found) : NULL;
        if (its && strcmp(its, name) == 0 && !dwarf_hasattr(found, DW_AT_declaration))
            return true;
        if (dwarf_tag(found) == DW_TAG_namespace && depth + 1 < MOST_SCOPES &&
            dwarf_child(found, &path[depth + 1]) == 0)
            depth++;
        else
            while (depth >= 0 && dwarf_siblingof(&path[depth], &path[depth]) != 0)
                depth--;
    }
    return false;
}

static Frame frame_of_definition(Lines *lines, Dwarf_Die *unit, Dwarf_Die *function) {
    const char *file = dwarf_decl_file(function);
    const Source *source = file ? find_source(lines, unit, file) : NULL;
    int line = 0;
    if (!source || dwarf_decl_line(function, &line) != 0 || line <= 0)
        return (Frame){.function = NULL};
    return (Frame){dwarf_diename(function), path_name(source->path.data), source->text.data,
                   .line = (uint32_t)line};
}

static bool find_function(Lines *lines, const char *name, Dwarf_Die *unit, Dwarf_Die *function) {
    for (Dwarf_CU *cursor = NULL; next_unit(lines, &cursor, unit);)
        if (find_definition(unit, name, function))
            return true;
    return false;
}

static void find_main(Lines *lines) {
    Dwarf_Die unit, function;
    if (!find_function(lines, lines->image->is_arduino ? "setup" : "main", &unit, &function) ||
        !dwarf_decl_file(&function))
        return;
    lines->main_path = full_path(lines, &unit, dwarf_decl_file(&function));
    lines->main_frame = frame_of_definition(lines, &unit, &function);
}

Lines *lines_open(const Image *image, const char *staged, const char *folder) {
    Lines *lines = mem_zeroed(sizeof *lines);
    lines->image = image;
    lines->staged = staged;
    lines->folder = folder;
    lines->dwarf = image->elf ? dwarf_begin_elf(image->elf, DWARF_C_READ, NULL) : NULL;
    find_main(lines);
    return lines;
}

bool lines_are_known(Lines *lines) {
    Dwarf_Die unit;
    for (Dwarf_CU *cursor = NULL; next_unit(lines, &cursor, &unit);) {
        Dwarf_Line *line = NULL;
        Dwarf_Lines *table;
        size_t count = 0;
        if (dwarf_getsrclines(&unit, &table, &count) == 0 && count &&
            dwarf_srclang(&unit) != DW_LANG_Mips_Assembler)
            line = dwarf_onesrcline(table, 0);
        if (line)
            return true;
    }
    return false;
}

/* Adds the function that holds the address, and then those inlined in it. Dropped functions are left at 0. */
static void find_scopes(Dwarf_Die *unit, uint32_t address, Buffer *scopes) {
    Dwarf_Die path[MOST_SCOPES];
    int depth = dwarf_child(unit, &path[0]) == 0 ? 0 : -1;
    for (int floor = 0; depth >= floor;) {
        Dwarf_Die *die = &path[depth];
        Dwarf_Addr low = 1;
        const int tag = dwarf_tag(die);
        const bool is_function = tag == DW_TAG_subprogram || tag == DW_TAG_inlined_subroutine;
        const bool holds =
            is_function && dwarf_haspc(die, address) == 1 && (dwarf_lowpc(die, &low) != 0 || low);
        if (holds) {
            buffer_add(scopes, die, sizeof *die);
            floor = depth + 1;
        }
        if ((holds || tag == DW_TAG_namespace || tag == DW_TAG_lexical_block) && depth + 1 < MOST_SCOPES &&
            dwarf_child(die, die + 1) == 0)
            depth++;
        else
            while (depth >= floor && dwarf_siblingof(&path[depth], &path[depth]) != 0)
                depth--;
    }
}

static Dwarf_Word number_of(Dwarf_Die *die, unsigned name) {
    Dwarf_Attribute attribute;
    Dwarf_Word number = 0;
    dwarf_formudata(dwarf_attr(die, name, &attribute), &number);
    return number;
}

/* _ZN13LiquidCrystal4sendEhh is send; a suffix such as .constprop.3 goes too. */
static const char *plain_name(Lines *lines, const char *symbol) {
    size_t length = strcspn(symbol, ".");
    const char *at = symbol[0] == '_' && symbol[1] == 'Z' ? symbol + 2 + strspn(symbol + 2, "NLK") : "";
    while (is_digit(*at)) {
        char *name;
        length = strtoul(at, &name, 10);
        length = MIN(length, strlen(name));
        symbol = name;
        at = name + length;
    }
    return strings_add(&lines->names, "%.*s", (int)length, symbol);
}

static const char *symbol_at(Lines *lines, uint32_t address) {
    const char *name = image_function_at(lines->image, address);
    return name ? plain_name(lines, name) : NULL;
}

/* Adds the frames at one address, the innermost first. */
static void add_frames(Lines *lines, uint32_t address, Buffer *frames, size_t *first_in_library) {
    Buffer scopes = {0};
    Dwarf_Die unit;
    for (Dwarf_CU *cursor = NULL; !scopes.length && next_unit(lines, &cursor, &unit);)
        find_scopes(&unit, address, &scopes);
    Dwarf_Line *row = scopes.length ? dwarf_getsrc_die(&unit, address) : NULL;
    const char *file = row ? dwarf_linesrc(row, NULL, NULL) : NULL;
    int line = 0;
    if (row)
        dwarf_lineno(row, &line);
    if (!scopes.length)
        buffer_add(frames, &(Frame){.function = symbol_at(lines, address), .address = address},
                   sizeof(Frame));
    for (size_t i = BUFFER_COUNT(&scopes, Dwarf_Die); i--;) {
        Dwarf_Die *scope = BUFFER_ITEMS(&scopes, Dwarf_Die) + i;
        const Source *source = file ? find_source(lines, &unit, file) : NULL;
        if (source && source->owner == OWNER_LIBRARY)
            *first_in_library = MIN(*first_in_library, BUFFER_COUNT(frames, Frame));
        const Frame frame = {dwarf_diename(scope),
                             source ? path_name(source->path.data) : NULL,
                             source ? source->text.data : NULL,
                             (uint32_t)line,
                             address,
                             .is_own = source && source->owner == OWNER_USER};
        buffer_add(frames, &frame, sizeof frame);
        file = file_at(&unit, number_of(scope, DW_AT_call_file));
        line = (int)number_of(scope, DW_AT_call_line);
    }
    buffer_free(&scopes);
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
    for (const Frame *frame = site->frames; frame < site->frames + site->count; frame++) {
        if (site->place &&
            (frame->was_interrupted || first_in_library < (size_t)(site->place - site->frames)))
            break;
        if (has_own ? !frame->is_own : !is_named_own(frame))
            continue;
        const Frame *inner = site->listed;
        const bool same_file = inner && inner->file && inner->file == frame->file;
        /* Of a chain that is too long, the two ends say most. */
        if (site->place && strlen(site->chain.s) > LONGEST_CHAIN)
            site->chain = label_printf("%.24s < ... < %s", frame_label(site->place).s, frame_label(frame).s);
        else if (!same_file || inner->line != frame->line)
            site->chain =
                label_printf("%s%s%s", site->chain.s, inner ? " < " : "",
                             same_file ? label_printf("%u", (unsigned)frame->line).s : frame_label(frame).s);
        site->place = site->place ? site->place : frame;
        site->listed = frame;
    }
}

/* What a line calls a method on: "lcd." in `lcd.print("a")`. */
static Label object_of(const Frame *frame, const char *method) {
    const Span line = frame_source_line(frame, frame->line);
    for (const char *at = line.at; method && at && at < line.end; at++) {
        const size_t length = strspn(at, WORD_CHARACTERS), mark = at[length] == '.'                    ? 1
                                                                  : strncmp(at + length, "->", 2) == 0 ? 2
                                                                                                       : 0;
        if (length && length < 24 && mark && strncmp(at + length + mark, method, strlen(method)) == 0)
            return label_printf("%.*s", (int)(length + mark), at);
        at += length;
    }
    return (Label){""};
}

/* Nearly every Arduino library for these modules has LiquidCrystal's calls. */
static void note_library(const Lines *lines, CallSite *site) {
    site->library_call = site->place - 1;
    site->through_lcd_library = lines->image->is_arduino;
    site->object = object_of(site->place, site->library_call->function);
}

static CallSite *make_site(Lines *lines, const Calls *calls) {
    Buffer frames = {0};
    size_t first_in_library = SIZE_MAX;
    for (size_t i = 0; i < calls->count; i++) {
        const size_t first = BUFFER_COUNT(&frames, Frame);
        add_frames(lines, calls->addresses[i] & ~(uint32_t)CALL_WAS_INTERRUPTED, &frames, &first_in_library);
        for (size_t added = first; added < BUFFER_COUNT(&frames, Frame); added++)
            BUFFER_ITEMS(&frames, Frame)[added].depth = (unsigned)(calls->count - 1 - i);
        if (frames.data)
            BUFFER_ITEMS(&frames, Frame)[first].was_interrupted = calls->addresses[i] & CALL_WAS_INTERRUPTED;
    }
    CallSite *site = mem_zeroed(sizeof *site + frames.length);
    site->count = BUFFER_COUNT(&frames, Frame);
    memcpy(site->frames, buffer_string(&frames), frames.length);
    buffer_free(&frames);
    /* The start-up code that calls main has no name. */
    while (site->count > 1 && lines->image->elf && !site->frames[site->count - 1].function)
        site->count--;
    choose_places(site, first_in_library);
    if (site->place && first_in_library < (size_t)(site->place - site->frames))
        note_library(lines, site);
    return site;
}

static SiteEntry *entry_for(Lines *lines, const Calls *calls) {
    uint32_t hash = 0;
    for (size_t i = 0; i < calls->count; i++)
        hash = hash * 31 + calls->addresses[i];
    SiteEntry **bucket = &lines->entries[hash / 2 % BUCKETS];
    for (SiteEntry *entry = *bucket; entry; entry = entry->next)
        if (entry->calls.count == calls->count &&
            memcmp(entry->calls.addresses, calls->addresses, calls->count * sizeof(uint32_t)) == 0)
            return entry;
    if (lines->site_count == MOST_SITES)
        return NULL;
    SiteEntry *entry = mem_zeroed(sizeof *entry);
    *entry = (SiteEntry){*bucket, *calls, make_site(lines, calls), false};
    lines->site_count++;
    return *bucket = entry;
}

const CallSite *lines_site(Lines *lines, const Calls *calls) {
    const SiteEntry *entry = entry_for(lines, calls);
    return entry ? entry->site : NULL;
}

const CallSite *lines_sender(Lines *lines, const Calls *calls) {
    SiteEntry *entry = entry_for(lines, calls);
    if (entry)
        entry->has_sent = true;
    return entry ? entry->site : NULL;
}

bool lines_find_file(Lines *lines, const char *name, Frame *frame) {
    Dwarf_Die unit;
    for (Dwarf_CU *cursor = NULL; next_unit(lines, &cursor, &unit);)
        for (size_t i = 0; file_at(&unit, i); i++)
            if (strcmp(path_name(file_at(&unit, i)), name) == 0) {
                const Source *source = find_source(lines, &unit, file_at(&unit, i));
                *frame = (Frame){.file = path_name(source->path.data), .text = source->text.data};
                return true;
            }
    return false;
}

bool lines_find_function(Lines *lines, const char *name, Frame *frame) {
    Dwarf_Die unit, function;
    const bool is_defined = find_function(lines, name, &unit, &function);
    *frame = is_defined ? frame_of_definition(lines, &unit, &function) : (Frame){.function = NULL};
    return is_defined || image_has_function(lines->image, name);
}

const Frame *lines_main_frame(const Lines *lines) {
    return &lines->main_frame;
}

bool lines_have_sent(const Lines *lines, const char *name, uint32_t line) {
    for (size_t i = 0; i < BUCKETS; i++)
        for (const SiteEntry *entry = lines->entries[i]; entry; entry = entry->next)
            if (entry->has_sent && site_find(entry->site, name, line))
                return true;
    return lines->site_count == MOST_SITES;
}
