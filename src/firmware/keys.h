/* Testing a keypad by pressing its keys in a run that nobody sees. That shows whether the program scans it at
 * all, and which character each key stands for. */
#ifndef LCDSIM_FIRMWARE_KEYS_H
#define LCDSIM_FIRMWARE_KEYS_H

#include "firmware/rig.h"

enum { MOST_TESTED_KEYS = 16 };

/* Start with all zero. */
typedef struct {
    Suggestion keypad; /* the result; it has no line if there is no such keypad */

    const Rig *first;
    Rig rig;
    enum { KEYS_DISCOVERY, KEYS_APPROACH, KEYS_PRESSING } stage;
    bool learns;
    uint64_t start_ns;
    Snapshot start;
    int key;                                         /* the next; they are counted down */
    uint8_t ddram[MOST_TESTED_KEYS + 1][DDRAM_SIZE]; /* after each, and last with none */
} KeyTest;

/* For the keypad that a run has suggested or suspects. Unless it `learns`, only one key is pressed. */
void keys_start(KeyTest *test, const Rig *first, bool learns);
/* Does a few ms of work. False once it has its result. */
bool keys_more(KeyTest *test);
/* All but the result. */
void keys_free(KeyTest *test);

#endif
