/* Turning a capture into a program of pin changes, a part at a time.
 *
 * The opening is held back and surveyed; after that, nothing is kept. */
#ifndef LCDSIM_CAPTURE_CAPTURE_H
#define LCDSIM_CAPTURE_CAPTURE_H

#include "capture/formats.h"
#include "script/compile.h"
#include "wiring/choice.h"
#include "wiring/survey.h"

typedef enum { STAGE_HEADER, STAGE_RECORDING, STAGE_OPENING, STAGE_RUNNING } CaptureStage;

typedef struct {
    Waves waves;
    CaptureOptions options;
    Compiler *compiler; /* has the program and the module, and reads an exported file's bench commands */
    CaptureStage stage;
    Naming naming;
    Choice *choice; /* while recording */
    Plan plan;
    PinMap map;
    Harness harness; /* of a run that was exported with only the module's end of the wires */
    int64_t ns;      /* of the last edge */
    unsigned pins;   /* after it */
    bool gaps_said[GAP_KINDS];
    bool low_read_said;
    uint32_t colour;
    bool starts_with_init;        /* for a firmware, as in CaptureFacts */
    uint32_t least_resolution_ns; /* for a firmware too, whose setup says so */
    unsigned held_low;            /* enables that were already high when the capture began */
} Capture;

void capture_open(Capture *capture, const WaveFormat *format, Reader *reader, const CaptureOptions *options,
                  Compiler *compiler);
/* READ_OK if there may be more at once. */
ReadStatus capture_more(Capture *capture, Error *error);
void capture_close(Capture *capture);

/* For a source that makes its own samples. This surveys those in `waves`, and is true if they reach a module.
 */
bool capture_study(Capture *capture, bool whole, Error *error);
/* After that, as survey_rivals(). */
size_t capture_rivals(const Capture *capture, Wiring rivals[MOST_RIVALS]);
void capture_add_sample(Capture *capture, const Sample *sample);
void capture_wait(Capture *capture, int64_t ns);

#endif
