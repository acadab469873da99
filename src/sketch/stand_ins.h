/* lcdsim's stand-ins for the libraries that most sketches need.
 *
 * Three different libraries have the header LiquidCrystal_I2C.h. Each has a stand-in, which is a namesake of
 * the other two. A sketch gets the first of them that it builds with. */
#ifndef LCDSIM_SKETCH_STAND_INS_H
#define LCDSIM_SKETCH_STAND_INS_H

#include "script/bundle.h"

#define STAND_INS "stand-ins" /* their folder in the bundle */
#define NAMESAKES_NAME "LiquidCrystal_I2C"
enum { NAMESAKE_COUNT = 3, EVERY_NAMESAKE = -1 };

/* The file after `previous` (NULL for the first) of the stand-in whose header is NAME.h. */
const BundledFile *stand_in_next_file(const char *name, int namesake, const BundledFile *previous);
/* "the one in the Library Manager, which starts with init()" */
const char *stand_in_describe_namesake(int namesake);

#endif
