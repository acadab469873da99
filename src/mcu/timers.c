/* The timers, in all their modes. A timer is not stepped with the CPU: it catches up when it is looked at,
 * and sets an alarm only if an interrupt, the ADC or a pin that something looks at needs it on time.
 *
 * A flag is set as the count leaves the value that matches. The PWM modes buffer the compare registers.
 * Writing the count blocks the next match. The high byte of a 16-bit register goes through one shared latch.
 * The capture register can be written only in a mode where it is the top.
 */
#include "mcu/core.h"

enum { TOP_IS_COMPARE_A = -1, TOP_IS_COMPARE_C = -3, TOP_IS_CAPTURE = -4 };
enum { ACTION_NONE, ACTION_TOGGLE, ACTION_CLEAR, ACTION_SET };
enum { CRYSTAL_HZ = 32768, ICES = 0x40 };

static unsigned maximum(const Timer *timer) {
    return timer->model->kind == TIMER_16 ? 0xFFFF : 0xFF;
}

static unsigned top_of(const Timer *timer) {
    return timer->top >= 0                ? (unsigned)timer->top
           : timer->top == TOP_IS_CAPTURE ? timer->capture
                                          : timer->compares[-1 - timer->top];
}

static bool is_pwm(const Timer *timer) {
    return timer->counting != COUNT_NORMAL && timer->counting != COUNT_CLEAR;
}

static bool has_two_slopes(const Timer *timer) {
    return timer->counting == COUNT_PHASE_PWM || timer->counting == COUNT_FREQUENCY_PWM;
}

static void flag(Mcu *mcu, Timer *timer, int which) {
    if (timer->interrupts[which])
        interrupt_raise(mcu, timer->interrupts[which]);
}

static void show_output(Mcu *mcu, const Timer *timer, int unit) {
    port_override(mcu, timer->pins[unit],
                  !timer->actions[unit]  ? OVERRIDE_NONE
                  : timer->outputs[unit] ? OVERRIDE_HIGH
                                         : OVERRIDE_LOW,
                  false, mcu->avr->cycle);
}

/* `is_reversed` does the opposite of a match, as PWM does at the bottom or on the way down. */
static void act(Mcu *mcu, Timer *timer, int unit, bool is_reversed) {
    const unsigned action = timer->actions[unit];
    const bool level =
        action == ACTION_TOGGLE ? !timer->outputs[unit] : (action == ACTION_SET) != is_reversed;
    if (action == ACTION_NONE || level == timer->outputs[unit])
        return;
    timer->outputs[unit] = level;
    show_output(mcu, timer, unit);
}

static void take_buffers(Timer *timer) {
    memcpy(timer->compares, timer->buffers, sizeof timer->compares);
}

/* One clock, with all that it may bring. Returns whether a period has ended. */
static bool tick(Mcu *mcu, Timer *timer) {
    const bool at_top = timer->count == top_of(timer) && !timer->counts_down;
    const bool at_bottom = timer->counts_down && !timer->count, at_maximum = timer->count == maximum(timer);
    if (has_two_slopes(timer) && (at_top || at_bottom))
        timer->counts_down = at_top;
    for (int unit = 0; unit < MOST_COMPARES && timer->model->compares[unit]; unit++)
        if (timer->count == timer->compares[unit] && !timer->match_is_blocked) {
            flag(mcu, timer, unit);
            act(mcu, timer, unit, timer->counts_down);
        }
    timer->match_is_blocked = false;
    if (at_top && timer->top == TOP_IS_CAPTURE)
        flag(mcu, timer, TIMER_CAPTURE);
    if (has_two_slopes(timer) ? at_bottom : at_maximum || (at_top && is_pwm(timer)))
        flag(mcu, timer, TIMER_OVERFLOW);
    if (timer->counting == COUNT_FREQUENCY_PWM ? at_bottom : at_top)
        take_buffers(timer);
    for (int unit = 0; unit < MOST_COMPARES && at_top && timer->counting == COUNT_FAST_PWM; unit++)
        if (timer->actions[unit] != ACTION_TOGGLE)
            act(mcu, timer, unit, true);
    if (timer->counts_down)
        timer->count = (uint16_t)(timer->count - (timer->count > 0));
    else
        timer->count =
            at_top || at_maximum || (at_bottom && !top_of(timer)) ? 0 : (uint16_t)(timer->count + 1);
    return has_two_slopes(timer) ? at_bottom : at_top;
}

