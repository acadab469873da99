/* Help, and the lists of what there is. */
#include "command/handlers.h"

#include "adapter/backpack.h"
#include "base/words.h"
#include "script/bundle.h"
#include "view/glossary.h"

/* The topics that are a page of text, and no list of commands. */
static const struct {
    const char *names, *text;
} pages[] = {
    {"arduino|lcd|liquidcrystal",
     "LiquidCrystal's calls work, with literal arguments. The log shows what each sends.\n"
     "  lcd.begin(16, 2)    lcd.setCursor(0, 1)    lcd.clear()    lcd.home()\n"
     "  lcd.print(\"Hi\")     lcd.print(42, HEX)     lcd.write(65)  lcd.command(0x01)\n"
     "  byte heart[8] = {0, 10, 31, 31, 14, 4}     lcd.createChar(0, heart)\n"
     "  delay(5)            delayMicroseconds(40)\n"
     "With no argument: display, noDisplay, cursor, noCursor, blink, noBlink, leftToRight, rightToLeft, "
     "autoscroll, noAutoscroll, scrollDisplayLeft, scrollDisplayRight, backlight and noBacklight.\n"},
    {"sketch|ino",
     "lcdsim builds an Arduino sketch, runs it, and finds its wiring by itself.\n"
     "  load blink.ino      open the sketch, or its folder\n"
     "  play                run it in real time; `continue` runs it for 5 s\n"
     "  why wanted \"Hello\"  find the line that keeps this text off the glass\n"
     "  p count             print a variable\n"
     "  reload              build it again after you have changed the file\n"
     "If a library is missing, start lcdsim with --libraries FOLDER. `help firmware` has more commands.\n"},
    {"firmware|elf|hex", "Firmware is a sketch, an ELF or HEX file for an AVR, or a Python program.\n"
                         "  load main.elf       open it; build it with -gdwarf-4 to see its lines\n"
                         "  show setup          the MCU, clock, module and wiring that lcdsim uses\n"
                         "  break main.c:12     stop at a line; `backtrace` shows the calls\n"
                         "  watch count         stop when a variable changes\n"
                         "  input 2 press       press a button; see also `help key` and `help serial`\n"
                         "  part auto           add the keypad, clock or sensor that it waits for\n"},
    {"python|micropython|circuitpython",
     "lcdsim runs a program for MicroPython, CircuitPython or a Raspberry Pi.\n"
     "  load main.py        open the program, or its folder\n"
     "  play                run it in real time; `continue` runs it for 5 s\n"
     "  view serial         see what print() has written\n"
     "  p count             print a variable\n"
     "Your own display driver runs too, so put it beside the program. If another module is missing, start "
     "lcdsim with --fake-imports. `help firmware` has more commands.\n"}};

/* No topic is a command's name or the start of one, so `help WORD` still finds any command. */
static const struct {
    const char *name, *summary;
} topics[GROUP_COUNT] = {
    [GROUP_TRANSFERS] = {"transfers", "whole bytes and texts: init, print, cmd, goto"},
    [GROUP_BENCH] = {"bench", "the module, its wires and its power; a firmware's inputs"},
    [GROUP_CHECKS] = {"checks", "expect, say and repeat, for scripts"},
    [GROUP_STEPPING] = {"stepping", "forwards and backwards in time: step, continue, play, back"},
    [GROUP_STOPPING] = {"stopping", "breakpoints and watchpoints"},
    [GROUP_LOOKING] = {"looking", "why, explain, show, history and the views"},
    [GROUP_FILES] = {"files", "load, save and export"},
    [GROUP_LEARNING] = {"learning", "the tutorial"},
    [GROUP_LESSONS] = {"authoring", "the lines of a lesson's file"}};

static void list_example(Text *text, const char *example, const char *summary) {
    text_printf(text, STYLE_ACCENT, "  %s ", example);
    text_pad(text, 27);
    text_printf(text, STYLE_PLAIN, "%s\n", summary);
}

static void list_pulses(Text *text) {
    text_put(text, STYLE_BOLD, "One E pulse");
    text_put(text, STYLE_DIM, "  (bytes and addresses are hex)\n");
    list_example(text, "0 0 38", "RS, R/W and a byte; `0 1` and `1 1` read");
    list_example(text, "00 0000 1110", "a datasheet's row of ten bits");
    list_example(text, "1 0 0100", "a row of six bits, on four wires");
    list_example(text, "rs=1 rw=0 db=41", "the lines by name");
}

static void list_group(Text *text, const Command *commands, size_t group) {
    if (group == GROUP_TRANSFERS)
        list_pulses(text);
    text_printf(text, STYLE_BOLD, "%s: %s\n", topics[group].name, topics[group].summary);
    for (const Command *command = commands; command->name; command++)
        if (command->group == group)
            list_example(text, command->example, command->summary);
}

static void list_topic_line(Text *text, const char *name, const char *summary) {
    text_printf(text, STYLE_ACCENT, "  help %-11s", name);
    text_printf(text, STYLE_PLAIN, "%s\n", summary);
}

static void list_glossary(Text *text) {
    const char *lead = "Type `help WORD` for any of these words: ";
    for (Term term = {0}; glossary_next(&term); lead = ", ")
        text_printf(text, STYLE_PLAIN, "%s%s", lead, glossary_name(&term).s);
    text_put(text, STYLE_PLAIN, ".\n");
}

