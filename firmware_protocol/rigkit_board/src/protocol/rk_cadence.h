/* Numbers the readings of a sensor that runs on its own clock, counting from the board's clock those that
 * never came. It learns the sensor's true period, so that the count holds over a long silence too. */
#ifndef RK_CADENCE_H
#define RK_CADENCE_H

#include "rk_device.h"

typedef struct {
    uint8_t stream;
    uint8_t unsettled; /* readings still to be thrown away */
    uint32_t nominal, period;
    uint32_t last; /* when the latest reading came, or should have */
} rk_cadence;

void rk_cadence_init(rk_cadence *cadence, uint8_t stream, uint32_t period, uint32_t now);
/* Hands the device a reading that became ready at `tick`. Ticks must not go back. */
void rk_cadence_row(rk_cadence *cadence, rk_device *device, uint32_t tick, const uint8_t *row, uint8_t size);
/* Call this when no reading is waiting. True once for each period of a silence that has gone on too long. */
bool rk_cadence_overdue(rk_cadence *cadence, rk_device *device, uint32_t now);

#endif