/* How many clocks do nothing but count. */
static unsigned plain_clocks(const Timer *timer) {
    const unsigned count = timer->count, top = top_of(timer);
    unsigned clocks = timer->counts_down ? count : (count <= top ? top : maximum(timer)) - count;
    for (int unit = 0; unit < MOST_COMPARES && timer->model->compares[unit]; unit++)
        clocks =
            MIN(clocks, timer->counts_down ? count - timer->compares[unit] : timer->compares[unit] - count);
    return timer->match_is_blocked ? 0 : clocks;
}

static void advance(Mcu *mcu, Timer *timer, uint64_t clocks) {
    for (int periods = 0; clocks;) {
        const unsigned plain = (unsigned)MIN(plain_clocks(timer), clocks);
        timer->count = (uint16_t)(timer->counts_down ? timer->count - plain : timer->count + plain);
        clocks -= plain;
        if (!clocks)
            return;
        clocks--;
        /* Once all has settled, two more periods leave everything as it is, even a pin that toggles. */
        if (tick(mcu, timer) && ++periods == 3)
            clocks %= UINT64_C(2) * (has_two_slopes(timer) ? MAX(2 * top_of(timer), 2) : top_of(timer) + 1U);
    }
}

static uint64_t prescaler_count(const Mcu *mcu, const Timer *timer) {
    if (timer->source != SOURCE_CRYSTAL)
        return timer->source == SOURCE_CYCLES ? mcu->avr->cycle >> timer->shift : 0;
    const uint64_t ns = mcu_now_ns(mcu);
    return (ns / SECOND * CRYSTAL_HZ + ns % SECOND * CRYSTAL_HZ / SECOND) >> timer->shift;
}

static void catch_up(Mcu *mcu, Timer *timer) {
    const uint64_t now = prescaler_count(mcu, timer), clocks = now - timer->synced;
    timer->synced = now;
    if (clocks)
        advance(mcu, timer, clocks);
}

void timers_sync(Mcu *mcu) {
    for (Timer *timer = mcu->peripherals.timers;
         timer < mcu->peripherals.timers + MOST_TIMERS && timer->model; timer++)
        catch_up(mcu, timer);
}

static void read_mode(const Mcu *mcu, Timer *timer) {
    static const struct Mode {
        Counting counting;
        int top;
    } narrow[] = {{COUNT_NORMAL, 0xFF},
                  {COUNT_PHASE_PWM, 0xFF},
                  {COUNT_CLEAR, TOP_IS_COMPARE_A},
                  {COUNT_FAST_PWM, 0xFF},
                  {COUNT_NORMAL, 0xFF},
                  {COUNT_PHASE_PWM, TOP_IS_COMPARE_A},
                  {COUNT_NORMAL, 0xFF},
                  {COUNT_FAST_PWM, TOP_IS_COMPARE_A}},
      wide[] = {{COUNT_NORMAL, 0xFFFF},
                {COUNT_PHASE_PWM, 0xFF},
                {COUNT_PHASE_PWM, 0x1FF},
                {COUNT_PHASE_PWM, 0x3FF},
                {COUNT_CLEAR, TOP_IS_COMPARE_A},
                {COUNT_FAST_PWM, 0xFF},
                {COUNT_FAST_PWM, 0x1FF},
                {COUNT_FAST_PWM, 0x3FF},
                {COUNT_FREQUENCY_PWM, TOP_IS_CAPTURE},
                {COUNT_FREQUENCY_PWM, TOP_IS_COMPARE_A},
                {COUNT_PHASE_PWM, TOP_IS_CAPTURE},
                {COUNT_PHASE_PWM, TOP_IS_COMPARE_A},
                {COUNT_CLEAR, TOP_IS_CAPTURE},
                {COUNT_NORMAL, 0xFFFF},
                {COUNT_FAST_PWM, TOP_IS_CAPTURE},
                {COUNT_FAST_PWM, TOP_IS_COMPARE_A}},
      tiny[] = {{COUNT_NORMAL, 0xFF}, {COUNT_CLEAR, TOP_IS_COMPARE_C}, {COUNT_FAST_PWM, TOP_IS_COMPARE_C}};
    const TimerModel *model = timer->model;
    const unsigned a = mcu->data[model->control_a], b = mcu->data[model->control_b];
    const struct Mode mode = model->kind == TIMER_16  ? wide[(a & 3) | (b >> 1 & 12)]
                             : model->kind == TIMER_8 ? narrow[(a & 3) | (b >> 1 & 4)]
                             : model->kind == TIMER_TINY
                                 ? tiny[(a | b) & 0x40 ? 2 : b >> 7]
                                 : narrow[model->compares[0] ? (a >> 6 & 1) | (a >> 2 & 2) : 0];
    timer->counting = mode.counting;
    timer->top = mode.top;
    timer->counts_down &= has_two_slopes(timer);
    if (!is_pwm(timer))
        take_buffers(timer);
}

