/* From a file to the start of its run: reading a diagram, building a sketch, and finding the wiring. */
#include "firmware/state.h"

#include "avr/avr.h"
#include "firmware/wires.h"
#include "project/stated.h"
#include "python/python.h"
#include "sketch/project.h"

static bool blame(const Firmware *firmware, Error *error) {
    return reader_blame(firmware->basis.reader, 0, error);
}

/* `--part auto` looks as far as the run will go, and at least as far as a usual one. */
uint64_t opening_end_ns(const Firmware *firmware) {
    const uint64_t run_ns = firmware->options.run_ns ? firmware->options.run_ns : USUAL_RUN_NS;
    return firmware->options.parts.is_auto ? firmware->basis.discovery_ns : MIN(run_ns, USUAL_RUN_NS);
}

void opening_finish(Firmware *firmware) {
    record_finish(firmware);
    program_insert(firmware->tape, 0, &firmware->remarks);
    firmware->stage = STAGE_LIVE;
}

static bool go_live(Firmware *firmware, Error *error) {
    Rig *rig = &firmware->rig;
    record_standings(firmware);
    const bool is_judged = rivals_may_come(rig, &firmware->setup) || firmware->options.parts.is_auto;
    program_truncate(firmware->tape, 0, 0);
    buffer_truncate(&firmware->monitor.entries, 0);
    rig->live.monitor = &firmware->monitor;
    if (!rig_go_live(rig, firmware->tape, is_judged, error))
        return blame(firmware, error);
    past_start(&firmware->past, &rig->live);
    firmware->stage = STAGE_HELD;
    if (!is_judged)
        opening_finish(firmware);
    return true;
}

bool opening_restart(Firmware *firmware, const Candidate *candidate, bool keeps_wiring, Error *error) {
    Rig *rig = &firmware->rig;
    firmware->stage = STAGE_DISCOVERY;
    if (!rig_start(rig, &firmware->basis, candidate, keeps_wiring ? rig : NULL, error))
        return blame(firmware, error);
    return !keeps_wiring || go_live(firmware, error);
}

/* Once this has returned, nothing asks what kind of program it is. */
static Target *open_target(Firmware *firmware, Reader *reader, Error *error) {
    const FirmwareOptions *options = &firmware->options;
    const AvrRequest request = {firmware->kind == FIRMWARE_HEX,
                                firmware->kind == FIRMWARE_SKETCH ? &firmware->build : NULL, options->mcu,
                                options->clock_khz};
    if (firmware->kind != FIRMWARE_PYTHON)
        return avr_open(reader, &request, &firmware->setup, error);
    if (options->refuses_python)
        fail_with(error, "a Python program can do all that you can do on this machine, so it is not marked.\n"
                         "If you trust it, or have a machine that it cannot harm, add --allow-python.");
    else if (options->mcu || options->clock_khz)
        fail_with(error, "--mcu and --clock are for an AVR. The imports of a Python program show its board.");
    else
        return python_open(reader->name,
                           &(PythonRequest){options->libraries, MOST_LIBRARY_FOLDERS, options->arguments,
                                            options->fakes_imports, options->fakes_io},
                           &firmware->setup, error);
    blame(firmware, error);
    return NULL;
}

static bool read_target(Firmware *firmware, Reader *reader, Error *error) {
    const CircuitDisplay *display = wires_choose_display(&firmware->circuit, &firmware->basis.capture);
    rig_free(&firmware->rig);
    target_free(firmware->target);
    firmware->basis.target = firmware->target = open_target(firmware, reader, error);
    if (!firmware->target)
        return false;
    Candidate first = {firmware->target->boards, .clock_hz = firmware->target->boards->clock_hz};
    if (firmware->circuit.display_count && firmware->setup.facts[FACT_MODULE].standing == STANDING_GUESSED) {
        first.module = (display ? display : firmware->circuit.displays)->size;
        firmware->basis.capture.module_given = firmware->basis.takes_wires;
    }
    return opening_restart(firmware, &first, false, error);
}

