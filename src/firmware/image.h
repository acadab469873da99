/* What an ELF or an Intel HEX file puts in an AVR's memories. simavr's own loader crashes on bad files. */
#ifndef LCDSIM_FIRMWARE_IMAGE_H
#define LCDSIM_FIRMWARE_IMAGE_H

#include "base/reader.h"

#include <libelf.h>

/* Start with all zero. */
typedef struct {
    Buffer flash, eeprom;
    Label mcu;              /* that the file names, or empty */
    uint32_t variables_end; /* the first address in RAM after them, or 0 */
    Buffer file;            /* of an ELF */
    Elf *elf;
} Image;

/* Their errors name the file. */
bool image_read_elf(Image *image, Reader *reader, Error *error);
bool image_read_hex(Image *image, Reader *reader, Error *error);
void image_free(Image *image);

#endif
