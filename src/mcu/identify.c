/* A HEX file does not name its MCU. But its table of vectors has that MCU's length, and its first
 * instructions put the stack at the end of that MCU's RAM. */
#include "mcu/image.h"

#include "mcu/opcodes.h"

enum { RETI = 0x9518, NOP = 0x0000, ERASED = 0xFFFF, CLI = 0x94F8 };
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

const Model *image_identify(const Image *image, bool *is_sure) {
    enum { EIND_AGREES = 1, HAS_ROOM_FOR_VECTORS = 2, STACK_AT_END = 4, VECTORS_END_THERE = 4 };
    const unsigned first = word_in(image, 0);
    const Startup startup = read_startup(image);
    const size_t counts[] = {count_vectors(image, 1), count_vectors(image, 2)};
    const Model *best = NULL, *model;
    int best_score = -1;
    *is_sure = false;
    if (!opcode_is_jmp(first) && !opcode_is_rjmp(first) && !opcode_is_ldi(first) && first != CLI)
        return NULL;
    for (size_t i = 0; (model = model_at(i)); i++) {
        const size_t count = counts[model_vector_size(model) == 4], needed = model_vector_count(model);
        const bool fits_stack = startup.stack == model->ram_end;
        /* What follows the table may look like more of it. */
        const int score = (count == needed                ? VECTORS_END_THERE
                           : count > needed && fits_stack ? HAS_ROOM_FOR_VECTORS
                                                          : 0) +
                          (fits_stack ? STACK_AT_END : 0) +
                          (startup.sets_eind == (model->flash_size > 128 << 10) ? EIND_AGREES : 0);
        if (image->flash.length > model->flash_size || startup.stack > model->ram_end || score <= best_score)
            continue;
        best = model;
        best_score = score;
        *is_sure = fits_stack && count >= needed;
    }
    return best ? best : model_at(0);
}
