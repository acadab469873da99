#include "debug/feed.h"

#include "base/path.h"
#include "base/words.h"
#include "capture/capture.h"
#include "script/bundle.h"
#include "script/verbs.h"
#include "sketch/advice.h"
#include "sketch/project.h"
#include "sketch/python_folder.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { LINES_AT_A_TIME = 4096 };
#define LARGEST_SCRIPT ((size_t)256 << 20)
#define LARGEST_EPROM ((size_t)1 << 20)

typedef enum { KIND_UNKNOWN, KIND_SCRIPT, KIND_CAPTURE, KIND_FIRMWARE, KIND_ENDED } FeedKind;

struct Feed {
    FeedOptions options;
    FeedKind kind;
    char *path;
    bool is_fifo;
    Reader reader;
    Compiler compiler;
    Capture capture;
    Firmware *firmware;
    bool firmware_rests;
};

static void suggest_script(const char *name, Error *error) {
    Nearest nearest = {.word = name, .length = strlen(name)};
    for (const BundledFile *file = NULL; (file = bundle_next("scripts", "", file));)
        nearest_offer(&nearest, file->name);
    fail_with(error, "%s, nor a bundled script.%s", error->text, nearest_hint(&nearest).s);
}

static Feed *open_folder(const char *name, const FeedOptions *options, Program *program, Error *error) {
    Buffer path = {0};
    FeedOptions whole = *options;
    whole.firmware.is_alone = false;
    Feed *feed =
        project_find_program(name, &path, error) ? feed_open(path.data, &whole, program, error) : NULL;
    buffer_free(&path);
    return feed;
}

Feed *feed_open(const char *name, const FeedOptions *options, Program *program, Error *error) {
    struct stat info;
    const bool exists = strcmp(name, "-") != 0 && stat(name, &info) == 0;
    const bool missing = !exists && errno == ENOENT;
    const BundledFile *bundled =
        (exists && !S_ISDIR(info.st_mode)) || options->dialect.marked ? NULL : bundle_find("scripts", name);
    if (exists && S_ISDIR(info.st_mode) && !bundled)
        return open_folder(name, options, program, error);
    Feed *feed = mem_zeroed(sizeof *feed);
    if (bundled) {
        reader_open_memory(&feed->reader, label_printf("%s.lcd", bundled->name).s, bundled->text,
                           strlen(bundled->text));
    } else if (!reader_open(&feed->reader, name, options->live, error)) {
        if (missing && !options->dialect.marked && !strchr(name, '.'))
            suggest_script(name, error);
        free(feed);
        return NULL;
    }
    feed->options = *options;
    feed->path = exists && !bundled ? mem_string(name, strlen(name)) : NULL;
    feed->options.dialect.path = feed->path;
    feed->is_fifo = exists && S_ISFIFO(info.st_mode);
    compiler_start(&feed->compiler, &feed->options.dialect, program);
    return feed;
}

static ReadStatus blame_line(Feed *feed, uint32_t line, Error *error) {
    if (feed->reader.legacy)
        fail_with(error, "%s\nThe file is not UTF-8, and was read as Windows-1252.", error->text);
    reader_blame(&feed->reader, line, error);
    return READ_FAILED;
}

static HOT_LOOP ReadStatus more_script(Feed *feed, Error *error) {
    Compiler *compiler = &feed->compiler;
    Program *program = compiler->program;
    for (int count = 0; count < LINES_AT_A_TIME; count++) {
        Span line;
        uint32_t open_line;
        const uint64_t start = program_end(program);
        const ReadStatus status = reader_line(&feed->reader, &line, error);
        if (status == READ_END && !compiler_finish(compiler, &open_line, error)) {
            feed->kind = KIND_ENDED;
            return blame_line(feed, open_line, error);
        }
        if (status == READ_FAILED)
            feed->kind = KIND_ENDED;
        if (status != READ_OK)
            return status;
        if (!compiler_line(compiler, line, error))
            return blame_line(feed, compiler->line, error);
        if (feed->options.follows && program->steers) {
            program->steers = false;
            program_truncate(program, start, compiler->line);
            fail_with(error, "a stream that is followed cannot step, load or quit.");
            return blame_line(feed, compiler->line, error);
        }
        /* Reading on could block, and what has come should run first. */
        if (feed->options.follows && feed->reader.taken == feed->reader.text.length)
            break;
    }
    const size_t held =
        feed->options.follows ? (size_t)(program_end(program) - program->ready) : program_bytes(program);
    if (held <= LARGEST_SCRIPT)
        return READ_OK;
    fail_with(error, "the script is larger than the limit of 256 MiB. --follow runs one of any length.");
    feed->kind = KIND_ENDED;
    return blame_line(feed, compiler->line, error);
}

