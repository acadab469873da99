#include "symbols/merges.h"

#include "mcu/flow.h"

enum { LONGEST_PATH = 600 };

/* The instructions from a branch's end to an effect, which is the last. */
typedef struct {
    size_t count;
    uint32_t addresses[LONGEST_PATH];
} Path;

static void add_other(TrueChain *result, size_t level, uint32_t line) {
    size_t *count = &result->other_count[level];
    for (size_t i = 0; i < *count; i++)
        if (result->others[level][i] == line)
            return;
    if (line != result->chain.lines[level].line && *count < MOST_OTHER_LINES)
        result->others[level][(*count)++] = line;
}

static bool find_path(const Effects *all, uint32_t way, uint32_t address, Path *path) {
    for (path->count = 0; way && path->count < LONGEST_PATH;) {
        const Flow flow = flow_at(all->map->image, way);
        path->addresses[path->count++] = way;
        if (way == address)
            return true;
        way = flow.kind == FLOW_JUMP ? flow.target : flow.kind <= FLOW_CALL ? flow.next : 0;
    }
    return false;
}

/* How many effects like this level's the path has from `from` on, before its last. */
static size_t count_alike(const Effects *all, const Path *path, size_t from, const Effect *effect,
                          size_t level) {
    const uint64_t key = effect_key(effect->callee, effect->chain.lines, level);
    size_t count = 0;
    Effect other;
    for (size_t i = from; i + 1 < path->count; i++)
        count += effect_at(all, path->addresses[i], &other) && other.chain.count > level &&
                 effect_key(other.callee, other.chain.lines, level) == key;
    return count;
}

/* The call like `own` that comes after `skipped` others, in the run of the source that has a line. */
static const OutlineCall *call_in_run(const CodeLine *line, const OutlineCall *own, size_t skipped) {
    const OutlineCall *call, *first = NULL;
    for (size_t i = 0;
         line->file && (call = outline_call(&line->file->outline, i)) && call->run_line <= line->line; i++) {
        if (call->callee != own->callee || call->last_line < line->line ||
            (first && call->run != first->run) || !source_is_compiled(line->file, call))
            continue;
        first = first ? first : call;
        if (!skipped--)
            return call;
    }
    return NULL;
}

/* What the effect's lines would be, if the path's instruction at `index` is the start of the same run. */
static bool read_clue(const Effects *all, const Path *path, size_t index, const Effect *effect,
                      CodeChain *chain) {
    const CodeChain clue = code_map_chain(all->map, path->addresses[index]);
    for (size_t level = 0; level < effect->chain.count; level++) {
        const OutlineCall *own = effect_call(effect, level);
        for (size_t at = 0; own && at < clue.count && level + clue.count - at <= MOST_INLINED; at++) {
            /* A copy that was inlined whole makes no call. */
            const bool is_whole = at && !level && clue.lines[at - 1].function && effect->callee &&
                                  strcmp(clue.lines[at - 1].function, effect->callee) == 0;
            const OutlineCall *call =
                !is_whole && call_in_run(&clue.lines[at], own, 0)
                    ? call_in_run(&clue.lines[at], own, count_alike(all, path, index, effect, level))
                    : NULL;
            if (!call || (call != own && call->run == own->run &&
                          clue.lines[at].file == effect->chain.lines[level].file))
                continue;
            /* That it lies somewhere in the same inlined function says nothing of the line in there. */
            if (call == own && level && at)
                continue;
            *chain = effect->chain;
            chain->count = level + clue.count - at;
            for (size_t i = at; i < clue.count; i++) {
                chain->lines[level + i - at] = clue.lines[i];
                chain->scopes[level + i - at] = clue.scopes[i];
            }
            chain->lines[level].line = call == own ? effect->chain.lines[level].line : call->line;
            return true;
        }
    }
    return false;
}

/* A clue is the last instruction before a join. The earliest is taken, since the code is shared more widely
 * after each join. Returns whether no other way leads to it. */
