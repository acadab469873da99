/* What an ELF or an Intel HEX file puts in an AVR's memories. simavr's own loader crashes on bad files. */
#ifndef LCDSIM_MCU_IMAGE_H
#define LCDSIM_MCU_IMAGE_H

#include "mcu/model.h"

#include <libelf.h>

/* Start with all zero. */
typedef struct {
    Buffer flash, eeprom;
    Label mcu;                        /* that the file names, or empty */
    uint32_t variables_end;           /* the first address in RAM after them, or 0 */
    bool is_arduino;                  /* it has Arduino's core */
    bool numbers_pins;                /* and uses the board's pin numbers */
    uint32_t digital_write, pin_mode; /* those functions' addresses, or 0 */
    uint32_t plain_vfprintf;          /* its address, if it is the version without floating point; or 0 */
    uint32_t malloc, realloc;         /* those functions' addresses, or 0 */
    uint32_t heap_end;                /* the address in RAM of __brkval, which holds it; or 0 */
    uint32_t text_bytes; /* of RAM that is filled from flash and is no variable: the quoted texts */
    bool fuses_jtag_off;
    Buffer file; /* of an ELF */
    Elf *elf;
} Image;

/* The linker gives each memory a range of addresses of its own. */
enum { RAM_BASE = 0x800000, EEPROM_BASE = 0x810000, FUSES_BASE = 0x820000 };
/* Puts bytes into the memory that has such an address. */
bool image_store(Image *image, uint64_t address, const void *bytes, uint64_t size, Error *error);
/* Their errors name the file. */
bool image_read_elf(Image *image, Reader *reader, Error *error);
bool image_read_hex(Image *image, Reader *reader, Error *error);
typedef struct {
    const char *name;
    uint32_t address, size; /* in the linker's ranges */
    bool is_function, is_variable;
} Symbol;

/* Start with all zero. */
typedef struct {
    Elf_Scn *section;
    int index;
    Symbol symbol;
} SymbolCursor;

bool image_next_symbol(const Image *image, SymbolCursor *cursor);
/* The name of the function that holds an address, or NULL. */
const char *image_function_at(const Image *image, uint32_t address);
/* Where the CALL, RCALL, JMP or RJMP at an address goes, or 0. */
uint32_t image_call_target(const Image *image, uint32_t address);
/* The MCUs that a program may be for, the likeliest first; none if it does not start as an AVR's does. Of
 * those that would run it alike, only one is listed. `is_sure`: its vectors and stack fit each. */
typedef struct {
    size_t count;
    const Model *models[8];
    bool is_sure;
} ModelGuess;
ModelGuess image_identify(const Image *image);
void image_free(Image *image);

/* By its plain name, whether or not C++ has mangled that. */
bool image_has_function(const Image *image, const char *name);

#endif
