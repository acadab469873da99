#include "cli/options.h"

#include "base/words.h"
#include "capture/options.h"

#include <getopt.h>

static const char usage[] =
    "Usage: lcdsim [OPTION]... [FILE]\n"
    "Simulate and debug an HD44780 character LCD. FILE is a script, a capture (VCD,\n"
    "CSV or sigrok .sr), AVR firmware (ELF, HEX or .ino), a Python program, the\n"
    "folder of either, the name of a bundled script, or - for standard input.\n"
    "\n"
    "Hardware; these override a script's own lines:\n"
    "  -m, --module NAME      16x2 (default), 20x4, 16x1-split, lm162, ...\n"
    "      --chip NAME        hd44780u (default), splc780d, st7032, ws0010, ...\n"
    "      --rom NAME|FILE    a00, a02, cyrillic, ..., or a font of your own\n"
    "      --fosc KHZ         the controller's clock\n"
    "      --vdd VOLTS        the supply\n"
    "Running:\n"
    "  -b, --batch            no screen: run to the end and print the glass\n"
    "  -e, --execute COMMAND  run a command, after FILE in batch mode; repeatable\n"
    "      --json             batch mode, with a JSON report\n"
    "      --trace            print each transfer, decoded\n"
    "      --strict           warnings fail the run too\n"
    "      --ignore ID        silence one diagnostic; repeatable\n"
    "      --follow FILE      run commands or VCD as another program writes them\n"
    "      --eprom            FILE is in the RS sheet's 4-bit EPROM coding\n"
    "      --tutorial[=N]     start the next lesson, or another\n"
    "      --mark CHECKS      run each of several FILEs, then CHECKS, and grade it\n"
    "Looks:\n"
    "      --style NAME       pixels, large, half, sextant, braille, ascii or text\n"
    "      --colour NAME      green, blue, grey or oled\n"
    "      --present          start in the layout for a lecture\n"
    "      --no-mouse         leave the mouse to the terminal\n"
    "Captures:\n"
    "      --pins PIN=CH,...  the wiring, as in rs=D3,e=D0,d4=D5,...\n"
    "      --backpack NAME    common, mjkdz, adafruit, adafruit-spi, ...\n"
    "      --i2c-address HEX  the backpack's address\n"
    "      --start STATE      power-on, reset, 4bit or 8bit\n"
    "      --time-unit UNIT   for times with no unit: ns, us, ms, s or 2.5us\n"
    "AVR firmware and Python:\n"
    "      --mcu NAME         the AVR, if the file does not show it\n"
    "      --clock MHZ        the AVR's clock; by default it is read or guessed\n"
    "      --for TIME         how long a batch run lasts; 5s by default\n"
    "      --libraries DIR    where a program's libraries are; repeatable\n"
    "      --part 'KIND ...'  a keypad, clock or sensor, or auto; repeatable\n"
    "      --fake-imports     put a fake in place of a Python module that is missing\n"
    "      --fake-io          put fakes in place of its network and devices\n"
    "      --args 'WORD ...'  the arguments of a Python program\n"
    "      --allow-python     let --mark run Python programs, which it must trust\n"
    "Information:\n"
    "      --list WHAT        modules, chips, backpacks, scripts, diagnostics or\n"
    "                         commands\n"
    "  -h, --help\n"
    "      --version\n"
    "\n"
    "The exit status is 0 if all is well, 1 if a check failed or an error was found,\n"
    "and 2 if an option is wrong or a file cannot be read. Try: lcdsim sharp-table15\n";

static const char version[] = "lcdsim " PACKAGE_VERSION "\nBuilt with: ncurses readline"
#ifdef HAVE_LIBZIP
                              " libzip"
#endif
#ifdef HAVE_ZLIB
                              " zlib"
#endif
#ifdef HAVE_SIMAVR
                              " simavr"
#endif
#ifdef HAVE_JANSSON
                              " jansson"
#endif
#ifdef HAVE_LIBPNG
                              " libpng"
#endif
                              "\n";

