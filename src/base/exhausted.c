/* What a program does when memory runs out. The library has its own way, in lib/lcdsim.c. */
#include "base/buffer.h"

#include <stdio.h>
#include <stdlib.h>

void mem_exhausted(void) {
    fputs("lcdsim: out of memory\n", stderr);
    exit(2);
}
