/* Deciding, from a capture's opening, how to read it. What was not given is announced, never guessed
 * silently. */
#ifndef LCDSIM_WIRING_SURVEY_H
#define LCDSIM_WIRING_SURVEY_H

#include "adapter/serial.h"
#include "check/cure.h"
#include "tape/program.h"
#include "wiring/names.h"
#include "wiring/search.h"

enum { NOT_GIVEN = -1 };

/* What the user said. */
typedef struct {
    char pins[2048];
    int backpack, i2c_address, start; /* or NOT_GIVEN */
    bool module_given;
    bool at_console, errors_at_console; /* remarks, and errors, are read there and not in a shell */
    double time_unit_ns;                /* of times that the file gives no unit; or 0 */
} CaptureOptions;

#define CAPTURE_NO_OPTIONS                                                                                   \
    ((CaptureOptions){.backpack = NOT_GIVEN, .i2c_address = NOT_GIVEN, .start = NOT_GIVEN})

typedef struct {
    bool is_serial;
    SerialBus bus;
    Bus devices;       /* on it, as the capture finds them */
    Family family;     /* of a controller with I2C of its own */
    bool is_boosted;   /* it is an ST7032 that is set up for 3.3 V */
    Wiring wiring;     /* of the channels, or of the expander's port */
    Wiring meant;      /* the same, or the one that the traffic was made for if lines are crossed */
    bool is_guessed;   /* lcdsim worked the wiring out, so a line out of place is not the user's fault */
    bool has_text;     /* the search has found some under it */
    bool is_settled;   /* more of the run could not change it */
    bool is_weak;      /* it reads so badly that it may be no HD44780's traffic at all */
    char options[160]; /* that would give it */
    bool has_rival;    /* that fits nearly as well */
    Wiring rival;
    Start start;
    bool two_enables;
    bool is_foreign; /* the driver is for another chip, so nothing can have initialised the module */
} Plan;

typedef struct {
    const Waves *waves;
    const CaptureOptions *options;
    const Naming *naming;
    SampleRange opening;
    bool whole;       /* no more samples will come */
    bool from_reset;  /* it is a firmware's, so it has the whole run so far */
    Program *program; /* for remarks */
    Error *error;
} Survey;

/* For a remark to put before the name of an option. */
static inline const char *survey_lead(const Survey *survey) {
    return cure_option_lead(survey->options->at_console);
}

typedef enum { SURVEY_DONE, SURVEY_REFUSED, SURVEY_NOTHING_YET } SurveyResult;

SurveyResult survey_run(const Survey *survey, Plan *plan);
/* Other wirings that a run may show to be better than the plan's. Returns how many. */
size_t survey_rivals(const Survey *survey, const Plan *plan, Wiring rivals[MOST_RIVALS]);
/* The period that all the opening's intervals are multiples of, for a file that does not give its rate. */
uint32_t survey_period_ns(SampleRange opening);

/* For survey.c, from buses.c: whether some channels carry I2C, or work a shift register. */
bool buses_find_i2c(const Survey *survey, SerialBus *bus);
bool buses_find_shifter(const Survey *survey, SerialBus *bus);

typedef struct {
    unsigned written[I2C_ADDRESSES], unanswered[I2C_ADDRESSES];
} AddressCounts;
AddressCounts buses_count(const Survey *survey, SerialBus bus);

/* From expander.c: the plan for such a bus, and the levels of the adapter's port. */
SurveyResult expander_survey(const Survey *survey, Plan *plan, Buffer *port_samples);

#endif
