#include "symbols/code_map.h"

#include "base/path.h"
#include "base/words.h"
#include "mcu/flow.h"

#include <dwarf.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { LARGEST_SOURCE = 1 << 20, MOST_SCOPES = 1 << 16 };

Dwarf_Die *die_walk(const CodeMap *map, DieWalk *walk, bool descends) {
    Dwarf_Die *path = walk->path;
    if (walk->cursor && (descends || !walk->depth) && walk->depth + 1 < COUNT_OF(walk->path) &&
        dwarf_child(&path[walk->depth], &path[walk->depth + 1]) == 0)
        return &path[++walk->depth];
    for (; walk->depth; walk->depth--)
        if (dwarf_siblingof(&path[walk->depth], &path[walk->depth]) == 0)
            return &path[walk->depth];
    return map->dwarf &&
                   dwarf_get_units(map->dwarf, walk->cursor, &walk->cursor, NULL, NULL, path, NULL) == 0 &&
                   path->addr
               ? path
               : NULL;
}

int64_t die_number(Dwarf_Die *die, unsigned name, int64_t otherwise) {
    Dwarf_Attribute attribute;
    Dwarf_Word number;
    return dwarf_formudata(dwarf_attr_integrate(die, name, &attribute), &number) == 0 ? (int64_t)number
                                                                                      : otherwise;
}

Span code_plain_name(const char *symbol) {
    Span name = {symbol, symbol + strcspn(symbol, ".")};
    const char *at = symbol[0] == '_' && symbol[1] == 'Z' ? symbol + 2 + strspn(symbol + 2, "NLK") : "";
    while (is_digit(*at)) {
        char *start;
        const size_t length = strtoul(at, &start, 10);
        name = (Span){start, start + MIN(length, strlen(start))};
        at = name.end;
    }
    return name;
}

static const char *plain_name(CodeMap *map, const char *symbol) {
    const Span name = code_plain_name(symbol ? symbol : "");
    if (!symbol || span_length(name) == strlen(symbol))
        return symbol;
    for (size_t i = 0; i < map->names.count; i++)
        if (span_equals(name, span_of(map->names.items[i])))
            return map->names.items[i];
    return strings_add(&map->names, "%.*s", (int)span_length(name), name.at);
}

static void read_source(SourceFile *file) {
    struct stat info;
    Reader reader;
    Error ignored;
    if (stat(file->path.data, &info) != 0 || !S_ISREG(info.st_mode) || info.st_size > LARGEST_SOURCE ||
        !reader_open(&reader, file->path.data, false, &ignored))
        return;
    for (Span text; file->text.length < LARGEST_SOURCE && reader_block(&reader, &text, &ignored) == READ_OK;)
        buffer_add(&file->text, text.at, span_length(text));
    reader_close(&reader);
    file->outline = outline_read(buffer_string(&file->text));
}

static Buffer full_path(const CodeMap *map, Dwarf_Die *unit, const char *file) {
    Dwarf_Attribute attribute;
    const char *folder = dwarf_formstring(dwarf_attr(unit, DW_AT_comp_dir, &attribute));
    Buffer path = {0};
    if (map->staged && strncmp(file, map->staged, strlen(map->staged)) == 0)
        buffer_printf(&path, "%s%s", map->folder, file + strlen(map->staged));
    else if (folder && *file != '/' && !strchr(file, ':'))
        buffer_printf(&path, "%s/%s", folder, file);
    else
        buffer_printf(&path, "%s", file);
    return path;
}

static SourceFile *find_source(CodeMap *map, Dwarf_Die *unit, const char *name) {
    if (!name)
        return NULL;
    Buffer path = full_path(map, unit, name);
    SourceFile *file = map->files;
    while (file && strcmp(file->path.data, path.data) != 0)
        file = file->next;
    if (file) {
        buffer_free(&path);
        return file;
    }
    file = mem_zeroed(sizeof *file);
    *file =
        (SourceFile){map->files, path, path_name(path.data),
                     .owner = owner_of(path.data, buffer_string(&map->main_path), map->image->is_arduino)};
    if (file->owner == OWNER_USER)
        read_source(file);
    return map->files = file;
}

