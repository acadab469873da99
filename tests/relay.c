/* Sends the lines of standard input through the library, for tests/adapter/every_source.test.
 *
 *   w ADDRESS BYTE...   a write on I2C
 *   r ADDRESS BYTE      a read, whose byte is printed in place of the one that is given
 *   s BYTE...           bytes for a shift register
 *
 * Each takes 10 ms. The arguments are commands that are run first. At the end it prints the first row, and
 * the messages. */
#include "lcdsim.h"

#include <stdio.h>
#include <stdlib.h>

static void relay(lcdsim *sim, char *line) {
    uint8_t bytes[16] = {0};
    size_t count = 0;
    for (char *at = line + 1; *at == ' ' && count < sizeof bytes;)
        bytes[count++] = (uint8_t)strtoul(at, &at, 16);
    lcdsim_wait_ns(sim, 10000000);
    if (line[0] == 's')
        lcdsim_spi_write(sim, bytes, count);
    else if (line[0] == 'w' && count)
        lcdsim_i2c_write(sim, bytes[0], bytes + 1, count - 1);
    else if (lcdsim_i2c_read(sim, bytes[0], bytes + 1, 1))
        printf("read %02X\n", bytes[1]);
}

int main(int argc, char **argv) {
    char line[80];
    lcdsim *sim = lcdsim_new();
    for (int i = 1; sim && i < argc; i++)
        lcdsim_command(sim, argv[i]);
    while (sim && fgets(line, sizeof line, stdin))
        relay(sim, line);
    if (!sim)
        return 2;
    lcdsim_passed(sim);
    printf("row %s\n", lcdsim_row(sim, 1));
    fputs(lcdsim_messages(sim), stdout);
    lcdsim_free(sim);
    return 0;
}