static bool start_building(Firmware *firmware, Label needs_mega, Error *error) {
    const FirmwareOptions *options = &firmware->options;
    const Model *model = options->mcu ? model_find(options->mcu, error) : NULL;
    const BuildRequest request = {firmware->basis.reader->name,
                                  model ? pinout_of(model_name(model).s)->board : NULL,
                                  needs_mega,
                                  options->clock_khz,
                                  options->libraries,
                                  MOST_LIBRARY_FOLDERS,
                                  options->is_alone};
    if (model && !request.board)
        fail_with(error, "no Arduino board has an %s. Build the sketch yourself, and open its .elf file.",
                  model_name(model).s);
    build_free(&firmware->build);
    firmware->stage = STAGE_BUILDING;
    return ((!options->mcu || request.board) && build_start(&firmware->build, &request, error)) ||
           blame(firmware, error);
}

static bool build(Firmware *firmware, Error *error) {
    const ReadStatus status = build_more(&firmware->build, error);
    Reader reader;
    if (status != READ_END)
        return status == READ_OK || blame(firmware, error);
    if (!reader_open(&reader, firmware->build.elf.data, false, error))
        return false;
    const bool good = read_target(firmware, &reader, error);
    reader_close(&reader);
    return good;
}

/* A program that lcdsim cannot run as far as its display is bad input. Later on, that is a diagnostic. */
static bool can_run(Firmware *firmware, Error *error) {
    const Discovery *discovery = &firmware->rig.discovery;
    if (discovery->found || !discovery->refusal.length)
        return true;
    const CallSite *site = target_site(firmware->target, &discovery->refused_calls);
    const Frame *frame = site && site->place ? site->place : site ? site->frames : NULL;
    const bool is_main = !frame || frame->file == firmware->target->main_frame.file;
    fail_with(error, "%s", discovery->refusal.data);
    return error_locate(error, is_main ? firmware->basis.reader->name : frame->file, frame ? frame->line : 0);
}

static bool discover(Firmware *firmware, Error *error) {
    const ReadStatus status = rig_discover(&firmware->rig, error);
    if (status == READ_FAILED)
        return blame(firmware, error);
    if (firmware->kind == FIRMWARE_SKETCH && !firmware->options.mcu && silence_missing_pin(firmware))
        return start_building(firmware, label_printf("writes to pin %d", silence_missing_pin(firmware)),
                              error);
    return status != READ_END || (can_run(firmware, error) && go_live(firmware, error));
}

/* These two hold for what the options leave open. */
static void take_mcu(Firmware *firmware, Label name, Standing standing, Sentence source) {
    if (firmware->options.mcu)
        return;
    firmware->mcu = name;
    firmware->options.mcu = firmware->mcu.s;
    fact_set(&firmware->setup.facts[FACT_MCU], standing, source);
}

static void take_clock(Firmware *firmware, int32_t khz, Standing standing, Sentence source) {
    if (firmware->options.clock_khz)
        return;
    firmware->options.clock_khz = khz;
    fact_set(&firmware->setup.facts[FACT_CLOCK], standing, source);
}

static bool open_diagram(Firmware *firmware, Error *error) {
    const Circuit *circuit = &firmware->circuit;
    Buffer path = {0};
    bool good = circuit_read(&firmware->circuit, firmware->basis.reader,
                             project_find_python_beside(firmware->basis.reader->name, &path), error);
    if (good && circuit->model) {
        buffer_truncate(&path, 0);
        good = project_find_beside(firmware->basis.reader->name, &path, error);
    }
    good = good && reader_open(&firmware->beside, path.data, false, error);
    if (good) {
        const Sentence source = sentence_printf("by %s in %s", circuit->board.s, circuit->file.s);
        firmware->kind = !circuit->model                      ? FIRMWARE_PYTHON
                         : project_is_sketch(path.data)       ? FIRMWARE_SKETCH
                         : path_has_suffix(path.data, ".elf") ? FIRMWARE_ELF
                                                              : FIRMWARE_HEX;
        firmware->basis.reader = &firmware->beside;
        firmware->basis.takes_wires = true;
        if (circuit->model) {
            take_mcu(firmware, model_name(circuit->model), STANDING_GIVEN, source);
            take_clock(firmware, circuit->clock_khz, STANDING_GIVEN, source);
        }
    }
    buffer_free(&path);
    return good;
}

