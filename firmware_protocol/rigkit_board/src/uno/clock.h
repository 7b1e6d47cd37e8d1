/* The board's one clock: timer 1, counting half microseconds, made 32 bits wide in software. */
#ifndef CLOCK_H
#define CLOCK_H

#include "config.h"

#define TICKS_IN_US(us) ((us) * (TICK_RATE / 1000000))

void clock_begin(void);
/* Also right inside an interrupt. */
uint32_t clock_now(void);

#endif
