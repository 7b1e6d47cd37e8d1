/* An ADXL345 accelerometer on I2C, at 16 g and full resolution. Its INT1 pin, on D2, times each reading. */
#ifndef ADXL345_H
#define ADXL345_H

#include "config.h"

#if ADXL345_CHANNELS
#define ADXL345_STREAM_INFO {.width = 2, .rate = RIG_ADXL345_RATE}
#define ADXL345_CHANNEL_INFO(axis, name_) \
    {.stream = ADXL345_STREAM,            \
     .scale = 9.80665 / 256,              \
     .offset = 0,                         \
     .low = -4096,                        \
     .high = 4095,                        \
     .delay = RIG_ADXL345_DELAY,          \
     .name = name_,                       \
     .unit = "m/s^2"},

void adxl345_begin(void);
void adxl345_step(rk_device *device);
#else
#define adxl345_begin()
#define adxl345_step(device)
#endif

#endif
