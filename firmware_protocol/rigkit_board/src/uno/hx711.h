/* HX711 load-cell converters on D4 to D7, read on channel A at a gain of 128. */
#ifndef HX711_H
#define HX711_H

#include "config.h"

#if HX711_CHANNELS
/* 2^23 counts are half the excitation voltage divided by the gain, whatever that voltage is. */
#define COUNTS_AT_1_MV_PER_V (16777216.0 * 128 / 1000)
/* The data sheet has the output settle in four conversions, and a symmetric filter lags by half its length.
 */
#define HX711_DELAY (2.0 / RIG_HX711_RATE)

#define HX711_STREAM_INFO(...) {.width = 4, .rate = RIG_HX711_RATE},
#define HX711_CHANNEL_INFO(data, clock, name_, capacity, mv_per_v) \
    {.stream = FIRST_HX711_STREAM + POSITION_OF_##data,            \
     .scale = (capacity) / ((mv_per_v) * COUNTS_AT_1_MV_PER_V),    \
     .offset = 0,                                                  \
     .low = -0x800000L,                                            \
     .high = 0x7FFFFFL,                                            \
     .delay = HX711_DELAY,                                         \
     .name = name_,                                                \
     .unit = "N"},

void hx711_begin(void);
void hx711_step(rk_device *device);
#else
#define hx711_begin()
#define hx711_step(device)
#endif

#endif