/* Each byte is a nibble: 30-3F for data, and 40-4F for an instruction. */
static ReadStatus read_eprom(Feed *feed, Error *error) {
    Buffer bytes = {0};
    bool good = reader_rest(&feed->reader, &bytes, LARGEST_EPROM, error);
    for (size_t i = 0; i < bytes.length && good; i++) {
        const unsigned byte = (unsigned char)bytes.data[i];
        const Label line = label_printf("%d 0 %s", byte >> 4 == 3, label_bits(byte, 4).s);
        if (byte >> 4 == 3 || byte >> 4 == 4) {
            good = compiler_line(&feed->compiler, span_of(line.s), error);
        } else if (byte != 0xFF && byte != '\n' && byte != '\r' && byte != ' ') {
            fail_with(error,
                      "byte %zu is %02X. The EPROM coding has 30-3F for data, 40-4F for instructions, and FF "
                      "where erased.",
                      i, byte);
            good = reader_blame(&feed->reader, 0, error);
        }
    }
    buffer_free(&bytes);
    return good ? READ_END : READ_FAILED;
}

static bool starts_with_command(const Feed *feed, Span lines) {
    Error ignored;
    Lexer lexer = {.token.kind = TOKEN_END};
    for (const char *end; lexer_done(&lexer) && lines.at < lines.end; lines.at = end + 1) {
        end = memchr(lines.at, '\n', span_length(lines));
        lexer_start(&lexer, (Span){lines.at, end}, &ignored);
    }
    const Command *command = command_find(feed->options.dialect.commands, lexer.token, false, &ignored);
    return command || is_raw_pulse(lexer.token);
}

/* One that cannot be read is a table all the same, so that the error says what it lacks. */
static bool is_table(const Feed *feed, Span lines) {
    return csv_recognise(lines) || (csv_resembles(lines) && !starts_with_command(feed, lines));
}

static bool is_hex(Span lines) {
    lines = span_unquote(lines);
    while (lines.at < lines.end && *lines.at == '\n')
        lines.at++;
    size_t digits = 0;
    while (digits + 1 < span_length(lines) && hex_digit(lines.at[digits + 1]) >= 0)
        digits++;
    return digits >= 8 && *lines.at == ':';
}

/* Wokwi's own name for it is enough, so that a damaged one gets the right error. */
static bool is_diagram(const Feed *feed, ReadStatus status) {
    const char *name = feed->path ? path_name(feed->path) : "";
    const Span text = status == READ_OK ? reader_at_hand(&feed->reader) : span_of("");
    const char *first = text.at;
    while (first < text.end && strchr(" \t\n", *first))
        first++;
    return word_equals(name, strlen(name), DIAGRAM_FILE) ||
           (path_has_suffix(name, ".json") && first < text.end && *first == '{');
}

/* With nothing in it, only its name tells a firmware or a capture from an empty script. */
static bool is_failed_output(const Feed *feed, ReadStatus status) {
    bool is_blank = status == READ_END || (status == READ_OK && feed->reader.bytes_read == feed->reader.size);
    const Span lines = is_blank && status == READ_OK ? reader_at_hand(&feed->reader) : (Span){NULL, NULL};
    for (const char *at = lines.at; is_blank && at != lines.end; at++)
        is_blank = *at == '\n' || *at == ' ' || *at == '\t';
    /* A capture that is followed may not have been written yet. */
    return is_blank && feed->path &&
           (path_has_suffix(feed->path, ".hex|.ihex|.ihx|.elf") ||
            (!feed->options.follows && path_has_suffix(feed->path, ".vcd|.csv|.sr")));
}

/* A command on a Raspberry Pi often has no suffix, and names Python in its first line. */
static bool is_python(const Feed *feed, ReadStatus status) {
    Span line = status == READ_OK ? reader_at_hand(&feed->reader) : span_of("");
    const char *end = memchr(line.at, '\n', span_length(line));
    line.end = end ? end : line.end;
    return path_has_suffix(feed->path, PYTHON_SUFFIX) ||
           (feed->reader.regular && span_length(line) > 2 && memcmp(line.at, "#!", 2) == 0 &&
            span_find(line, "python"));
}

static ReadStatus open_firmware(Feed *feed, FirmwareKind kind, Error *error) {
    /* Marking holds a script to what a host could do, and a firmware can do no more. */
    feed->compiler.dialect.marked = false;
    if (feed->options.follows) {
        fail_with(error,
                  "this is firmware, which cannot be followed. Run it with `lcdsim -b FILE -e COMMAND`.");
        reader_blame(&feed->reader, 0, error);
        return READ_FAILED;
    }
    feed->firmware = firmware_open(kind, &feed->reader, &feed->compiler, &feed->options.firmware,
                                   &feed->options.capture, error);
    feed->kind = KIND_FIRMWARE;
    return feed->firmware ? READ_OK : READ_FAILED;
}

