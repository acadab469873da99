/* From addresses in a firmware to its functions, files and lines. */
#ifndef LCDSIM_AVR_LINES_H
#define LCDSIM_AVR_LINES_H

#include "check/site.h"
#include "sketch/build.h"
#include "symbols/value.h"

typedef struct Lines Lines;

/* `build` is NULL unless the image is a sketch's. Both must outlive it. */
Lines *lines_open(const Image *image, const Build *build);
void lines_close(Lines *lines);
/* Whether any of its C has a line table. */
bool lines_are_known(const Lines *lines);
const CodeMap *lines_map(const Lines *lines);
/* For mcu_trace(). */
const uint8_t *lines_marks(const Lines *lines);
/* One that is at no place, and has no MCU. */
Viewpoint lines_viewpoint(Lines *lines);
/* The caller frees it, but what it points to lasts until lines_close(). */
CallSite *lines_make_site(Lines *lines, const Calls *calls);
/* These fill in as much of the frame as is known. */
bool lines_find_file(Lines *lines, const char *name, Frame *frame);
bool lines_find_function(Lines *lines, const char *name, Frame *frame);
/* As firmware_next_with_code(). */
uint32_t lines_next_with_code(Lines *lines, const char *name, uint32_t line, Label *function);

#endif