static const char *file_at(Dwarf_Die *unit, size_t index) {
    Dwarf_Files *files;
    size_t count;
    return dwarf_getsrcfiles(unit, &files, &count) == 0 && index < count
               ? dwarf_filesrc(files, index, NULL, NULL)
               : NULL;
}

CodeLine code_map_declaration(CodeMap *map, Dwarf_Die *die) {
    Dwarf_Die unit;
    const int64_t line = die_number(die, DW_AT_decl_line, 0);
    const bool is_known = line > 0 && dwarf_diecu(die, &unit, NULL, NULL);
    return (CodeLine){plain_name(map, dwarf_diename(die)),
                      is_known ? find_source(map, &unit, dwarf_decl_file(die)) : NULL, (uint32_t)line};
}

static Dwarf_Die *next_definition(const CodeMap *map, DieWalk *walk) {
    Dwarf_Die *die = walk->cursor ? &walk->path[walk->depth] : NULL;
    do
        die = die_walk(map, walk, die && dwarf_tag(die) == DW_TAG_namespace);
    while (die && (dwarf_tag(die) != DW_TAG_subprogram || dwarf_hasattr(die, DW_AT_declaration)));
    return die;
}

static Dwarf_Die *find_definition(const CodeMap *map, const char *name, DieWalk *walk) {
    Dwarf_Die *die;
    while ((die = next_definition(map, walk)) &&
           !(dwarf_diename(die) && span_equals(code_plain_name(dwarf_diename(die)), span_of(name))))
        continue;
    return die;
}

/* The user's own comes before a library's of the same name. */
bool code_map_find_function(CodeMap *map, const char *name, CodeLine *definition) {
    DieWalk walk = {.depth = 0};
    *definition = (CodeLine){.line = 0};
    for (Dwarf_Die *die; !code_line_is_own(*definition) && (die = find_definition(map, name, &walk));)
        *definition = code_map_declaration(map, die);
    return definition->function;
}

const SourceFile *code_map_find_file(const CodeMap *map, const char *name) {
    const SourceFile *found = NULL;
    for (const SourceFile *file = map->files; file; file = file->next)
        if (strcmp(file->name, name) == 0 && (!found || file->owner == OWNER_USER))
            found = file;
    return found;
}

static void note_code(SourceFile *file, uint32_t line) {
    while (file && file->has_code.length <= line && line <= file->text.length)
        buffer_add_byte(&file->has_code, false);
    if (file && file->has_code.data && line < file->has_code.length)
        file->has_code.data[line] = true;
}

bool source_has_code(const SourceFile *file, uint32_t first, uint32_t last) {
    const size_t end = MIN(file->has_code.length, (size_t)last + 1);
    return first < end && memchr(file->has_code.data + first, true, end - first);
}

bool source_is_compiled(const SourceFile *file, const OutlineCall *call) {
    const OutlineRegion *region =
        call->region ? BUFFER_ITEMS(&file->outline.regions, OutlineRegion) + call->region - 1 : NULL;
    return !region || source_has_code(file, region->line, region->last_line);
}

static void cover(CodeMap *map, Scope *scope) {
    Dwarf_Addr base, start, end;
    for (ptrdiff_t at = 0; (at = dwarf_ranges(&scope->die, at, &base, &start, &end)) > 0;) {
        end = MIN(end, 2 * map->word_count);
        for (Dwarf_Addr address = start; address < end; address += 2)
            map->words[address / 2].scope = scope;
        if (start < end) {
            scope->start = MIN(scope->start, (uint32_t)start);
            scope->end = MAX(scope->end, (uint32_t)end);
        }
    }
}