/* The hardware's options are OPTION_HARDWARE plus a HardwarePart, and a capture's are alike. */
enum {
    OPTION_HARDWARE = 256,
    OPTION_JSON = OPTION_HARDWARE + PART_COUNT,
    OPTION_TRACE,
    OPTION_STRICT,
    OPTION_IGNORE,
    OPTION_FOLLOW,
    OPTION_EPROM,
    OPTION_TUTORIAL,
    OPTION_MARK,
    OPTION_STYLE,
    OPTION_COLOUR,
    OPTION_PRESENT,
    OPTION_NO_MOUSE,
    OPTION_MCU,
    OPTION_CLOCK,
    OPTION_FOR,
    OPTION_LIBRARIES,
    OPTION_PART,
    OPTION_FAKE_IMPORTS,
    OPTION_FAKE_IO,
    OPTION_ARGS,
    OPTION_ALLOW_PYTHON,
    OPTION_LIST,
    OPTION_VERSION,
    OPTION_CAPTURE
};

static const struct option long_options[] = {
    {"module", required_argument, NULL, OPTION_HARDWARE + PART_MODULE},
    {"chip", required_argument, NULL, OPTION_HARDWARE + PART_CHIP},
    {"rom", required_argument, NULL, OPTION_HARDWARE + PART_ROM},
    {"fosc", required_argument, NULL, OPTION_HARDWARE + PART_FOSC},
    {"vdd", required_argument, NULL, OPTION_HARDWARE + PART_VDD},
    {"batch", no_argument, NULL, 'b'},
    {"execute", required_argument, NULL, 'e'},
    {"json", no_argument, NULL, OPTION_JSON},
    {"trace", no_argument, NULL, OPTION_TRACE},
    {"strict", no_argument, NULL, OPTION_STRICT},
    {"ignore", required_argument, NULL, OPTION_IGNORE},
    {"follow", required_argument, NULL, OPTION_FOLLOW},
    {"eprom", no_argument, NULL, OPTION_EPROM},
    {"tutorial", optional_argument, NULL, OPTION_TUTORIAL},
    {"mark", required_argument, NULL, OPTION_MARK},
    {"style", required_argument, NULL, OPTION_STYLE},
    {"colour", required_argument, NULL, OPTION_COLOUR},
    {"color", required_argument, NULL, OPTION_COLOUR},
    {"pins", required_argument, NULL, OPTION_CAPTURE + CAPTURE_PINS},
    {"p", required_argument, NULL, OPTION_CAPTURE + CAPTURE_PINS}, /* it was --pins before --present came */
    {"present", no_argument, NULL, OPTION_PRESENT},
    {"no-mouse", no_argument, NULL, OPTION_NO_MOUSE},
    {"backpack", required_argument, NULL, OPTION_CAPTURE + CAPTURE_BACKPACK},
    {"i2c-address", required_argument, NULL, OPTION_CAPTURE + CAPTURE_ADDRESS},
    {"start", required_argument, NULL, OPTION_CAPTURE + CAPTURE_START},
    {"time-unit", required_argument, NULL, OPTION_CAPTURE + CAPTURE_TIME_UNIT},
    {"list", required_argument, NULL, OPTION_LIST},
    {"l", required_argument, NULL, OPTION_LIST}, /* as these two were before --libraries came */
    {"li", required_argument, NULL, OPTION_LIST},
    {"mcu", required_argument, NULL, OPTION_MCU},
    {"clock", required_argument, NULL, OPTION_CLOCK},
    {"for", required_argument, NULL, OPTION_FOR},
    {"libraries", required_argument, NULL, OPTION_LIBRARIES},
    {"part", required_argument, NULL, OPTION_PART},
    {"fake-imports", no_argument, NULL, OPTION_FAKE_IMPORTS},
    {"fake-io", no_argument, NULL, OPTION_FAKE_IO},
    {"args", required_argument, NULL, OPTION_ARGS},
    {"allow-python", no_argument, NULL, OPTION_ALLOW_PYTHON},
    {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, OPTION_VERSION},
    {0},
};

