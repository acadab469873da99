#include "firmware/lines.h"

#include "base/words.h"

#include <dwarf.h>
#include <elfutils/libdw.h>
#include <gelf.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { BUCKETS = 1024, MOST_SITES = 8192, MOST_SCOPES = 32, LONGEST_CHAIN = 60, LARGEST_SOURCE = 1 << 20 };

typedef struct Known {
    struct Known *next;
    Calls calls;
    Site *site;
} Known;

typedef struct Source {
    struct Source *next;
    Buffer path, text;
    bool is_own, is_library; /* the second of one that does not come with the board's core */
} Source;

struct Lines {
    Elf *elf;
    Dwarf *dwarf;
    Source *sources;
    Buffer names; /* of char *, to be freed */
    Known *known[BUCKETS];
    size_t site_count;
};

Lines *lines_open(Elf *elf) {
    Lines *lines = mem_zeroed(sizeof *lines);
    lines->elf = elf;
    lines->dwarf = elf ? dwarf_begin_elf(elf, DWARF_C_READ, NULL) : NULL;
    return lines;
}

void lines_close(Lines *lines) {
    if (!lines)
        return;
    for (size_t i = 0; i < BUCKETS; i++)
        for (Known *known = lines->known[i], *next; known; known = next) {
            next = known->next;
            free(known->site);
            free(known);
        }
    for (Source *source = lines->sources, *next; source; source = next) {
        next = source->next;
        buffer_free(&source->path);
        buffer_free(&source->text);
        free(source);
    }
    for (size_t i = 0; i < BUFFER_COUNT(&lines->names, char *); i++)
        free(BUFFER_ITEMS(&lines->names, char *)[i]);
    buffer_free(&lines->names);
    dwarf_end(lines->dwarf);
    free(lines);
}

/* The file may have been built on Windows. */
static const char *base_name(const char *path) {
    const char *name = path + strlen(path);
    while (name > path && name[-1] != '/' && name[-1] != '\\')
        name--;
    return name;
}

static bool is_under(const char *path, const char *folders) {
    for (size_t length; *path; path += length + 1) {
        length = strcspn(path, "/\\");
        if (!path[length])
            break;
        if (word_index(path, length, folders) >= 0)
            return true;
    }
    return false;
}

/* An Arduino library has one of these beside its sources, or a folder above them. */
static bool has_library_files(const char *path) {
    static const char *const marks[] = {"library.properties", "../library.properties", "library.json",
                                        "keywords.txt"};
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(marks) && !found; i++) {
        Buffer mark = {0};
        struct stat info;
        buffer_printf(&mark, "%.*s%s", (int)(base_name(path) - path), path, marks[i]);
        found = stat(mark.data, &info) == 0;
        buffer_free(&mark);
    }
    return found;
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

static void classify(Source *source) {
    const char *path = source->path.data, *name = base_name(path), *dot = strrchr(name, '.');
    const bool is_sketch = dot && word_index(dot, strlen(dot), ".ino|.pde") >= 0;
    const bool is_system = is_under(path, "cores|variants|Wire|SPI|libgcc|avr-libc") ||
                           strstr(path, "avr/include") || strstr(path, "/usr/lib/") == path;
    source->is_library = !is_sketch && !is_system &&
                         (is_under(path, "libraries|libdeps") || strstr(name, "LiquidCrystal") == name ||
                          has_library_files(path));
    source->is_own = is_sketch || (!is_system && !source->is_library);
    if (source->is_own)
        read_source(source);
}

static const Source *find_source(Lines *lines, Dwarf_Die *unit, const char *file) {
    Dwarf_Attribute attribute;
    const char *folder = dwarf_formstring(dwarf_attr(unit, DW_AT_comp_dir, &attribute));
    const bool is_relative = folder && *file != '/' && !strchr(file, ':');
    Buffer path = {0};
    buffer_printf(&path, "%s%s%s", is_relative ? folder : "", is_relative ? "/" : "", file);
    Source *source = lines->sources;
    while (source && strcmp(source->path.data, path.data) != 0)
        source = source->next;
    if (source) {
        buffer_free(&path);
        return source;
    }
    source = mem_zeroed(sizeof *source);
    *source = (Source){.next = lines->sources, .path = path};
    classify(source);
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
    char *copy = mem_string(symbol, length);
    buffer_add(&lines->names, &copy, sizeof copy);
    return copy;
}

static const char *symbol_at(Lines *lines, uint32_t address) {
    for (Elf_Scn *section = NULL; lines->elf && (section = elf_nextscn(lines->elf, section));) {
        GElf_Shdr header;
        GElf_Sym symbol;
        Elf_Data *data = gelf_getshdr(section, &header) && header.sh_type == SHT_SYMTAB
                             ? elf_getdata(section, NULL)
                             : NULL;
        for (int i = 0; data && gelf_getsym(data, i, &symbol); i++) {
            const char *name =
                GELF_ST_TYPE(symbol.st_info) == STT_FUNC && address - symbol.st_value < symbol.st_size
                    ? elf_strptr(lines->elf, header.sh_link, symbol.st_name)
                    : NULL;
            if (name)
                return plain_name(lines, name);
        }
    }
    return NULL;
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
        if (source && source->is_library)
            *first_in_library = MIN(*first_in_library, BUFFER_COUNT(frames, Frame));
        const Frame frame = {dwarf_diename(scope),
                             source ? base_name(source->path.data) : NULL,
                             source ? source->text.data : NULL,
                             (uint32_t)line,
                             address,
                             .is_own = source && source->is_own};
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
static void choose_places(Site *site, size_t first_in_library) {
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

static Site *make_site(Lines *lines, const Calls *calls) {
    Buffer frames = {0};
    size_t first_in_library = SIZE_MAX;
    for (size_t i = 0; i < calls->count; i++) {
        const size_t first = BUFFER_COUNT(&frames, Frame);
        add_frames(lines, calls->addresses[i] & ~(uint32_t)CALL_WAS_INTERRUPTED, &frames, &first_in_library);
        if (frames.data)
            BUFFER_ITEMS(&frames, Frame)[first].was_interrupted = calls->addresses[i] & CALL_WAS_INTERRUPTED;
    }
    Site *site = mem_zeroed(sizeof *site + frames.length);
    site->count = BUFFER_COUNT(&frames, Frame);
    memcpy(site->frames, buffer_string(&frames), frames.length);
    buffer_free(&frames);
    /* The start-up code that calls main has no name. */
    while (site->count > 1 && lines->elf && !site->frames[site->count - 1].function)
        site->count--;
    choose_places(site, first_in_library);
    return site;
}

const Site *lines_site(Lines *lines, const Calls *calls) {
    uint32_t hash = 0;
    for (size_t i = 0; i < calls->count; i++)
        hash = hash * 31 + calls->addresses[i];
    Known **bucket = &lines->known[hash / 2 % BUCKETS];
    for (const Known *known = *bucket; known; known = known->next)
        if (known->calls.count == calls->count &&
            memcmp(known->calls.addresses, calls->addresses, calls->count * sizeof(uint32_t)) == 0)
            return known->site;
    if (lines->site_count == MOST_SITES)
        return NULL;
    Known *known = mem_zeroed(sizeof *known);
    *known = (Known){*bucket, *calls, make_site(lines, calls)};
    lines->site_count++;
    *bucket = known;
    return known->site;
}