static void read_actions(Mcu *mcu, Timer *timer) {
    const TimerModel *model = timer->model;
    const unsigned a = mcu->data[model->control_a], b = mcu->data[model->control_b];
    for (int unit = 0; unit < MOST_COMPARES; unit++) {
        const bool has_one_field = model->kind == TIMER_OLD_8 || model->kind == TIMER_TINY;
        unsigned action = (has_one_field ? (unit ? a : b) >> 4 : a >> (6 - 2 * unit)) & 3;
        /* In PWM, only the unit that sets the top can toggle. */
        if (timer->pins[unit] == NO_PIN ||
            (action == ACTION_TOGGLE && is_pwm(timer) && (unit || timer->top >= 0)))
            action = ACTION_NONE;
        if (action == timer->actions[unit])
            continue;
        timer->actions[unit] = (uint8_t)action;
        show_output(mcu, timer, unit);
    }
}

static void read_source(const Mcu *mcu, Timer *timer) {
    static const uint8_t usual_shifts[8] = {0, 0, 3, 6, 8, 10}, crystal_shifts[8] = {0, 0, 3, 5, 6, 7, 8, 10};
    const TimerModel *model = timer->model;
    const unsigned select = mcu->data[model->control_b] & (model->kind == TIMER_TINY ? 15 : 7);
    const bool has_crystal = model->crystal.address, on_crystal = bits_get(mcu, model->crystal);
    /* On the later AVRs, the timer that can have a crystal keeps its clock even without one. */
    const Sleep runs_in =
        on_crystal || (has_crystal && !mcu->family->is_classic) ? SLEEP_POWER_SAVE : SLEEP_IDLE;
    const bool counts_edges = select >= 6 && !has_crystal && model->kind != TIMER_TINY;
    timer->shift = model->kind == TIMER_TINY ? MAX(select, 1) - 1
                                             : (has_crystal ? crystal_shifts : usual_shifts)[select];
    timer->source = !select || bits_get(mcu, model->power) || mcu->peripherals.clock.sleep > runs_in
                        ? SOURCE_NONE
                    : counts_edges ? select == 6 ? SOURCE_FALLS : SOURCE_RISES
                    : on_crystal   ? SOURCE_CRYSTAL
                                   : SOURCE_CYCLES;
    timer->synced = prescaler_count(mcu, timer);
    for (int i = 0; i < TIMER_FLAGS; i++)
        if (timer->interrupts[i])
            timer->interrupts[i]->wakes_from = runs_in;
}

/* The prescaler's input, as far as it has counted when the timer next does more than count. */
static uint64_t next_event(const Timer *timer) {
    return (timer->synced + plain_clocks(timer) + 1) << timer->shift;
}

