/* The analogue inputs. Timer 1 starts every conversion in hardware, so no sample has any jitter. The
 * inputs take turns at even steps through a row's period, and each one's delay says where its turn falls. */
#ifndef ANALOGUE_H
#define ANALOGUE_H

#include "config.h"

#if ANALOGUE_CHANNELS
#define CONVERSION_RATE (RIG_ANALOGUE_RATE * 1L * ANALOGUE_CHANNELS)
/* Not a macro, because the list of inputs cannot be counted while it is being expanded. */
enum { CONVERSION_TICKS = (TICK_RATE + CONVERSION_RATE / 2) / CONVERSION_RATE };
#define ROW_TICKS (CONVERSION_TICKS * ANALOGUE_CHANNELS)
/* From the tick to the sample-and-hold: one count of the timer before its flag rises, three cycles to
 * synchronise, and two periods of the ADC's clock. */
#define HOLD_TIME ((8 + 3 + 2 * 128.0) / F_CPU)
#define VOLTS_A_COUNT (RIG_ANALOGUE_REFERENCE / 1024.0)

#define ANALOGUE_STREAM_INFO {.width = 2, .rate = (float)TICK_RATE / ROW_TICKS}
#define ANALOGUE_CHANNEL_INFO(pin, name_, unit_, per_volt, zero_volts)              \
    {.stream = ANALOGUE_STREAM,                                                     \
     .scale = (per_volt) * VOLTS_A_COUNT,                                           \
     .offset = -1.0 * (per_volt) * (zero_volts),                                    \
     .low = 0,                                                                      \
     .high = 1023,                                                                  \
     .delay = -HOLD_TIME - (float)POSITION_OF_##pin * CONVERSION_TICKS / TICK_RATE, \
     .name = name_,                                                                 \
     .unit = unit_},

void analogue_begin(void);
void analogue_step(rk_device *device);
#else
#define analogue_begin()
#define analogue_step(device)
#endif

#endif
