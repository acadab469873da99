/* The benchmark's stopwatch. Each mode prints numbers on one line.
 *
 *   measure run COMMAND...            seconds, and peak memory in KiB
 *   measure history SCRIPT            the slowest of many seeks in seconds, and history's bytes a pulse
 *   measure moments SKETCH NAME       in a run of ten minutes, the slowest `p NAME` and new input in seconds
 *   measure screen PROGRAM FILE       seconds to the first frame, to answer a key, to `continue` through
 * FILE, and to obey Ctrl-C; and the wake-ups in two idle seconds
 */
#include "../pty.h"
#include "command/commands.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static _Noreturn void give_up(const char *what) {
    fprintf(stderr, "measure: %s\n", what);
    exit(1);
}

static void measure_run(char **command) {
    const double start = now();
    if (fork() == 0) {
        const int null = open("/dev/null", O_WRONLY);
        dup2(null, STDOUT_FILENO);
        dup2(null, STDERR_FILENO);
        execvp(command[0], command);
        _exit(127);
    }
    int status;
    struct rusage usage;
    wait(&status);
    const double seconds = now() - start;
    getrusage(RUSAGE_CHILDREN, &usage);
    /* sigrok-cli aborts once its output is complete, so only an exit status counts as a failure. */
    if (WIFEXITED(status) && WEXITSTATUS(status))
        give_up("the command failed");
    printf("%.6f %ld\n", seconds, usage.ru_maxrss);
}

static void discard(void *context, OutputKind output, const Text *text, uint64_t tick) {
    (void)context, (void)output, (void)text, (void)tick;
}

/* With all of its history. `run_ns` is for a firmware. */
static Console *run_whole(const char *file, uint64_t run_ns) {
    static Console console;
    static RomShelf roms;
    Settings settings = {.capture = CAPTURE_NO_OPTIONS, .keeps_history = true, .firmware.run_ns = run_ns};
    hardware_default(&settings.hardware, &roms);
    console_start(&console, console_commands, &settings, &(Frontend){.write = discard}, &roms);
    if (!console_load(&console, file, LOAD_FILE) || !console_run_through(&console))
        give_up("the file does not run");
    return &console;
}

static void measure_history(const char *file) {
    Console *console = run_whole(file, 0);
    const Machine *machine = console_machine(console);
    const uint64_t transfers = machine->transfers;
    const double bytes = (double)timeline_bytes(&console->debugger.timeline) / (double)machine->pulses;
    double slowest = 0;
    for (uint64_t i = 1; i <= 500; i++) {
        const uint64_t target = i * 2654435761U % transfers;
        const double start = now();
        debugger_seek(&console->debugger, CLOCK_TRANSFERS, target);
        const double seconds = now() - start;
        slowest = MAX(slowest, seconds);
        if (machine->transfers != target)
            give_up("a seek went astray");
    }
    printf("%.5f %.1f\n", slowest, bytes);
}

static double time_line(Console *console, const char *line) {
    const double start = now();
    if (!console_line(console, ORIGIN_KEYBOARD, line))
        give_up(line);
    return now() - start;
}

/* An input forgets what follows it, so the moments for those go backwards. */
static void measure_moments(const char *file, const char *name) {
    enum { RUN_MS = 600000, TRIES = 100 };
    Console *console = run_whole(file, RUN_MS * MS);
    double slowest[2] = {0, 0};
    for (uint64_t i = 0; i < UINT64_C(2) * TRIES; i++) {
        const bool gives = i >= TRIES;
        const uint64_t ms = gives ? RUN_MS - (i - TRIES + 1) * 5987 : i * 2654435761U % RUN_MS;
        time_line(console, label_printf("seek %ums", (unsigned)ms).s);
        const double seconds =
            gives ? time_line(console, "key up") : time_line(console, label_printf("p %s", name).s);
        slowest[gives] = MAX(slowest[gives], seconds);
    }
    printf("%.4f %.4f\n", slowest[0], slowest[1]);
}

/* Sends the keys, and returns the seconds until the text has been drawn. */
static double answer(Pty *terminal, const char *keys, const char *text) {
    const double start = now();
    if (!pty_exchange(terminal, keys, text))
        give_up(text);
    return now() - start;
}

static void settle(Pty *terminal, int ms) {
    while (pty_read(terminal, ms))
        continue;
}

static long context_switches(pid_t child) {
    FILE *file = fopen(label_printf("/proc/%ld/status", (long)child).s, "r");
    long total = 0;
    if (!file)
        give_up("there is no /proc");
    for (char line[256]; fgets(line, sizeof line, file);)
        total += strstr(line, "ctxt_switches") ? strtol(strchr(line, ':') + 1, NULL, 10) : 0;
    fclose(file);
    return total;
}

/* The terminal has sixel, so the first frame and each key count until their picture has come. */
static void measure_screen(char *program, const char *file) {
    static const char picture_end[] = "\033\\\033[m\0338";
    const double start = now();
    Pty pty = pty_start((char *[]){program, NULL}, (struct winsize){24, 80, 720, 432}), *terminal = &pty;
    const pid_t child = pty.child;
    answer(terminal, "", "\033[c");
    answer(terminal, "\033[?63;1;2;4c", picture_end);
    const double first = now() - start;
    settle(terminal, 200);
    const long before = context_switches(child);
    settle(terminal, 2000);
    const long wake_ups = context_switches(child) - before;
    answer(terminal, label_printf("load %s\r", file).s, "Loaded");
    settle(terminal, 200);
    const double run = answer(terminal, "\033[15~", "End of");
    double key = 0;
    answer(terminal, "init\r", picture_end);
    for (int i = 0; i < 20; i++) {
        settle(terminal, 20);
        const double seconds = answer(terminal, i % 2 ? "\033[18~" : "data 41\r", picture_end);
        key = MAX(key, seconds);
    }
    answer(terminal, "\025repeat 100000000\rhome\rend\r", "Running");
    const double interrupt = answer(terminal, "\003", "Interrupted");
    kill(child, SIGTERM);
    settle(terminal, 200);
    printf("%.4f %.4f %.4f %.4f %ld\n", first, key, run, interrupt, wake_ups);
}

int main(int argc, char **argv) {
    if (argc > 2 && strcmp(argv[1], "run") == 0)
        measure_run(argv + 2);
    else if (argc == 3 && strcmp(argv[1], "history") == 0)
        measure_history(argv[2]);
    else if (argc == 4 && strcmp(argv[1], "moments") == 0)
        measure_moments(argv[2], argv[3]);
    else if (argc == 4 && strcmp(argv[1], "screen") == 0)
        measure_screen(argv[2], argv[3]);
    else
        give_up("usage: see the top of tests/bench/measure.c");
    return 0;
}
