/* The LED drivers that sit beside an AiP31068 on I2C, and colour its backlight. Blinking is not modelled. */
#ifndef LCDSIM_ADAPTER_LIGHT_H
#define LCDSIM_ADAPTER_LIGHT_H

#include <stdbool.h>
#include <stdint.h>

/* Start with all zero. */
typedef struct {
    uint8_t address; /* 0 until one has been written to */
    uint8_t pointer, registers[16];
} Light;

bool light_answers(unsigned address);
/* `opens` for the first byte of a transaction. */
void light_write(Light *light, unsigned address, uint8_t byte, bool opens);
/* As Board.light_rgb has it. */
uint32_t light_colour(const Light *light);

#endif