static Scope *add_scope(CodeMap *map, DieWalk *walk, const Scope *outer) {
    Dwarf_Die *die = &walk->path[walk->depth], *unit = walk->path;
    Scope *scope = mem_zeroed(sizeof *scope);
    *scope = (Scope){outer,
                     *die,
                     *unit,
                     .is_block = outer && dwarf_tag(die) == DW_TAG_lexical_block,
                     .start = UINT32_MAX,
                     .next = map->scopes};
    scope->function = outer && scope->is_block ? outer->function : plain_name(map, dwarf_diename(die));
    if (outer && !scope->is_block) {
        SourceFile *file = find_source(map, unit, file_at(unit, (size_t)die_number(die, DW_AT_call_file, 0)));
        scope->called_from = (CodeLine){outer->function, file, (uint32_t)die_number(die, DW_AT_call_line, 0)};
        note_code(file, scope->called_from.line);
    }
    cover(map, scope);
    return map->scopes = scope;
}

/* The linker leaves the functions that it drops at address 0. Returns the size of the largest. */
static uint32_t read_scopes(CodeMap *map) {
    DieWalk walk = {.depth = 0};
    const Scope *scopes[COUNT_OF(walk.path)] = {NULL};
    Dwarf_Addr largest_dropped = 0, low, high;
    size_t count = 0;
    bool descends = true;
    for (Dwarf_Die *die; count < MOST_SCOPES && (die = die_walk(map, &walk, descends));) {
        const int tag = dwarf_tag(die);
        const Scope *outer = walk.depth ? scopes[walk.depth - 1] : NULL;
        const bool is_function =
            tag == DW_TAG_subprogram && dwarf_lowpc(die, &low) == 0 && dwarf_highpc(die, &high) == 0;
        const bool is_inner = outer && (tag == DW_TAG_inlined_subroutine || tag == DW_TAG_lexical_block);
        if (is_function && !low)
            largest_dropped = MAX(largest_dropped, high);
        scopes[walk.depth] =
            (is_function && low) || is_inner ? add_scope(map, &walk, is_inner ? outer : NULL) : NULL;
        count += scopes[walk.depth] != NULL;
        descends = scopes[walk.depth] || tag == DW_TAG_namespace;
    }
    return (uint32_t)largest_dropped;
}

/* The rows of a dropped function lie over the real code at low addresses. */
static bool is_of_other_function(const CodeWord *word, const SourceFile *file, uint32_t line) {
    const OutlineFunction *function = outline_function_at(&file->outline, line);
    return function && word->scope->function && !span_equals(function->name, span_of(word->scope->function));
}

/* gcc folds equal functions into one, and may then copy that code back into each. The DWARF gives such a
 * clone no addresses, and only the row of its first line. Its symbol says where it ends. A lone jump is left
 * to marks.c. */
static void add_clone(CodeMap *map, Dwarf_Die *unit, const SourceFile *file, uint32_t line,
                      uint32_t address) {
    const OutlineFunction *function = file ? outline_function_at(&file->outline, line) : NULL;
    if (!function || function->line != line || flow_at(map->image, address).kind == FLOW_JUMP)
        return;
    for (SymbolCursor at = {.index = 0}; image_next_symbol(map->image, &at);) {
        if (!at.symbol.is_function || at.symbol.address != address ||
            !span_equals(code_plain_name(at.symbol.name), function->name))
            continue;
        DieWalk walk = {.depth = 0};
        const char *name = plain_name(map, at.symbol.name);
        const Dwarf_Die *die = find_definition(map, name, &walk);
        if (!die)
            return;
        Scope *scope = mem_zeroed(sizeof *scope);
        *scope = (Scope){.die = *die,
                         .unit = *unit,
                         .function = name,
                         .is_clone = true,
                         .start = address,
                         .end = (uint32_t)MIN((size_t)address + at.symbol.size, 2 * map->word_count),
                         .next = map->scopes};
        for (uint32_t each = scope->start; each < scope->end; each += 2)
            map->words[each / 2].scope = scope;
        map->scopes = scope;
        return;
    }
}

