/* A feed fills the loaded program from a file, a bundled script or a live stream.
 * It tells scripts and the capture formats apart by their content. */
#ifndef LCDSIM_CAPTURE_FEED_H
#define LCDSIM_CAPTURE_FEED_H

#include "script/compile.h"
#include "wiring/survey.h"

typedef struct Feed Feed;

typedef struct {
    Dialect dialect;
    CaptureOptions capture;
    bool follows;  /* its lines run as they come, so none may steer */
    bool live;     /* never block; a file may grow, and a FIFO may have one writer after another */
    bool eprom;    /* it is in the RS sheet's EPROM coding, which its content would not show */
    bool finishes; /* end the program with the verdicts on a whole run */
} FeedOptions;

Feed *feed_open(const char *name, const FeedOptions *options, Program *program, Error *error);
/* Adds to the program. After READ_FAILED on a line that is followed, it can go on with the next. */
NOT_INLINED ReadStatus feed_more(Feed *feed, Error *error);
bool feed_ended(const Feed *feed);
const Reader *feed_reader(const Feed *feed);
void feed_close(Feed *feed);

#endif
