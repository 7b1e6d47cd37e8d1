/* An I2C master on A4 (SDA) and A5 (SCL), driven from the program at about 250 kHz.
 *
 * It never waits on a line, so a loose wire cannot hang it, and it suits only chips that do not stretch the
 * clock. It only ever pulls low, and as plain inputs these pins read 3.0 V as high where the chip's own I2C
 * unit needs 3.5 V. So a 3.3 V module, with its own pull-ups, needs no level shifter. */
#ifndef I2C_H
#define I2C_H

#include "config.h"

/* Frees a chip that was cut off in the middle of a transfer. */
void i2c_recover(void);
/* These are false unless the chip acknowledged everything. */
bool i2c_write(uint8_t address, uint8_t reg, uint8_t value);
bool i2c_read(uint8_t address, uint8_t reg, uint8_t *values, uint8_t count);

#endif
