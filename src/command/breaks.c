/* The commands that list, change and remove breakpoints and watchpoints. */
#include "command/handlers.h"

#include "base/words.h"

#include <inttypes.h>

bool run_breaks(Console *console, Lexer *lexer) {
    const Breakpoints *all = &console->debugger.breakpoints;
    if (!lexer_finish(lexer))
        return false;
    for (size_t i = 0; i < breakpoints_count(all); i++) {
        const Breakpoint *point = breakpoints_at(all, i);
        REPLY(console, "%3u  %-30s hit %" PRIu64 " time%s%s%s\n", point->number, point->title.s, point->hits,
              plural(point->hits), point->disabled ? ", disabled" : "",
              point->ignored ? label_printf(", ignores the next %" PRIu64, point->ignored).s : "");
    }
    if (!breakpoints_count(all))
        REPLY(console, "There are no breakpoints. `help break` and `help watch` show how to set one.\n");
    return true;
}

static bool take_breakpoint(Console *console, Lexer *lexer, Breakpoint **point) {
    uint64_t number;
    if (!lexer_count(lexer, "a breakpoint's number", 1, UINT32_MAX, &number))
        return false;
    *point = breakpoints_numbered(&console->debugger.breakpoints, (unsigned)number);
    return *point || FAIL(lexer->error, "there is no breakpoint %" PRIu64 ". `breaks` lists them.", number);
}

typedef enum { CHANGE_DELETE, CHANGE_DISABLE, CHANGE_ENABLE } Change;

/* Of one, or with no number, of all. */
static bool change(Console *console, Lexer *lexer, Change what) {
    Breakpoints *all = &console->debugger.breakpoints;
    Breakpoint *only = NULL;
    if ((!lexer_done(lexer) && !take_breakpoint(console, lexer, &only)) || !lexer_finish(lexer))
        return false;
    const unsigned number = only ? only->number : 0;
    for (size_t i = breakpoints_count(all); i--;) {
        Breakpoint *point = breakpoints_at(all, i);
        if (number && point->number != number)
            continue;
        point->disabled = what == CHANGE_DISABLE;
        if (what == CHANGE_DELETE)
            breakpoints_delete(all, point->number);
    }
    REPLY(console, "%s %s.\n", word_at("Deleted|Disabled|Enabled", (int)what).s,
          number ? label_printf("breakpoint %u", number).s : "all breakpoints");
    return true;
}

bool run_delete(Console *console, Lexer *lexer) {
    return change(console, lexer, CHANGE_DELETE);
}

bool run_disable(Console *console, Lexer *lexer) {
    return change(console, lexer, CHANGE_DISABLE);
}

bool run_enable(Console *console, Lexer *lexer) {
    return change(console, lexer, CHANGE_ENABLE);
}

bool run_ignore(Console *console, Lexer *lexer) {
    Breakpoint *point;
    uint64_t count;
    if (!lexer_done(lexer) && !is_digit(*lexer->token.text))
        return FAIL(
            lexer->error,
            "`ignore` takes a breakpoint's number and a count. `expect diag ID` excuses a diagnostic.");
    if (!take_breakpoint(console, lexer, &point) || !lexer_count(lexer, "a count", 0, UINT32_MAX, &count) ||
        !lexer_finish(lexer))
        return false;
    point->ignored = count;
    REPLY(console, "Breakpoint %u will let %" PRIu64 " hit%s pass.\n", point->number, count, plural(count));
    return true;
}

bool run_info(Console *console, Lexer *lexer) {
    const Token word = lexer->token;
    const bool given = word.kind == TOKEN_WORD;
    const bool of_registers = given && word_starts(word.text, word.length, "registers");
    int ignored;
    if (given &&
        (word_starts(word.text, word.length, "locals") || word_starts(word.text, word.length, "args")))
        return lexer_take(lexer).length && show_locals(console, lexer);
    if (given && word_starts(word.text, word.length, "variables"))
        return lexer_take(lexer).length && show_variables(console, lexer);
    if (!of_registers && !(given && (word_starts(word.text, word.length, "breakpoints") ||
                                     word_starts(word.text, word.length, "watchpoints"))))
        return lexer_choice(lexer, INFO_NAMES, &ignored);
    lexer_take(lexer);
    lexer->error->text[0] = '\0';
    return of_registers ? lexer_finish(lexer) && console_execute(console, "show regs")
                        : run_breaks(console, lexer);
}
