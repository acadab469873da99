/* UTF-8, whatever the locale. */
#ifndef LCDSIM_BASE_UTF8_H
#define LCDSIM_BASE_UTF8_H

#include "base/label.h"

#define UTF8_INVALID UINT32_C(0xFFFFFFFF)

/* Reads one character and moves past it. A stray byte is passed over as UTF8_INVALID. */
uint32_t utf8_next(const char **text, const char *end);
Label utf8_encode(uint32_t character);
/* Whether a terminal would act on the character instead of showing it. */
bool utf8_is_control(uint32_t character);
/* What stands for one of lcdsim's own symbols where only ASCII will do; NULL for any other character. */
const char *utf8_ascii(uint32_t character);
/* Terminal columns: 0, 1 or 2. */
int utf8_width(uint32_t character);

#endif