static void set_alarm(Mcu *mcu, Timer *timer) {
    bool is_needed = false;
    for (int i = 0; i < TIMER_FLAGS; i++)
        is_needed |= timer->interrupts[i] && (interrupt_is_enabled(timer->interrupts[i]) ||
                                              timer->interrupts[i] == mcu->peripherals.adc.trigger);
    for (int unit = 0; unit < MOST_COMPARES; unit++)
        is_needed |= timer->actions[unit] && (pin_is_set(mcu->watched, timer->pins[unit]) ||
                                              pin_is_set(mcu->peripherals.sensed, timer->pins[unit]));
    const uint64_t due = next_event(timer);
    if (is_needed && timer->source == SOURCE_CRYSTAL)
        alarm_set_ns(mcu, &timer->alarm,
                     due / CRYSTAL_HZ * SECOND + (due % CRYSTAL_HZ * SECOND + CRYSTAL_HZ - 1) / CRYSTAL_HZ);
    else
        alarm_set(mcu, &timer->alarm, is_needed && timer->source == SOURCE_CYCLES ? due : NEVER);
}

static void ring(Mcu *mcu, void *peripheral, uint64_t cycle) {
    (void)cycle;
    catch_up(mcu, peripheral);
    set_alarm(mcu, peripheral);
}

static void plan(Mcu *mcu, Timer *timer) {
    catch_up(mcu, timer);
    read_mode(mcu, timer);
    read_actions(mcu, timer);
    read_source(mcu, timer);
    set_alarm(mcu, timer);
}

void timers_plan(Mcu *mcu) {
    for (Timer *timer = mcu->peripherals.timers;
         timer < mcu->peripherals.timers + MOST_TIMERS && timer->model; timer++)
        plan(mcu, timer);
}

void timers_take_edge(Mcu *mcu, int pin, bool is_high) {
    for (Timer *timer = mcu->peripherals.timers;
         timer < mcu->peripherals.timers + MOST_TIMERS && timer->model; timer++) {
        if (pin == timer->pins[TIMER_CLOCK_PIN] && timer->source == (is_high ? SOURCE_RISES : SOURCE_FALLS))
            advance(mcu, timer, 1);
        if (pin == timer->pins[TIMER_CAPTURE_PIN] && timer->top != TOP_IS_CAPTURE &&
            is_high == !!(mcu->data[timer->model->control_b] & ICES)) {
            catch_up(mcu, timer);
            timer->capture = timer->count;
            flag(mcu, timer, TIMER_CAPTURE);
        }
    }
}

static bool has_count_at(const Timer *timer, unsigned address) {
    return timer->model && timer->model->count == address && timer->model->kind != TIMER_16;
}

bool timers_is_count(const Mcu *mcu, unsigned address) {
    bool found = false;
    for (size_t i = 0; i < MOST_TIMERS && address && address < mcu->family->ram_start; i++)
        found |= has_count_at(&mcu->peripherals.timers[i], address);
    return found;
}

/* A timer that counts the edges of a pin changes only with an alarm, or an instruction that writes a port. */
static void limit_to_next_event(Mcu *mcu, Timer *timer, uint64_t *end) {
    catch_up(mcu, timer);
    if (timer->source == SOURCE_CYCLES || timer->source == SOURCE_CRYSTAL)
        *end = timer->source == SOURCE_CYCLES ? MIN(*end, next_event(timer)) : 0;
}

bool timers_forecast(Mcu *mcu, unsigned address, CountForecast *forecast, uint64_t *end) {
    Timer *timer = mcu->peripherals.timers;
    while (!has_count_at(timer, address))
        timer++;
    limit_to_next_event(mcu, timer, end);
    const int step = timer->source != SOURCE_CYCLES ? 0 : timer->counts_down ? -1 : 1;
    *forecast = (CountForecast){timer->synced, timer->shift, step, (uint8_t)timer->count};
    return timer->source != SOURCE_CRYSTAL;
}

void timers_limit_steady_flags(Mcu *mcu, unsigned address, uint64_t *end) {
    for (Timer *timer = mcu->peripherals.timers;
         timer < mcu->peripherals.timers + MOST_TIMERS && timer->model; timer++)
        for (int i = 0; i < TIMER_FLAGS; i++)
            if (timer->model->flags[i].address == address)
                limit_to_next_event(mcu, timer, end);
}