static void read_rows(CodeMap *map, Dwarf_Die *unit, uint32_t largest_dropped) {
    Dwarf_Lines *table;
    size_t count = 0;
    const char *last_name = NULL;
    SourceFile *file = NULL;
    if (dwarf_getsrclines(unit, &table, &count) != 0)
        return;
    map->has_lines |= count && dwarf_srclang(unit) != DW_LANG_Mips_Assembler;
    for (size_t i = 0; i < count; i++) {
        Dwarf_Line *row = dwarf_onesrcline(table, i);
        const char *name = dwarf_linesrc(row, NULL, NULL);
        Dwarf_Addr address;
        bool ends;
        int line;
        if (!name || dwarf_lineaddr(row, &address) != 0 || dwarf_lineno(row, &line) != 0 ||
            dwarf_lineendsequence(row, &ends) != 0 || ends || address / 2 >= map->word_count)
            continue;
        CodeWord *word = &map->words[address / 2];
        file = name == last_name ? file : find_source(map, unit, name);
        last_name = name;
        if (!word->scope)
            add_clone(map, unit, file, (uint32_t)line, (uint32_t)address);
        if (!word->scope || word->scope->unit.addr != unit->addr)
            continue;
        if (address <= largest_dropped && is_of_other_function(word, file, (uint32_t)line))
            continue;
        *word = (CodeWord){word->scope, file, (uint32_t)line, true};
        note_code(file, word->line);
    }
}

static void inherit_lines(CodeMap *map) {
    for (CodeWord *word = map->words + 1; word < map->words + map->word_count; word++)
        if (word->scope && !word->starts_row &&
            scope_outermost(word[-1].scope) == scope_outermost(word->scope))
            *word = (CodeWord){word->scope, word[-1].file, word[-1].line, false};
}

void code_map_open(CodeMap *map, const Image *image, const char *staged, const char *folder) {
    *map =
        (CodeMap){image, staged, folder, image->elf ? dwarf_begin_elf(image->elf, DWARF_C_READ, NULL) : NULL,
                  .word_count = image->flash.length / 2};
    map->words = mem_zeroed((map->word_count + 1) * sizeof *map->words);
    DieWalk walk = {.depth = 0};
    Dwarf_Die *die = find_definition(map, image->is_arduino ? "setup" : "main", &walk);
    if (die && dwarf_decl_file(die))
        map->main_path = full_path(map, walk.path, dwarf_decl_file(die));
    const uint32_t largest_dropped = read_scopes(map);
    for (walk = (DieWalk){.depth = 0}; (die = die_walk(map, &walk, false));) {
        if (walk.depth)
            continue;
        read_rows(map, die, largest_dropped);
        for (size_t i = 1; file_at(die, i); i++)
            find_source(map, die, file_at(die, i));
    }
    inherit_lines(map);
}

void code_map_close(CodeMap *map) {
    for (SourceFile *file = map->files, *next; file; file = next) {
        next = file->next;
        buffer_free(&file->path);
        buffer_free(&file->text);
        buffer_free(&file->has_code);
        outline_free(&file->outline);
        free(file);
    }
    for (Scope *scope = map->scopes, *next; scope; scope = next) {
        next = scope->next;
        free(scope);
    }
    free(map->words);
    strings_free(&map->names);
    buffer_free(&map->main_path);
    dwarf_end(map->dwarf);
}

const CodeWord *code_map_word(const CodeMap *map, uint32_t address) {
    return &map->words[MIN(address / 2, map->word_count)];
}

CodeChain code_map_chain(const CodeMap *map, uint32_t address) {
    const CodeWord *word = code_map_word(map, address);
    CodeChain chain = {.count = 0};
    CodeLine line = {word->scope ? word->scope->function : NULL, word->file, word->line};
    for (const Scope *scope = word->scope; scope; scope = scope->outer) {
        /* Of too many, the outer ones are kept, since they are the user's. */
        chain.count -= chain.count == MOST_INLINED;
        chain.scopes[chain.count] = scope;
        chain.lines[chain.count++] = line;
        scope = scope_function(scope);
        line = scope->called_from;
    }
    return chain;
}

const char *code_map_function_name(CodeMap *map, uint32_t address) {
    const Scope *scope = scope_outermost(code_map_word(map, address)->scope);
    return scope && scope->function ? scope->function
                                    : plain_name(map, image_function_at(map->image, address));
}