/* With `--part auto`, its parts are taken, and the board that has their pins. Its wires are not blamed. */
static void look_for_diagram(Firmware *firmware) {
    const char *program = firmware->basis.reader->name;
    const bool is_python = firmware->kind == FIRMWARE_PYTHON;
    Circuit *circuit = &firmware->circuit;
    Buffer path = {0};
    Reader reader;
    Error ignored;
    buffer_printf(&path, "%.*s" DIAGRAM_FILE, (int)(path_name(program) - program), program);
    if (path_is_file(path.data) && reader_open(&reader, path.data, false, &ignored)) {
        if (!circuit_read(circuit, &reader, is_python, &ignored) || (is_python && circuit->model))
            circuit_free(circuit);
        else
            program_remark(
                &firmware->remarks, DIAG_FIRMWARE_SETUP, "%s\nOpen %s to run it with its wires checked.",
                firmware->options.parts.is_auto ? "the parts are those of the Wokwi diagram beside it."
                                                : "a Wokwi diagram lies beside it, and is not used.",
                path.data);
        reader_close(&reader);
    }
    if (!firmware->options.parts.is_auto || !circuit->display_count)
        circuit_free(circuit);
    else if (firmware->kind == FIRMWARE_SKETCH && circuit->model != model_at(0) &&
             pinout_of(model_name(circuit->model).s)->board)
        take_mcu(firmware, model_name(circuit->model), STANDING_READ,
                 sentence_printf("from %s", circuit->file.s));
    buffer_free(&path);
}

/* A sketch is built for the board that its project names, if Arduino has such a board. */
static void read_board(Firmware *firmware) {
    Stated project = {.count = 0};
    Error ignored;
    stated_read_project(&project, firmware->basis.reader->name, false);
    const Model *model = model_find(project.mcu.s, &ignored);
    const StatedClock *clock = project.clocks;
    if (firmware->options.mcu || !model || !pinout_of(model_name(model).s)->board)
        return;
    take_mcu(firmware, model_name(model), STANDING_READ, sentence_printf("from %s", project.mcu_where.s));
    for (size_t i = 1; i < project.count; i++)
        clock = project.clocks[i].firmness > clock->firmness ? &project.clocks[i] : clock;
    if (project.count)
        take_clock(firmware, (int32_t)clock->khz, STANDING_READ, sentence_printf("from %s", clock->where.s));
}

static bool read_files(Firmware *firmware, Error *error) {
    Fact *facts = firmware->setup.facts;
    fact_set(&facts[FACT_MCU], STANDING_GIVEN, sentence_printf("by --mcu"));
    fact_set(&facts[FACT_CLOCK], STANDING_GIVEN, sentence_printf("by --clock"));
    fact_set(&facts[FACT_MODULE], firmware->basis.capture.module_given ? STANDING_GIVEN : STANDING_GUESSED,
             sentence_printf("by -m"));
    if (firmware->kind != FIRMWARE_DIAGRAM)
        look_for_diagram(firmware);
    else if (!open_diagram(firmware, error))
        return false;
    if (firmware->kind != FIRMWARE_SKETCH)
        return read_target(firmware, firmware->basis.reader, error);
    read_board(firmware);
    return avr_can_run(error) ? start_building(firmware, (Label){""}, error) : blame(firmware, error);
}

bool opening_more(Firmware *firmware, Error *error) {
    return firmware->stage == STAGE_DISCOVERY  ? discover(firmware, error)
           : firmware->stage == STAGE_BUILDING ? build(firmware, error)
                                               : read_files(firmware, error);
}
