/* The words that Tab offers. */
#include "command/handlers.h"

#include "base/words.h"
#include "script/bundle.h"
#include "script/verbs.h"

typedef void Offer(void *context, const char *word);

static bool is_called(const Command *command, const char *name) {
    return command && strcmp(command->name, name) == 0;
}

static void offer_names(const Console *console, const Command *command, bool after_diag, Offer *offer,
                        void *context) {
    for (const Command *each = console->commands; (!command || is_called(command, "help")) && each->name;
         each++)
        if (command || each->group != GROUP_LESSONS)
            offer(context, each->name);
    if (is_called(command, "help"))
        help_offer_words(offer, context);
    for (size_t i = 0; is_called(command, "module") && module_entry(i); i++)
        offer(context, module_entry(i)->name);
    for (size_t i = 0; is_called(command, "chip") && chip_at(i); i++)
        offer(context, chip_at(i)->name);
    for (const BundledFile *file = NULL;
         is_called(command, "load") && (file = bundle_next("scripts", "", file));)
        offer(context, file->name);
    for (DiagId id = 0; (after_diag || is_called(command, "explain")) && id < DIAG_COUNT; id++)
        offer(context, diag_info(id)->name);
}

static void offer_calls(Offer *offer, void *context) {
    for (size_t i = 0; arduino_call_at(i).s[0]; i++)
        offer(context, label_printf("lcd.%s", arduino_call_at(i).s).s);
}

static void offer_program_names(Firmware *firmware, const Command *command, bool after_if, Offer *offer,
                                void *context) {
    const char *name = command->name;
    Strings names = {0};
    if (after_if || command->flags & COMMAND_TAKES_VARIABLE || is_called(command, "undisplay"))
        firmware_list_variables(firmware, &names);
    else if (word_index(name, strlen(name), "break|tbreak|until|list") >= 0)
        firmware_list_functions(firmware, &names);
    for (size_t i = 0; i < names.count; i++)
        offer(context, names.items[i]);
    strings_free(&names);
}

static bool has_word(Lexer lexer, const char *word) {
    while (!lexer_done(&lexer) && word_index(lexer.token.text, lexer.token.length, word) < 0)
        lexer_take(&lexer);
    return !lexer_done(&lexer);
}

bool console_complete(const Console *console, const char *before, const char *typed, Offer *offer,
                      void *context) {
    Error ignored;
    Lexer lexer;
    lexer_start(&lexer, span_of(before), &ignored);
    const Command *command =
        lexer_done(&lexer) ? NULL : command_find(console->commands, lexer.token, true, &ignored);
    if (!command && !lexer_done(&lexer))
        return false;
    if (!command && word_starts("lc", strlen("lc"), typed))
        offer_calls(offer, context);
    lexer_take(&lexer);
    const bool first = lexer_done(&lexer);
    if (command && console_firmware(console) &&
        (first || has_word(lexer, "if|call") || is_called(command, "print")))
        offer_program_names(console_firmware(console), command, has_word(lexer, "if"), offer, context);
    const int sub = is_called(command, "break") || is_called(command, "expect")
                        ? lexer_accept(&lexer, "diag|cmd|state")
                        : -1;
    /* A usage with one form, and no file, takes its words anywhere: `display on cursor blink`. */
    const bool anywhere = command && (!strchr(command->usage, '\n') || is_called(command, "display")) &&
                          !(command->flags & (COMMAND_TAKES_FILE | COMMAND_STRICT));
    const char *words = is_called(command, "wire") && !first ? "low|high|open|ok|" LINE_NAMES
                        : sub == 1                           ? INSTRUCTION_WORDS
                        : sub == 2                           ? STATE_KEY_NAMES
                        : command && (first || anywhere)     ? command->words
                                                             : NULL;
    for (int i = 0; words && word_at(words, i).s[0]; i++)
        offer(context, word_at(words, i).s);
    if (first || sub == 0)
        offer_names(console, command, sub == 0, offer, context);
    return command && command->flags & COMMAND_TAKES_FILE && !(first && command->flags & COMMAND_STRICT);
}