static bool take_hardware(Settings *settings, HardwarePart part, Lexer *lexer, const char *argument,
                          RomShelf *roms) {
    settings->locked |= 1U << part;
    settings->capture.module_given |= part == PART_MODULE;
    if (part != PART_ROM)
        return hardware_parse(&settings->hardware, part, lexer, &(Dialect){.roms = roms}) &&
               lexer_finish(lexer);
    /* The shell has already made one word of a file's name. */
    settings->hardware.chosen_rom = rom_shelf_get(roms, argument, argument, lexer->error);
    rom_shelf_stock(roms, &settings->hardware);
    return settings->hardware.chosen_rom;
}

static bool take_word(Lexer *lexer, const char *list, int *index) {
    return lexer_choice(lexer, list, index) && lexer_finish(lexer);
}

static bool take_ignored(Settings *settings, Lexer *lexer) {
    do {
        const Token word = lexer_take(lexer);
        DiagId id;
        if (!diag_find(word.text, word.length, &id, lexer->error))
            return false;
        diags_add(&settings->ignored, id);
    } while (!lexer_done(lexer));
    return true;
}

static bool take_libraries(FirmwareOptions *firmware, const char *folder, Error *error) {
    for (size_t i = 0; i < MOST_LIBRARY_FOLDERS; i++)
        if (!firmware->libraries[i]) {
            firmware->libraries[i] = folder;
            return true;
        }
    return FAIL(error, "at most %d folders can be given.", MOST_LIBRARY_FOLDERS);
}

static bool print_list(Lexer *lexer) {
    Text text = {0};
    int which;
    if (!take_word(lexer, CATALOGUE_NAMES, &which))
        return false;
    console_catalogue(&text, console_commands, which);
    text_write(&text, stdout);
    text_free(&text);
    return true;
}

static bool take_option(Options *options, int option, const char *argument, RomShelf *roms, Error *error) {
    Settings *settings = &options->settings;
    Lexer lexer;
    int style = DOTS_AUTO;
    lexer_start(&lexer, span_of(argument), error);
    options->batch |= option == 'b' || option == OPTION_JSON || option == OPTION_MARK;
    options->json |= option == OPTION_JSON;
    settings->presents |= option == OPTION_PRESENT;
    settings->no_mouse |= option == OPTION_NO_MOUSE;
    settings->firmware.fakes_imports |= option == OPTION_FAKE_IMPORTS;
    settings->firmware.fakes_io |= option == OPTION_FAKE_IO;
    options->allows_python |= option == OPTION_ALLOW_PYTHON;
    options->trace |= option == OPTION_TRACE;
    options->strict |= option == OPTION_STRICT;
    options->answered |= option == 'h' || option == OPTION_VERSION || option == OPTION_LIST;
    switch (option) {
    case 'e':
        buffer_add(&options->commands, &argument, sizeof argument);
        settings->keeps_history |= console_looks_back(argument);
        settings->keeps_recent_history |= console_glances_back(argument);
        options->exports |= console_takes_stdout(argument);
        return true;
    case OPTION_IGNORE:
        return take_ignored(settings, &lexer);
    case OPTION_FOLLOW:
    case OPTION_EPROM:
        options->mode = option == OPTION_FOLLOW ? LOAD_FOLLOW : LOAD_EPROM;
        options->file = option == OPTION_FOLLOW ? argument : options->file;
        return true;
    case OPTION_TUTORIAL:
        options->lesson = argument;
        return true;
    case OPTION_MARK:
        options->checks = argument;
        return true;
    case OPTION_STYLE:
        if (!take_word(&lexer, DOT_STYLE_NAMES, &style))
            return false;
        settings->style = (DotStyle)style;
        return true;
    case OPTION_COLOUR:
        return take_word(&lexer, PALETTE_NAMES, &settings->palette);
    case OPTION_CAPTURE + CAPTURE_PINS:
        return capture_set_pins(&settings->capture, (Span){argument, lexer.end}, error);
    case OPTION_MCU:
        settings->firmware.mcu = argument;
        return true;
    case OPTION_ARGS:
        settings->firmware.arguments = argument;
        return true;
    case OPTION_CLOCK:
        return lexer_milli(&lexer, "the clock", "MHz", 32, 32000, &settings->firmware.clock_khz) &&
               lexer_finish(&lexer);
    case OPTION_FOR:
        return lexer_time(&lexer, &settings->firmware.run_ns) && lexer_finish(&lexer) &&
               (settings->firmware.run_ns || FAIL(error, "the time must be more than 0."));
    case OPTION_LIBRARIES:
        return take_libraries(&settings->firmware, argument, error);
    case OPTION_PART:
        return part_options_add(&settings->firmware.parts, (Span){argument, lexer.end}, error);
    case OPTION_LIST:
        return print_list(&lexer);
    case 'h':
    case OPTION_VERSION:
        fputs(option == 'h' ? usage : version, stdout);
        return true;
    default:
        if (option > OPTION_CAPTURE)
            return capture_option_parse(&settings->capture, (CaptureOption)(option - OPTION_CAPTURE),
                                        &lexer) &&
                   lexer_finish(&lexer);
        return option < OPTION_HARDWARE || option >= OPTION_JSON ||
               take_hardware(settings, (HardwarePart)(option - OPTION_HARDWARE), &lexer, argument, roms);
    }
}

