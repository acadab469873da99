/* The top of the screen: the glass, as well as the terminal can draw it, and the registers. */
#include "tui/screen.h"

#include "tui/terminal.h"
#include "view/describe.h"
#include "view/views.h"

enum { FEWEST_BELOW = 3, REGISTER_LINES = 7 /* in a column */ };

/* With a line for the title. */
static bool fit_picture(const Screen *screen, int width, int lines, GlassPlace *place) {
    const DotStyle style = screen->console.settings.style;
    const Module *module = &console_machine(&screen->console)->board.hardware.module;
    const Abilities *abilities = terminal_abilities();
    if ((style != DOTS_AUTO && style != DOTS_PIXELS) || !paint_has_pictures(style == DOTS_PIXELS))
        return false;
    const bool limited = !abilities->kitty && abilities->most_width && abilities->most_height;
    const int across = MIN(width * abilities->cell_width, limited ? abilities->most_width : INT16_MAX);
    /* Sixels come six rows at a time. */
    const int down =
        MIN((lines - 1) * abilities->cell_height, limited ? abilities->most_height : INT16_MAX) / 6 * 6;
    *place = (GlassPlace){.is_picture = true};
    if (!picture_fit(module, across, down, &place->scale))
        return false;
    const Box box = picture_box(module, place->scale);
    place->area.width = (box.width + abilities->cell_width - 1) / abilities->cell_width;
    place->area.height = 1 + ((box.height + 5) / 6 * 6 + abilities->cell_height - 1) / abilities->cell_height;
    return true;
}

/* While there is long output to read, a glass that fills the terminal gives way to its text. */
static GlassPlace fit_text(const Screen *screen, int width, int height, int spare) {
    const Console *console = &screen->console;
    const Module *module = &console_machine(console)->board.hardware.module;
    GlassLayout layout =
        dots_choose(module, console->settings.style, paint_repertoire(), width, height, spare);
    if (screen->log_is_large && !console->settings.presents && height - layout.height < FEWEST_LOG)
        layout = dots_choose(module, DOTS_TEXT, paint_repertoire(), width, height, spare);
    return (GlassPlace){.area = {0, 0, layout.height, layout.width}, .layout = layout};
}

static void draw_glass(Screen *screen, GlassPlace place) {
    const Board *board = &console_machine(&screen->console)->board;
    const Palette palette = console_palette(&screen->console);
    Text text = {0};
    paint_set_glass(picture_colours(board, palette), palette, board->backlight && board->powered);
    if (place.is_picture) {
        const Label state = dots_bench_state(board,
                                             place.area.width - text_width(board->hardware.module.name) - 2),
                    hardware = describe_hardware(board);
        text_put(&text, STYLE_BOLD,
                 text_width(hardware.s) + text_width(state.s) + 2 <= place.area.width
                     ? hardware.s
                     : board->hardware.module.name);
        text_printf(&text, STYLE_WARNING, "  %s", state.s);
        paint_picture(&(Picture){board, palette, place.scale, screen->blink_dark},
                      (Area){place.area.y + 1, place.area.x, place.area.height - 1, place.area.width});
    } else {
        dots_draw(&text, board, &place.layout, screen->blink_dark);
    }
    paint_text(&text, place.area, 0);
    text_free(&text);
    screen->glass = place;
    screen_add_target(screen, place.area, TARGET_GLASS, 0);
}

/* A picture stands beside the registers, unless that would make its dots much smaller. */
static bool place_picture(const Screen *screen, int lines, int under, GlassPlace *place) {
    const int width = paint_area().width;
    GlassPlace wide;
    const bool fits_beside =
        fit_picture(screen, width - 1 - VIEW_REGISTERS_WIDTH, MAX(lines, REGISTER_LINES), place);
    if (fit_picture(screen, width, lines - under, &wide) &&
        (!fits_beside || (place->scale.pitch < 4 && wide.scale.pitch > place->scale.pitch)))
        *place = wide;
    else if (!fits_beside)
        return false;
    return true;
}

static bool leaves_room_beside(GlassPlace place, int height) {
    return place.area.width + 1 + VIEW_REGISTERS_WIDTH <= paint_area().width && height >= REGISTER_LINES;
}

int screen_draw_top(Screen *screen, int spare) {
    const Machine *machine = console_machine(&screen->console);
    const Area whole = paint_area();
    const int unit = machine_unit(machine), height = whole.height - FEWEST_BELOW;
    Text registers = {0};
    Buffer spots = {0};
    GlassPlace place;
    view_changed_registers(&registers, machine, &screen->before, unit, whole.width, &spots);
    const int under = text_line_count(&registers);
    const bool is_picture =
        height >= REGISTER_LINES &&
        place_picture(screen, MIN(whole.height - spare + 1, whole.height / 2), under, &place);
    place = is_picture ? place : fit_text(screen, whole.width, height, spare - FEWEST_BELOW);
    if (!is_picture && !leaves_room_beside(place, height))
        place = fit_text(screen, whole.width, height - under, spare - FEWEST_BELOW);
    const bool beside = leaves_room_beside(place, height);
    if (beside) {
        text_clear(&registers);
        buffer_truncate(&spots, 0);
        view_changed_registers(&registers, machine, &screen->before, unit, VIEW_REGISTERS_WIDTH, &spots);
    }
    draw_glass(screen, place);
    const Area area =
        beside ? (Area){0, place.area.width + 1, REGISTER_LINES, whole.width - place.area.width - 1}
               : (Area){place.area.height, 0, under, whole.width};
    paint_text(&registers, area, 0);
    for (size_t i = 0; i < BUFFER_COUNT(&spots, RegisterSpot); i++) {
        const RegisterSpot *spot = BUFFER_ITEMS(&spots, RegisterSpot) + i;
        screen_add_target(screen, (Area){area.y + spot->line, area.x + spot->column, 1, spot->width},
                          TARGET_REGISTER, i);
    }
    buffer_free(&spots);
    text_free(&registers);
    return beside ? MAX(place.area.height, REGISTER_LINES) : place.area.height + under;
}

int screen_draw_glass(Screen *screen, int lines) {
    const int width = paint_area().width;
    GlassPlace place;
    if (!fit_picture(screen, width, lines, &place))
        place = fit_text(screen, width, lines, 0);
    place.area.x = MAX(width - place.area.width, 0) / 2;
    draw_glass(screen, place);
    return place.area.y + place.area.height;
}

bool screen_locate_character(const Screen *screen, int y, int x, Position *position) {
    const Module *module = &console_machine(&screen->console)->board.hardware.module;
    const Abilities *abilities = terminal_abilities();
    const GlassPlace *place = &screen->glass;
    y -= place->area.y;
    x -= place->area.x;
    if (!place->is_picture)
        return dots_locate(module, &place->layout, y, x, position);
    return y > 0 && picture_locate(module, place->scale, (2 * x + 1) * abilities->cell_width / 2,
                                   (2 * y - 1) * abilities->cell_height / 2, position);
}
