/* One line from the user: an answer to a question, an empty line, or a line to carry out. */
#include "command/commands.h"

#include "base/words.h"
#include "console/core.h"
#include "lesson/lesson.h"

static bool answer(Console *console, const char *line) {
    Buffer command = console->command.question;
    console->command.question = (Buffer){0};
    console->command.confirmed = word_index(line, strlen(line), "y|yes") >= 0;
    const bool good = !console->command.confirmed || console_execute(console, command.data);
    if (!console->command.confirmed)
        REPLY(console, "The file is left as it was.\n");
    console->command.confirmed = false;
    buffer_free(&command);
    return good;
}

bool console_line(Console *console, Origin origin, const char *line) {
    Buffer repeat = console->command.repeat;
    bool acted = false;
    const bool again =
        !line[strspn(line, " \t")] && !origin.from_file && !compiler_is_open(&console->typing.compiler);
    console->command.repeat = (Buffer){0};
    console->playback.was_playing = console->playback.playing;
    console->playback.playing = false;
    const Label in_lesson = console_enter_in_lesson(console).command;
    if (again && !console->command.question.length)
        line = console->tutorial.on ? in_lesson.s : buffer_string(&repeat);
    const bool is_whole = !compiler_is_open(&console->typing.compiler);
    const bool good = console->command.question.length ? answer(console, line)
                                                       : console_type(console, origin, span_of(line), &acted);
    if (acted && console->tutorial.on)
        tutorial_judge(console, is_whole ? line : NULL);
    if (console->playback.was_playing && !console->playback.playing && !console->quit &&
        console_machine(console)->ticks)
        text_printf(&console->reply, STYLE_NOTE, "That has stopped `play`, at %s. Type it again to go on.\n",
                    label_instant((int64_t)console_machine(console)->board.now_ns).s);
    buffer_free(&repeat);
    console_flush(console);
    return good;
}