/* The count, the capture or a compare register, by the address of its low byte; or NULL. */
static uint16_t *value_at(Timer *timer, unsigned address) {
    for (int unit = 0; unit < MOST_COMPARES; unit++)
        if (address == timer->model->compares[unit])
            return &timer->buffers[unit];
    return address == timer->model->count     ? &timer->count
           : address == timer->model->capture ? &timer->capture
                                              : NULL;
}

static uint8_t read_value(Mcu *mcu, void *peripheral, unsigned address) {
    Timer *timer = peripheral;
    const uint16_t *low = value_at(timer, address), *value = low ? low : value_at(timer, address - 1);
    const bool is_latched = value == &timer->count || value == &timer->capture;
    catch_up(mcu, timer);
    if (low && is_latched)
        timer->high_byte = (uint8_t)(*low >> 8);
    return low ? (uint8_t)*low : is_latched || !value ? timer->high_byte : (uint8_t)(*value >> 8);
}

static void write_value(Mcu *mcu, void *peripheral, unsigned address, uint8_t old, uint8_t byte) {
    Timer *timer = peripheral;
    uint16_t *value = value_at(timer, address);
    (void)old;
    if (!value) {
        timer->high_byte = byte;
        return;
    }
    if (value == &timer->capture && timer->top != TOP_IS_CAPTURE)
        return;
    catch_up(mcu, timer);
    *value = (uint16_t)(((unsigned)timer->high_byte << 8 | byte) & maximum(timer));
    timer->match_is_blocked |= value == &timer->count;
    if (!is_pwm(timer))
        take_buffers(timer);
    set_alarm(mcu, timer);
}

/* `peripheral` is NULL for a register that several timers may share. */
static void write_setting(Mcu *mcu, void *peripheral, unsigned address, uint8_t old, uint8_t value) {
    (void)address;
    if (old != value && peripheral)
        plan(mcu, peripheral);
    else if (old != value)
        timers_plan(mcu);
}

static void add_registers(Mcu *mcu, Timer *timer) {
    const TimerModel *model = timer->model;
    const Handlers own = {.peripheral = timer, .written = write_setting, .power = model->power};
    const Handlers value = {
        .peripheral = timer, .read = read_value, .written = write_value, .power = model->power};
    const unsigned values[] = {model->count, model->capture, model->compares[0], model->compares[1],
                               model->compares[2]};
    register_handle(mcu, model->control_a, &own);
    register_handle(mcu, model->control_b, &own);
    register_handle(mcu, model->crystal.address, &own);
    register_handle(mcu, model->power.address, &(Handlers){.written = write_setting});
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        register_handle(mcu, values[i], &value);
        if (values[i] && model->kind == TIMER_16)
            register_handle(mcu, values[i] + 1, &value);
    }
}

void timers_reset(Mcu *mcu) {
    static const char *const flag_names[TIMER_FLAGS] = {"A", "B", "C", "OVF", "CAPT"};
    for (size_t n = 0; n < MOST_TIMERS && mcu->family->timers[n].name; n++) {
        const TimerModel *model = &mcu->family->timers[n];
        Timer *timer = &mcu->peripherals.timers[n];
        timer->model = model;
        for (size_t i = 0; i < COUNT_OF(timer->pins); i++) {
            timer->pins[i] = pin_at(model->pins, i);
            if (i >= TIMER_CLOCK_PIN && timer->pins[i] != NO_PIN)
                pin_set(mcu->peripherals.timer_inputs, timer->pins[i], true);
        }
        for (int i = 0; i < TIMER_FLAGS; i++) {
            const Bits bits = model->flags[i];
            const Bits enable = {(uint16_t)(bits.address + mcu->family->timer_mask_offset), bits.mask};
            if (!bits.address)
                continue;
            timer->interrupts[i] =
                interrupt_add(mcu, label_printf("T%c%s", model->name, flag_names[i]), enable, bits, false);
            register_handle(mcu, bits.address, &(Handlers){.before = timers_sync});
            register_handle(mcu, enable.address, &(Handlers){.written = write_setting});
        }
        if (model->kind == TIMER_TINY)
            timer->buffers[2] = 0xFF;
        add_registers(mcu, timer);
        alarm_add(mcu, &timer->alarm, ring, timer);
        read_mode(mcu, timer);
    }
}
