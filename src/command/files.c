/* save and export. */
#include "command/handlers.h"

#include "base/outfile.h"
#include "base/words.h"
#include "export/export.h"

#include <inttypes.h>

typedef bool Exporter(const Export *export);

/* Someone at the console is asked, and whoever wrote -e has said so. A script from a file may be anyone's. */
static bool may_replace(Console *console, const char *path, const char *command, Error *error) {
    if (!outfile_would_replace(path) || console->command.confirmed)
        return true;
    if (console->command.origin.from_file && strcmp(console->command.origin.name, "<stdin>") != 0)
        return FAIL(
            error,
            "%s exists, and a script may not overwrite a file. Remove it, or give this command with -e.",
            path);
    if (!console->settings.interactive)
        return true;
    REPLY(console, "%s exists.\n", path);
    buffer_printf(&console->command.question, "%s", command);
    return true;
}

static bool write_file(Console *console, Lexer *lexer, Exporter *exporter, const char *command) {
    Buffer path = {0};
    OutFile out;
    bool good = lexer_path(lexer, &path);
    const int palette = lexer_accept(lexer, PALETTE_NAMES);
    good = good && lexer_finish(lexer) &&
           (!console->settings.sandboxed ||
            FAIL(lexer->error, "a script that is being marked may not write files."));
    const bool to_stdout = good && outfile_is_stdout(path.data);
    if (to_stdout && console->settings.interactive)
        good = FAIL(lexer->error, "standard output is the screen here. Give a file name.");
    good = good && (to_stdout || may_replace(console, path.data, command, lexer->error));
    if (good && !console->command.question.length &&
        (to_stdout || (good = outfile_open(&out, path.data, lexer->error)))) {
        const char *extension = strrchr(path.data, '.');
        const Export export = {&console->debugger.timeline,
                               palette < 0 ? console_palette(console) : (Palette)palette,
                               to_stdout ? stdout : out.file, lexer->error,
                               extension && word_index(extension, strlen(extension), ".html|.htm") >= 0};
        good = exporter(&export);
        console->exported_to_stdout |= to_stdout;
        if (!good && !to_stdout)
            outfile_abandon(&out);
        else if (!to_stdout && (good = outfile_commit(&out, lexer->error)))
            REPLY(console, "Wrote %s.\n", path.data);
        if (good && exporter == export_table && console_has_file(console) &&
            !debugger_at_end(&console->debugger) && !to_stdout)
            text_printf(&console->reply, STYLE_NOTE,
                        "It has only the %" PRIu64
                        " transfer%s run so far. For the whole procedure, `continue` first.\n",
                        console_machine(console)->transfers, plural(console_machine(console)->transfers));
    }
    buffer_free(&path);
    return good;
}

static bool write_command(Console *console, Lexer *lexer, Exporter *exporter, const char *name,
                          const char *arguments) {
    Buffer command = {0};
    buffer_printf(&command, "%s %.*s", name, (int)(lexer->end - arguments), arguments);
    const bool good = write_file(console, lexer, exporter, command.data);
    buffer_free(&command);
    return good;
}

bool run_save(Console *console, Lexer *lexer) {
    return write_command(console, lexer, export_script, "save", lexer->start);
}

bool run_export(Console *console, Lexer *lexer) {
    static Exporter *const exporters[] = {export_vcd, export_csv, export_eprom, export_table,
                                          export_c,   export_svg, export_png};
    const char *arguments = lexer->start;
    int format;
    return lexer_choice(lexer, EXPORT_NAMES, &format) &&
           write_command(console, lexer, exporters[format], "export", arguments);
}
