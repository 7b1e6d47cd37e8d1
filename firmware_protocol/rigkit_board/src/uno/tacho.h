/* The tacho on D8, timed by timer 1's input capture, and the speed limit that it enforces. */
#ifndef TACHO_H
#define TACHO_H

#include "config.h"

#if TACHOS
void tacho_begin(void);
void tacho_step(rk_device *device);
#else
#define tacho_begin()
#define tacho_step(device)
#endif

#endif