static bool follow_path(const Effects *all, const Path *path, const Effect *effect, CodeChain *chain) {
    const uint64_t own_key = effect_key(effect->callee, effect->chain.lines, effect->chain.count);
    bool is_private = !effects_is_join(all, path->addresses[0]);
    for (size_t i = 0, clue = SIZE_MAX; i + 1 < path->count; i++) {
        CodeChain read;
        clue = flow_at(all->map->image, path->addresses[i]).kind == FLOW_JUMP ? clue : i;
        if (!effects_is_join(all, path->addresses[i + 1]))
            continue;
        const uint64_t key = clue != SIZE_MAX && read_clue(all, path, clue, effect, &read)
                                 ? effect_key(effect->callee, read.lines, read.count)
                                 : 0;
        if (key && (key == own_key || !effects_have_key(all, effect->address, key))) {
            *chain = key == own_key ? *chain : read;
            break;
        }
        is_private = false;
    }
    return is_private;
}

/* An argument that is loaded before a join, on a line that makes a call, may be that call's. This needs no
 * source. */
static void add_loading_lines(const Effects *all, const Path *path, const Effect *effect, TrueChain *result) {
    bool is_before_join = false;
    for (size_t i = path->count - 1; effect->callee && i--;) {
        const Flow flow = flow_at(all->map->image, path->addresses[i]);
        const CodeChain clue = code_map_chain(all->map, path->addresses[i]);
        is_before_join |= effects_is_join(all, path->addresses[i + 1]);
        if (flow.kind == FLOW_CALL)
            break;
        for (size_t out = 1;
             is_before_join && flow.sets_argument && out <= MIN(clue.count, result->chain.count); out++) {
            const CodeLine *line = &clue.lines[clue.count - out];
            const size_t level = result->chain.count - out;
            const OutlineCall *call =
                line->file ? outline_call_at(&line->file->outline, line->line, NULL) : NULL;
            if (code_line_is_own(*line) && line->file == result->chain.lines[level].file &&
                (call ? call != outline_call_at(&line->file->outline, result->chain.lines[level].line, NULL)
                      : !line->file->text.length && !effects_are_at_line(all, line->file, line->line)))
                add_other(result, level, line->line);
        }
    }
}

/* A twin is a rival with the same literals. One that has code of its own would have shown on a private path.
 */
static void add_twins(const Effects *all, const Effect *effect, bool is_private, TrueChain *result) {
    for (size_t level = 0; level < effect->chain.count; level++) {
        const OutlineCall *own = effect_call(effect, level), *call;
        const SourceFile *file = effect->chain.lines[level].file;
        for (size_t i = 0; own && (call = outline_call(&file->outline, i)); i++)
            if (call->literals == own->literals && effects_is_rival(all, effect, level, own, file, call) &&
                !(is_private && effects_have_own_code(all, effect->address, file, call)))
                add_other(result, level, call->line);
    }
}

/* Of a loop that does nothing, one jump is left. It may only inherit the lines of the code before it. */
static void place_empty_loop(const CodeMap *map, uint32_t address, TrueChain *result) {
    CodeChain *chain = &result->chain;
    const bool has_own_line = code_map_word(map, address)->starts_row;
    for (size_t level = 0; level < chain->count; level++) {
        CodeLine *line = &chain->lines[level];
        const Outline *outline = code_line_is_own(*line) ? &line->file->outline : NULL;
        const OutlineFunction *function = outline ? outline_function_at(outline, line->line) : NULL;
        const uint32_t from = line->line;
        bool found = false;
        if (function && has_own_line && outline_loop_at(outline, from))
            return;
        for (size_t i = 0; function && i < BUFFER_COUNT(&outline->loops, OutlineLoop); i++) {
            const OutlineLoop *loop = &BUFFER_ITEMS(&outline->loops, OutlineLoop)[i];
            if (loop->last_line < from || loop->line > function->last_line)
                continue;
            line->line = found ? line->line : loop->line;
            if (found && result->other_count[0] < MOST_OTHER_LINES)
                result->others[0][result->other_count[0]++] = loop->line;
            found = true;
        }
        if (!found)
            continue;
        chain->count -= level;
        for (size_t i = 0; i < chain->count; i++) {
            chain->lines[i] = chain->lines[i + level];
            chain->scopes[i] = chain->scopes[i + level];
        }
        return;
    }
}

