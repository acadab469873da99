/* A feed fills the loaded program from a file, a bundled script or a live stream.
 * It tells scripts, firmware and the capture formats apart by their content. */
#ifndef LCDSIM_DEBUG_FEED_H
#define LCDSIM_DEBUG_FEED_H

#include "firmware/firmware.h"

typedef struct Feed Feed;

typedef struct {
    Dialect dialect;
    CaptureOptions capture;
    FirmwareOptions firmware;
    bool follows;  /* its lines run as they come, so none may steer */
    bool live;     /* never block; a file may grow, and a FIFO may have one writer after another */
    bool eprom;    /* it is in the RS sheet's EPROM coding, which its content would not show */
    bool finishes; /* end the program with the verdicts on a whole run */
} FeedOptions;

Feed *feed_open(const char *name, const FeedOptions *options, Program *program, Error *error);
/* Adds to the program. After READ_FAILED on a line that is followed, it can go on with the next. */
NOT_INLINED ReadStatus feed_more(Feed *feed, Error *error);
bool feed_ended(const Feed *feed);
/* NULL unless it is one. Firmware has ended whenever it has run as far as it is allowed to. */
Firmware *feed_firmware(const Feed *feed);
/* Lets firmware run on from a time: to `until_ns`, or if that is 0, for as long as --for says. */
void feed_allow(Feed *feed, uint64_t now_ns, uint64_t until_ns, bool from_reset);
const Reader *feed_reader(const Feed *feed);
void feed_close(Feed *feed);

#endif
