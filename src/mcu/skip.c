/* Skipping time in which the program only waits. The result is the same to the cycle as running it.
 *
 * Nothing is skipped past an alarm, so no interrupt and no input can come in between. The last round before
 * that is always run, which leaves the flags and the record of calls as they would have been. */
#include "mcu/lanes.h"

#include "mcu/opcodes.h"

/* In cycles. After each try that has failed, the next one comes twice as late. */
enum { SHORTEST_REST = 128, LONGEST_REST = 1 << 14, WORTH_SKIPPING = 400 };
enum { MOST_FOLLOWED = 200, MOST_RETURNS = 6, WIDEST_COUNTER = 4 };

/* The loop of _delay_ms() and delayMicroseconds(): it takes 1 from a counter until that is 0. */
typedef struct {
    unsigned registers[WIDEST_COUNTER], width, cycles;
} Countdown;

static bool find_countdown(const Mcu *mcu, Countdown *loop) {
    uint32_t pc = mcu->avr->pc, used = 0;
    unsigned code = mcu_opcode(mcu, pc);
    const bool is_subi = (code & 0xFF0F) == 0x5001;
    if ((code & 0xFFCF) == 0x9701) /* SBIW */
        *loop = (Countdown){{opcode_pair(code), opcode_pair(code) + 1}, 2, 2};
    else if (is_subi || (code & 0xFE0F) == 0x940A) /* or DEC */
        *loop = (Countdown){{opcode_target(code) | (is_subi ? 16 : 0)}, 1, 1};
    else
        return false;
    for (; is_subi && ((code = mcu_opcode(mcu, pc + 2)) & 0xFF0F) == 0x4000 && loop->width < WIDEST_COUNTER;
         pc += 2, loop->cycles++) /* SBCI */
        loop->registers[loop->width++] = opcode_target(code) | 16;
    for (unsigned i = 0; i < loop->width; i++)
        used |= 1U << loop->registers[i];
    loop->cycles += 2;
    const unsigned back = (mcu->avr->pc - (pc + 4)) / 2 & 0x7F;
    return mcu_opcode(mcu, pc + 2) == (0xF401 | back << 3) && /* BRNE */
           (unsigned)__builtin_popcount(used) == loop->width;
}

static bool skip_countdown(Mcu *mcu) {
    Countdown loop;
    uint64_t count = 0;
    if (!find_countdown(mcu, &loop))
        return false;
    for (unsigned i = loop.width; i--;)
        count = count << 8 | mcu->data[loop.registers[i]];
    const uint64_t rounds = MIN(count ? count : UINT64_C(1) << 8 * loop.width,
                                (mcu->peripherals.clock.next_cycle - mcu->avr->cycle - 1) / loop.cycles);
    if (rounds * loop.cycles < SHORTEST_REST / 2)
        return false;
    for (unsigned i = 0; i < loop.width; i++)
        mcu->data[loop.registers[i]] = (uint8_t)((count - (rounds - 1)) >> 8 * i);
    mcu->avr->cycle += (rounds - 1) * loop.cycles;
    return true;
}

static bool is_undisturbed(const Mcu *mcu) {
    const Peripherals *peripherals = &mcu->peripherals;
    return mcu->avr->cycle < peripherals->clock.next_cycle && !peripherals->due && !mcu->must_pause &&
           mcu->avr->state == cpu_Running && !peripherals->clock.sleep && !peripherals->watchdog.has_expired;
}

/* These two return the cycles of a round if they have skipped time, and otherwise 0. */
static uint64_t record_and_skip(Mcu *mcu) {
    Round round;
    round_start(&round, mcu);
    for (int followed = 0, returns = 0; followed < MOST_FOLLOWED && returns < MOST_RETURNS; followed++) {
        if (skip_countdown(mcu))
            return 1;
        /* Started where it reads a timer, a round depends least on the one before it. */
        if (!round.count_reads && timers_is_count(mcu, reads_address(mcu)))
            round_start(&round, mcu);
        if (!round_record(&round, mcu) || !is_undisturbed(mcu))
            return 0;
        if (!round_is_at_start(&round, mcu))
            continue;
        round_finish(&round);
        if (lanes_skip_rounds(&round, mcu)) {
            *mcu->last_round = round;
            return round.cycles;
        }
        /* It may be an inner loop of the one that waits. */
        returns += round.count_reads ? MOST_RETURNS : 1;
    }
    return 0;
}

/* After an interrupt, the program is usually back in the same loop. */
static uint64_t skip_as_before(Mcu *mcu) {
    const Round *round = mcu->last_round;
    const uint64_t end = mcu->avr->cycle + 4 * round->cycles;
    for (; mcu->avr->cycle < end && is_undisturbed(mcu); mcu_step(mcu))
        if (round_is_at_start(round, mcu) && lanes_skip_rounds(round, mcu))
            return round->cycles;
    return 0;
}

bool skip_waiting(Mcu *mcu) {
    Skipping *skipping = &mcu->peripherals.skipping;
    const uint64_t now = mcu->avr->cycle;
    size_t handlers = 0;
    if (now < skipping->next_cycle || mcu->peripherals.clock.next_cycle < now + WORTH_SKIPPING ||
        !is_undisturbed(mcu))
        return false;
    /* A handler is usually over soon. */
    if (mcu_depth(mcu, &handlers) && handlers && !mcu->avr->sreg[S_I]) {
        skipping->next_cycle = now + SHORTEST_REST;
        return false;
    }
    uint64_t round_cycles = skipping->rest ? 0 : skip_as_before(mcu);
    if (!round_cycles && is_undisturbed(mcu))
        round_cycles = record_and_skip(mcu);
    skipping->rest = round_cycles ? 0 : MIN(MAX(2 * skipping->rest, SHORTEST_REST), LONGEST_REST);
    /* One round is run, and then most of the one that is different. */
    skipping->next_cycle =
        mcu->avr->cycle + (round_cycles ? MAX(7 * round_cycles / 4, SHORTEST_REST / 4) : skipping->rest);
    return mcu->avr->cycle != now;
}