/* All the code of a clone has the function's first line. A call in it is one of that function's calls by that
 * name. */
static void place_call_in_clone(const char *callee, TrueChain *result) {
    CodeLine *line = result->chain.lines;
    const OutlineFunction *function = outline_function_at(&line->file->outline, line->line);
    const OutlineCall *call;
    bool found = false;
    for (size_t i = 0; function && (call = outline_call(&line->file->outline, i)); i++) {
        if (call->line < function->line || call->line > function->last_line ||
            !span_equals(call->name, span_of(callee)))
            continue;
        line->line = found ? line->line : call->line;
        add_other(result, 0, call->line);
        found = true;
    }
}

static bool are_same_statement(CodeToken one, CodeToken other) {
    for (; one.kind != CODE_END && span_equals(one.span, other.span);
         one = code_next(one), other = code_next(other))
        if (code_is(one, ";"))
            return true;
    return false;
}

/* Assignments are merged too. One whose value was loaded before the join, or that is the same as this line's,
 * may be it. */
static void add_assignments(const Effects *all, const Path *path, TrueChain *result) {
    const CodeLine *own = result->chain.lines;
    const OutlineFunction *function = own->file ? outline_function_at(&own->file->outline, own->line) : NULL;
    CodeToken statement = {.kind = CODE_END};
    bool is_shared = effects_is_join(all, path->addresses[0]), is_before_join = false;
    for (size_t i = path->count - 1; function && i--;) {
        const CodeWord *word = code_map_word(all->map, path->addresses[i]);
        const FlowKind kind = flow_at(all->map->image, path->addresses[i]).kind;
        is_before_join |= effects_is_join(all, path->addresses[i + 1]);
        is_shared |= is_before_join;
        if (is_before_join && kind == FLOW_PLAIN && word->file == own->file &&
            !effects_are_at_line(all, word->file, word->line))
            add_other(result, 0, word->line);
        is_before_join &= kind == FLOW_JUMP;
    }
    for (int pass = 0; function && is_shared && pass < 2; pass++)
        for (CodeToken before = code_first(function->name.at), token = code_next(before);
             token.kind != CODE_END && function->line + token.line - 1 <= function->last_line;
             before = token, token = code_next(token)) {
            const uint32_t line = function->line + token.line - 1;
            if (!code_is(before, "; { } ) : else") || token.kind != CODE_NAME ||
                !code_is(code_next(token), "= += -= |= &= ++ -- . ["))
                continue;
            statement = !pass && line == own->line ? token : statement;
            if (pass && are_same_statement(statement, token) && !effects_are_at_line(all, own->file, line))
                add_other(result, 0, line);
        }
}

void merges_resolve(const Effects *all, uint32_t address, uint32_t way, TrueChain *result) {
    Effect effect;
    Path path;
    const bool is_effect = effect_at(all, address, &effect);
    *result = (TrueChain){.chain = effect.chain};
    if (flow_at(all->map->image, address).target == address && !effect.callee)
        place_empty_loop(all->map, address, result);
    if (effect.callee && effect.chain.count && effect.chain.scopes[0]->is_clone &&
        effect.chain.lines[0].file) {
        place_call_in_clone(effect.callee, result);
        return;
    }
    if (!way || !is_effect || !effect.chain.count ||
        !effects_may_be_merged(scope_outermost(effect.chain.scopes[0])))
        return;
    const bool has_path = find_path(all, way, address, &path);
    const bool is_private = has_path && follow_path(all, &path, &effect, &result->chain);
    if (has_path && !is_private)
        add_loading_lines(all, &path, &effect, result);
    if (has_path && !effect.callee && flow_writes_ram(all->map->image, address))
        add_assignments(all, &path, result);
    effect.chain = result->chain;
    add_twins(all, &effect, is_private, result);
}