static bool refuse_option(int result, const char *word, Error *error) {
    Nearest nearest = {.word = word + strspn(word, "-"), .length = strcspn(word + strspn(word, "-"), "=")};
    if (result == ':')
        return FAIL(error, "%s needs a value. `lcdsim --help` lists the options.", word);
    if (optopt > 0 && optopt < OPTION_HARDWARE && !word_starts("--", 2, word))
        return FAIL(error, "there is no option -%c. `lcdsim --help` lists them.", optopt);
    for (const struct option *option = long_options; option->name; option++)
        nearest_offer(&nearest, option->name);
    return FAIL(error, "%s is not an option as it stands.%s `lcdsim --help` lists them.", word,
                nearest.best.s[0] ? label_printf(" Did you mean --%s?", nearest.best.s).s : "");
}

bool options_parse(Options *options, int argc, char **argv, RomShelf *roms, Error *error) {
    *options =
        (Options){.settings = {.capture = CAPTURE_NO_OPTIONS, .style = DOTS_AUTO, .palette = NOT_GIVEN}};
    hardware_default(&options->settings.hardware, roms);
    for (int option, index = -1;
         !options->answered && (option = getopt_long(argc, argv, ":m:be:h", long_options, &index)) != -1;
         index = -1) {
        if (option == '?' || option == ':')
            return refuse_option(option, argv[optind - 1], error);
        if (!take_option(options, option == 'm' ? OPTION_HARDWARE : option, optarg ? optarg : "", roms,
                         error))
            return FAIL(error, "%s%s: %s", index < 0 ? "-m" : "--", index < 0 ? "" : long_options[index].name,
                        error->text);
    }
    options->settings.firmware.refuses_python = options->checks && !options->allows_python;
    options->marked = argv + optind;
    options->marked_count = argc - optind;
    if (options->answered || options->checks)
        return options->answered || optind < argc ||
               FAIL(error, "--mark needs the scripts to be marked, after the file of checks.");
    if (options->json && options->exports)
        return FAIL(error,
                    "--json and an export to - both need standard output. Give the export a file name.");
    /* `--tutorial 3` reads as `--tutorial=3`. */
    if (options->lesson && !*options->lesson && optind < argc)
        options->lesson = argv[optind++];
    if (optind < argc && !options->file && !options->lesson)
        options->file = argv[optind++];
    if (optind < argc)
        return FAIL(error, "lcdsim takes one file, and '%s' is one too many.", argv[optind]);
    return (options->file && options->mode != LOAD_FOLLOW) || !settings_have_parts(&options->settings) ||
           FAIL(error, "--part is for firmware, and none is named.");
}

bool options_run_commands(const Options *options, Console *console) {
    bool good = true;
    if (options->lesson) {
        const char *quote = strchr(options->lesson, ' ') ? "\"" : "";
        Buffer command = {0};
        buffer_printf(&command, "tutorial %s%s%s", quote, options->lesson, quote);
        good = console_line(console, (Origin){"--tutorial", 0, false}, command.data);
        buffer_free(&command);
    }
    for (uint32_t i = 0; good && !console->quit && i < BUFFER_COUNT(&options->commands, const char *); i++)
        good = console_line(console, (Origin){"-e", i + 1, false},
                            BUFFER_ITEMS(&options->commands, const char *)[i]);
    return good;
}
