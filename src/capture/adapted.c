/* From a serial bus's samples, through the adapter, to the module's pins. */
#include "capture/edges.h"

static void add_line(Capture *capture, const char *line) {
    Error never;
    compiler_line(capture->compiler, span_of(line), &never);
}

void adapted_choose_chip(Capture *capture) {
    const Hardware *hardware = &capture->compiler->dialect.hardware;
    if (capture->plan.devices.adapter.kind != ADAPTER_NATIVE || capture->compiler->dialect.marked)
        return;
    if (!hardware->chip && !hardware->module.chip)
        add_line(capture, capture->plan.family == FAMILY_ST7032 ? "chip st7032" : "chip aip31068");
    /* The booster may have no more than 3.5 V. */
    if (capture->plan.is_boosted && hardware->vdd_mv == BOARD_USUAL_VDD_MV)
        add_line(capture, "vdd 3.3");
}

static void add_colour(Capture *capture, int64_t ns, uint32_t colour) {
    if (colour == capture->colour)
        return;
    capture->colour = colour;
    wait_until(capture, ns);
    program_add(
        capture->compiler->program,
        &(Op){.kind = OP_BACKLIGHT, .arg = 1, .data = (const uint8_t *)&colour, .size = sizeof colour});
}

static void remark(Capture *capture, int64_t ns, DiagId id, void (*describe)(const Bus *, Buffer *),
                   const char *more) {
    Buffer text = {0};
    describe(&capture->plan.devices, &text);
    wait_until(capture, ns);
    program_remark(capture->compiler->program, id, "%s%s", text.data, more);
    buffer_free(&text);
}

/* The byte is the capture's own. The bus only says which of its bits are the module's. */
static void add_read(Capture *capture, int64_t ns, uint8_t byte) {
    const I2c *i2c = &capture->plan.bus.i2c;
    const BusRead read = bus_read(&capture->plan.devices, i2c->address, 0, i2c->written == 1);
    if (read.shift >= 0 && read.released & 0x80) {
        add_edge(capture, ns,
                 (capture->pins & ~(unsigned)PIN_DB) |
                     (pin_map_apply(&capture->map, (uint64_t)byte << read.shift) & PIN_DB) | EDGE_SENSED |
                     (read.released == PIN_DB_HIGH ? 0 : EDGE_FLAG_ONLY));
    } else if (read.hides_flag && !capture->low_read_said && !(capture->pins & EDGE_SENSED)) {
        capture->low_read_said = true;
        remark(capture, ns, DIAG_READ_MISMATCH, bus_describe_hidden_flag, "");
    }
}

static void add_write(Capture *capture, int64_t ns, uint8_t byte) {
    Plan *plan = &capture->plan;
    const BusWrite written =
        bus_write(&plan->devices, plan->bus.i2c.address, byte, plan->bus.i2c.written == 1);
    for (size_t i = 0; i < written.count; i++)
        add_edge(capture, ns + (int64_t)i * ADAPTER_STATE_NS,
                 pin_map_apply(&capture->map, written.levels[i]));
    if (written.colour)
        add_colour(capture, ns, written.colour);
    if (written.is_muted && !plan->is_foreign)
        remark(capture, ns, DIAG_NO_TRAFFIC, bus_describe_muting,
               plan->devices.adapter.written
                   ? ""
                   : label_printf(" If it was set before the capture began, say so: %sstart reset",
                                  cure_option_lead(capture->options.at_console))
                         .s);
}

NOT_INLINED void adapted_sample(Capture *capture, const Sample *sample) {
    uint8_t byte;
    const I2cEvent event = serial_sample(&capture->plan.bus, sample->levels, &byte);
    if (event == I2C_WRITE)
        add_write(capture, sample->ns, byte);
    else if (event == I2C_READ)
        add_read(capture, sample->ns, byte);
}
