/* Commands that shape a script: loops, narration and checks. */
#include "script/verbs.h"

bool compile_repeat(Compiler *compiler) {
    Repeat repeat = {0};
    if (!lexer_count(&compiler->lexer, "a count", 0, MAX_REPEAT_COUNT, &repeat.count) ||
        !lexer_finish(&compiler->lexer))
        return false;
    if (compiler->depth == MAX_REPEAT_DEPTH)
        return FAIL(compiler->lexer.error, "loops nest at most %d deep.", MAX_REPEAT_DEPTH);
    if (compiler->passes * (double)repeat.count + compiler->steps > (double)MAX_SCRIPT_STEPS)
        return FAIL(compiler->lexer.error, "the loops come to more than the limit of 1,000,000,000 steps.");
    const uint64_t offset = program_end(compiler->program);
    emit_data(compiler, OP_REPEAT, 0, &repeat, sizeof repeat);
    compiler->loops[compiler->depth++] = (OpenLoop){offset, repeat.count, compiler->passes, compiler->line};
    compiler->passes *= (double)repeat.count;
    return true;
}

bool compile_end(Compiler *compiler) {
    if (!compiler->depth || compiler->loops[compiler->depth - 1].line < compiler->task_line)
        return FAIL(compiler->lexer.error, "this `end` has no `repeat`.");
    if (!lexer_finish(&compiler->lexer))
        return false;
    const OpenLoop *loop = &compiler->loops[--compiler->depth];
    emit(compiler, OP_END, 0);
    compiler->passes = loop->passes_outside;
    program_patch(compiler->program, loop->offset, &(Repeat){loop->count, program_end(compiler->program)},
                  sizeof(Repeat));
    return true;
}

bool compile_text(Compiler *compiler, OpKind kind, unsigned arg) {
    do {
        if (!lexer_codes(&compiler->lexer, NULL, &compiler->data))
            return false;
    } while (compiler->lexer.token.kind == TOKEN_STRING);
    buffer_add_byte(&compiler->data, '\0');
    return emit(compiler, kind, arg);
}

bool compile_say(Compiler *compiler) {
    return compile_text(compiler, OP_SAY, 0);
}

static bool take_diag(Lexer *lexer, DiagId *id) {
    if (lexer_done(lexer))
        return lexer_expected(lexer, "a diagnostic's id");
    const Token word = lexer_take(lexer);
    return diag_find(word.text, word.length, id, lexer->error);
}

bool compile_found(Compiler *compiler) {
    DiagId id = DIAG_COUNT;
    return take_diag(&compiler->lexer, &id) && compile_text(compiler, OP_REMARK, id);
}

static bool take_address(Compiler *compiler, const char *what, unsigned most) {
    uint8_t byte = 0;
    if (!lexer_address(&compiler->lexer, what, most, &byte))
        return false;
    buffer_add_byte(&compiler->data, byte);
    return true;
}

/* In a lesson's reply, `and` starts another check. */
static bool ends_check(const Lexer *lexer) {
    Lexer ahead = *lexer;
    return lexer_done(lexer) || lexer_accept(&ahead, "and") == 0;
}

static bool take_sent(Compiler *compiler) {
    Lexer *lexer = &compiler->lexer;
    int kind;
    uint8_t least = 0, most = 0;
    if (!lexer_choice(lexer, SENT_NAMES, &kind))
        return false;
    buffer_add_byte(&compiler->data, (unsigned)kind);
    if ((kind != SENT_CMD && kind != SENT_DATA) || ends_check(lexer))
        return true;
    if (!lexer_address(lexer, "a byte", 0xFF, &least))
        return false;
    most = least;
    if (lexer_accept(lexer, "to") == 0 && !lexer_address(lexer, "a byte", 0xFF, &most))
        return false;
    buffer_add(&compiler->data, (uint8_t[]){MIN(least, most), MAX(least, most)}, 2);
    return true;
}

static bool take_state(Compiler *compiler) {
    Lexer *lexer = &compiler->lexer;
    do {
        int key;
        uint64_t places;
        if (!lexer_key(lexer, STATE_KEY_NAMES, &key))
            return false;
        buffer_add_byte(&compiler->data, (unsigned)key);
        if (key != KEY_SHIFT) {
            if (!take_address(compiler, "the value", state_key_is_flag((StateKey)key) ? 1 : 0xFF))
                return false;
        } else if (lexer_count(lexer, "the places shifted left", 0, DDRAM_SIZE - 1, &places)) {
            buffer_add_byte(&compiler->data, (unsigned)places);
        } else {
            return false;
        }
    } while (!ends_check(lexer));
    return true;
}

/* A place that this module lacks makes a check fail when it runs, as --module may have changed the size. */
static bool take_expectation(Compiler *compiler, Expectation what) {
    Lexer *lexer = &compiler->lexer;
    const Hardware *hardware = &compiler->dialect.hardware;
    uint64_t row;
    Position position;
    DiagId id = DIAG_COUNT;
    switch (what) {
    case EXPECT_ROW:
        if (!lexer_count(lexer, "the row", 1, MODULE_MAX_ROWS, &row))
            return false;
        buffer_add_byte(&compiler->data, (unsigned)row - 1);
        return lexer_codes(lexer, hardware->rom, &compiler->data);
    case EXPECT_AC:
        return take_address(compiler, "an address", 0x7F);
    case EXPECT_DDRAM:
        return take_address(compiler, "a DDRAM address", 0x7F) && take_bytes_and_text(compiler, true);
    case EXPECT_CGRAM:
        return take_address(compiler, "a CGRAM address", 0x3F) && take_bytes(compiler);
    case EXPECT_READ:
        return take_address(compiler, "a byte", 0xFF);
    case EXPECT_CURSOR:
        if (!lexer_position(lexer, NULL, &position))
            return false;
        buffer_add(&compiler->data, (uint8_t[]){(uint8_t)position.row, (uint8_t)position.column}, 2);
        return true;
    case EXPECT_DIAG:
        if (!take_diag(lexer, &id))
            return false;
        buffer_add_byte(&compiler->data, id);
        return true;
    case EXPECT_TEXT:
        return lexer_codes(lexer, hardware->rom, &compiler->data);
    case EXPECT_GLYPH:
        return take_address(compiler, "a slot", 7);
    case EXPECT_SENT:
        return take_sent(compiler);
    case EXPECT_CLEAN:
        return true;
    default:
        return take_state(compiler);
    }
}

static bool compile_check(Compiler *compiler, bool may_wait) {
    Lexer *lexer = &compiler->lexer;
    int what;
    compiler->program->glances_back = true;
    compiler->patience_ns = 0;
    if (!lexer_choice(lexer, EXPECTATION_NAMES, &what) || !take_expectation(compiler, (Expectation)what))
        return false;
    if (may_wait && (what == EXPECT_ROW || what == EXPECT_TEXT) && lexer_accept(lexer, "within") == 0) {
        if (compiler->depth)
            return FAIL(lexer->error, "a check with `within` cannot be inside a `repeat`.");
        if (!lexer_time(lexer, &compiler->patience_ns))
            return false;
    }
    compiler->task_checks |= !(compiler->flags & OP_IS_CONDITION);
    return emit(compiler, OP_EXPECT, (unsigned)what);
}

bool compile_expect(Compiler *compiler) {
    return compile_check(compiler, false);
}

bool compile_expect_line(Compiler *compiler) {
    return compile_check(compiler, true);
}
