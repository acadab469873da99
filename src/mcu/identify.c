/* A HEX file does not name its MCU. But its table of vectors has that MCU's length, and its first
 * instructions put the stack at the end of that MCU's RAM. */
#include "mcu/image.h"

#include "mcu/opcodes.h"

enum { RETI = 0x9518, NOP = 0x0000, ERASED = 0xFFFF, CLI = 0x94F8, CLEAR_R1 = 0x2411 };
enum { EIND = 0x3C, SPL = 0x3D, SPH = 0x3E, MOST_STEPS = 200 };

typedef struct {
    unsigned stack; /* 0 if it is not set */
    bool sets_eind;
} Startup;

static unsigned word_in(const Image *image, size_t index) {
    const uint8_t *flash = (const uint8_t *)image->flash.data;
    return 2 * index + 1 < image->flash.length ? flash[2 * index] | (unsigned)flash[2 * index + 1] << 8
                                               : ERASED;
}

/* Follows the jumps from reset, but for those that close a loop, and the constants that LDI loads and OUT
 * writes. */
static Startup read_startup(const Image *image) {
    Startup startup = {0, false};
    uint8_t registers[32] = {0}, stack[2] = {0};
    bool is_set[2] = {false};
    for (size_t at = 0, steps = 0; steps < MOST_STEPS && !(is_set[0] && is_set[1] && startup.sets_eind);
         steps++) {
        const unsigned word = word_in(image, at++), port = (word & 15) | (word >> 5 & 0x30);

        if (opcode_is_jmp(word))
            at = word_in(image, at) | (size_t)(word & 1) << 16;
        else if (opcode_is_rjmp(word))
            at = MAX(at, image->flash.length <= 8192 ? (at + (word & 0xFFF)) % 4096
                                                     : at + (word & 0x7FF) - (word & 0x800));
        else if (opcode_is_call(word) || opcode_is_lds_or_sts(word)) /* these have two words */
            at++;
        else if (opcode_is_ldi(word))
            registers[16 + (word >> 4 & 15)] = (uint8_t)((word & 15) | (word >> 4 & 0xF0));
        startup.sets_eind |= opcode_is_out(word) && port == EIND;
        if (opcode_is_out(word) && (port == SPL || port == SPH) && !is_set[port - SPL]) {
            stack[port - SPL] = registers[word >> 4 & 31];
            is_set[port - SPL] = true;
        }
    }
    startup.stack = stack[0] | (unsigned)stack[1] << 8;
    return startup;
}

static size_t count_vectors(const Image *image, size_t words_each) {
    for (size_t count = 0;; count++) {
        const unsigned first = word_in(image, count * words_each),
                       second = word_in(image, count * words_each + 1);
        const bool is_short = opcode_is_rjmp(first) || first == RETI;
        if (!(words_each == 1 ? is_short
                              : opcode_is_jmp(first) || (is_short && (second == NOP || second == ERASED))))
            return count;
    }
}

enum { EIND_AGREES = 1, HAS_ROOM_FOR_VECTORS = 2, STACK_AT_END = 4, VECTORS_END_THERE = 4 };
enum { BEST_SCORE = EIND_AGREES + STACK_AT_END + VECTORS_END_THERE };

/* Negative if the program cannot be for it. */
static int score_of(const Image *image, Startup startup, const Model *model, bool *is_sure) {
    const size_t count = count_vectors(image, model_vector_size(model) / 2),
                 needed = model_vector_count(model);
    const bool fits_stack = startup.stack == model->ram_end;
    *is_sure = fits_stack && count >= needed;
    if (image->flash.length > model->flash_size || startup.stack > model->ram_end)
        return -1;
    /* What follows the table may look like more of it. */
    return (count == needed ? VECTORS_END_THERE
            : *is_sure      ? HAS_ROOM_FOR_VECTORS
                            : 0) +
           (fits_stack ? STACK_AT_END : 0) +
           (startup.sets_eind == (model->flash_size > 128 << 10) ? EIND_AGREES : 0);
}

ModelGuess image_identify(const Image *image) {
    const unsigned first = word_in(image, 0);
    const Startup startup = read_startup(image);
    const Model *model;
    ModelGuess guess = {.count = 0};
    if (!opcode_is_jmp(first) && !opcode_is_rjmp(first) && !opcode_is_ldi(first) && first != CLI &&
        first != CLEAR_R1)
        return guess;
    for (int score = BEST_SCORE; score >= 0 && !guess.is_sure; score--)
        for (size_t i = 0; (model = model_at(i)) && guess.count < COUNT_OF(guess.models); i++) {
            bool is_sure, is_new = score_of(image, startup, model, &is_sure) == score;
            for (size_t known = 0; known < guess.count; known++)
                is_new &= guess.models[known]->family != model->family;
            guess.is_sure |= is_new && is_sure && !guess.count;
            if (is_new && (is_sure || !guess.is_sure))
                guess.models[guess.count++] = model;
        }
    return guess.count ? guess : (ModelGuess){1, {model_at(0)}, false};
}