static ReadStatus identify(Feed *feed, Error *error) {
    Span start;
    feed->reader.followed = feed->options.follows;
    ReadStatus status = reader_peek_raw(&feed->reader, &start, error);
    if (status == READ_OK && !feed->reader.sniffed && span_length(start) >= 4 &&
        memcmp(start.at, "\177ELF", 4) == 0)
        return open_firmware(feed, FIRMWARE_ELF, error);
    const WaveFormat *format =
        status == READ_OK && !feed->reader.sniffed && sigrok_recognise(start) ? &sigrok_format : NULL;
    if (status == READ_OK && !format && (status = reader_peek(&feed->reader, &start, error)) == READ_OK)
        format = vcd_recognise(start)                               ? &vcd_format
                 : i2c_log_recognise(reader_at_hand(&feed->reader)) ? &i2c_log_format
                 : is_table(feed, start)                            ? &csv_format
                                                                    : NULL;
    if ((status == READ_OK || status == READ_END) && feed->path && is_python(feed, status))
        return open_firmware(feed, FIRMWARE_PYTHON, error);
    if (status != READ_FAILED && feed->reader.sniffed && is_diagram(feed, status))
        return open_firmware(feed, FIRMWARE_DIAGRAM, error);
    if (!format && is_failed_output(feed, status)) {
        fail_with(error, "the file is empty, so the build or export that made it has failed.");
        reader_blame(&feed->reader, 0, error);
        return READ_FAILED;
    }
    /* A sketch is C++, so only its name can tell it from a script of Arduino's calls. It may be empty, with
     * its code in the files beside it. */
    if ((status == READ_OK || status == READ_END) && feed->path && project_is_sketch(feed->path))
        return open_firmware(feed, FIRMWARE_SKETCH, error);
    if (status != READ_OK)
        return status;
    if (!format && is_hex(start))
        return open_firmware(feed, FIRMWARE_HEX, error);
    feed->kind = format ? KIND_CAPTURE : KIND_SCRIPT;
    /* Room for a whole script at once saves copying it as it grows. */
    if (!format && !feed->options.follows && feed->reader.size < LARGEST_SCRIPT) {
        buffer_room(&feed->compiler.program->text, (size_t)feed->reader.size + 1);
        buffer_room(&feed->compiler.program->code, (size_t)feed->reader.size / 4 * 5);
    }
    if (format)
        capture_open(&feed->capture, format, &feed->reader, &feed->options.capture, &feed->compiler);
    return READ_OK;
}

static ReadStatus come_to_end(Feed *feed, Error *error) {
    Program *program = feed->compiler.program;
    if (feed->options.finishes && program_end(program) > program->base)
        program_add(program, &(Op){.kind = OP_FINISH, .arg = FINISH_RUN});
    program->ready = program_end(program);
    capture_close(&feed->capture);
    feed->kind = KIND_ENDED;
    if (!feed->is_fifo || !feed->options.live)
        return READ_OK;
    /* The FIFO is opened again before it is closed, so that the next writer never finds it without a reader.
     */
    Reader again;
    if (!reader_open(&again, feed->path, true, error))
        return READ_FAILED;
    reader_close(&feed->reader);
    feed->reader = again;
    feed->kind = KIND_UNKNOWN;
    return READ_OK;
}

ReadStatus feed_more(Feed *feed, Error *error) {
    if (feed->kind == KIND_ENDED)
        return READ_END;
    if (feed->kind == KIND_FIRMWARE) {
        const ReadStatus status = firmware_more(feed->firmware, error);
        feed->firmware_rests = status != READ_OK;
        return status;
    }
    const uint64_t ready = feed->compiler.program->ready;
    const ReadStatus status = feed->options.eprom          ? read_eprom(feed, error)
                              : feed->kind == KIND_SCRIPT  ? more_script(feed, error)
                              : feed->kind == KIND_CAPTURE ? capture_more(&feed->capture, error)
                                                           : identify(feed, error);
    if (status == READ_FAILED && feed->path)
        advise_on_file(feed->path, error);
    if (status == READ_FAILED && feed->kind != KIND_SCRIPT)
        feed->kind = KIND_ENDED;
    if (status == READ_END)
        return come_to_end(feed, error);
    return status == READ_WAIT && feed->compiler.program->ready > ready ? READ_OK : status;
}

bool feed_ended(const Feed *feed) {
    return feed->kind == KIND_ENDED || feed->firmware_rests;
}

Firmware *feed_firmware(const Feed *feed) {
    return feed ? feed->firmware : NULL;
}

void feed_allow(Feed *feed, uint64_t now_ns, uint64_t until_ns, bool from_reset) {
    const uint64_t run_ns = feed->options.firmware.run_ns ? feed->options.firmware.run_ns : USUAL_RUN_NS;
    feed->firmware_rests = false;
    firmware_allow(feed->firmware, until_ns                        ? until_ns
                                   : from_reset && now_ns < run_ns ? run_ns
                                                                   : now_ns + run_ns);
}

const Reader *feed_reader(const Feed *feed) {
    return &feed->reader;
}

void feed_close(Feed *feed) {
    if (!feed)
        return;
    firmware_close(feed->firmware);
    capture_close(&feed->capture);
    compiler_free(&feed->compiler);
    reader_close(&feed->reader);
    free(feed->path);
    free(feed);
}