static void list_topics(Text *text) {
    text_put(text, STYLE_PLAIN, "New here? Type `init`, then `print \"Hello\"`; or `tutorial`.\n");
    for (size_t group = 0; group < GROUP_LESSONS; group++)
        list_topic_line(text, topics[group].name, topics[group].summary);
    list_topic_line(text, "sketch", "your own program; also `help firmware` and `help python`");
    list_topic_line(text, "arduino", "LiquidCrystal's calls, such as lcd.begin(16, 2)");
    text_put(text, STYLE_DIM, "Also try `help DDRAM`, `help glossary`, `help COMMAND` and `help all`.\n");
}

/* Returns false if the next word is no topic. */
static bool list_topic(Text *text, const Command *commands, Lexer *lexer) {
    const bool is_all = lexer_accept(lexer, "all") == 0;
    for (size_t group = 0; group < GROUP_COUNT; group++)
        if (is_all) {
            list_group(text, commands, group);
        } else if (lexer_accept(lexer, topics[group].name) == 0) {
            list_group(text, commands, group);
            return true;
        }
    return is_all;
}

static void list_row(Text *text, int width, const char *name, const char *summary) {
    text_printf(text, STYLE_ACCENT, "%-*s ", width, name);
    text_printf(text, STYLE_PLAIN, "%s\n", summary);
}

void console_catalogue(Text *text, const Command *commands, int which) {
    enum { MODULES, CHIPS, SCRIPTS, DIAGNOSTICS, COMMANDS, BACKPACKS };
    for (size_t i = 0; which == MODULES && module_entry(i); i++)
        list_row(text, 12, module_entry(i)->name, module_entry(i)->summary);
    for (size_t i = 0; which == CHIPS && chip_at(i); i++) {
        const Chip *chip = chip_at(i);
        list_row(text, 9, chip->name,
                 label_printf("%s kHz: %s%s%s", label_milli(chip->fosc_hz).s, chip->summary,
                              *chip->alias ? "; also called " : "", chip->alias)
                     .s);
    }
    for (const BundledFile *file = NULL; which == SCRIPTS && (file = bundle_next("scripts", "", file));)
        list_row(text, 25, file->name, bundle_summary(file).s);
    for (DiagId id = 0; which == DIAGNOSTICS && id < DIAG_COUNT; id++)
        list_row(text, 19, diag_info(id)->name,
                 label_printf("%-7s %s", level_name(diag_info(id)->level), diag_info(id)->summary).s);
    for (const Command *command = commands; which == COMMANDS && command->name; command++)
        list_row(text, 16, command->name, command->summary);
    for (int i = 0; which == BACKPACKS && i < BACKPACK_COUNT; i++)
        list_row(text, 12, word_at(BACKPACK_NAMES, i).s,
                 label_printf("%-8s  %s",
                              i == BACKPACK_NATIVE ? "" : strchr(adapter_name(backpack_at(i)->kind), ' ') + 1,
                              backpack_at(i)->boards)
                     .s);
}

static void describe_command(Text *text, const Command *command) {
    text_printf(text, STYLE_BOLD, "%s: ", command->name);
    text_printf(text, STYLE_PLAIN, "%s\n", command->summary);
    for (int i = 0; command->alias && word_at(command->alias, i).s[0]; i++)
        text_printf(text, STYLE_PLAIN, "%s`%s`%s", i ? ", " : "Also ", word_at(command->alias, i).s,
                    word_at(command->alias, i + 1).s[0] ? "" : ".\n");
    for (const char *form = command->usage; form;) {
        const int length = (int)strcspn(form, "\n");
        text_printf(text, STYLE_ACCENT, "  %s %.*s\n", command->name, length, form);
        form = form[length] ? form + length + 1 : NULL;
    }
    text_printf(text, STYLE_PLAIN, "Example: %s\n", command->example);
}

/* A word may be several things at once, as `ddram` is a term and a command. Each of them answers. */
bool run_help(Console *console, Lexer *lexer) {
    Text *text = &console->reply;
    if (lexer_done(lexer)) {
        list_topics(text);
        return true;
    }
    if (list_topic(text, console->commands, lexer))
        return true;
    if (lexer_accept(lexer, "glossary") == 0) {
        list_glossary(text);
        return true;
    }
    const Token word = lexer_take(lexer);
    for (size_t i = 0; i < COUNT_OF(pages); i++)
        if (word_index(word.text, word.length, pages[i].names) >= 0) {
            text_put(text, STYLE_PLAIN, pages[i].text);
            return true;
        }
    const bool is_term = glossary_explain(text, word.text, word.length);
    const Command *command = command_find(console->commands, word, true, lexer->error);
    if (command) {
        text_put(text, STYLE_PLAIN, is_term ? "The command " : "");
        describe_command(text, command);
    }
    return command || is_term;
}

void help_offer_words(void (*offer)(void *context, const char *word), void *context) {
    for (size_t group = 0; group < GROUP_COUNT; group++)
        offer(context, topics[group].name);
    for (size_t i = 0; i < COUNT_OF(pages); i++)
        offer(context, word_at(pages[i].names, 0).s);
    offer(context, "glossary");
}

bool run_quit(Console *console, Lexer *lexer) {
    return console->quit = lexer_finish(lexer);
}
