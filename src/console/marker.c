/* Which line of a firmware's source the marker stands on. */
#include "console/core.h"

#include "view/views.h"

const Frame *console_listed_frame(const Console *console) {
    if (!console_source(console).has_calls || !console_firmware(console))
        return NULL;
    if (console->focus.frame && console->focus.tick == console_machine(console)->ticks)
        return console->focus.frame;
    const CallSite *caught = catches_site(&console->debugger.catches, console_machine(console));
    const Frame *sending =
        caught && caught->place ? caught->place : view_listed_frame(&console->debugger.timeline);
    const Frame *main_frame = firmware_main_frame(console_firmware(console));
    return !frame_has_text(sending) && frame_has_text(main_frame) ? main_frame : sending;
}

void console_focus(Console *console, const Frame *frame) {
    console->focus = (Focus){console_machine(console)->ticks, frame};
}

Standpoint console_standpoint(const Console *console) {
    const bool is_marked = console->focus.tick == console_machine(console)->ticks;
    return (Standpoint){debugger_now_ns(&console->debugger), is_marked ? console->focus.frame : NULL};
}
