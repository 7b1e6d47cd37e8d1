/* Reads rig.h, fills in what it leaves out, and refuses to build what could not work. */
#ifndef CONFIG_H
#define CONFIG_H

#include <avr/io.h>

#include "../../rig.h"
#include "../protocol/rk_device.h"

#if !defined(__AVR_ATmega328P__) || F_CPU != 16000000L
#error "This sketch is for the Uno and Nano with an ATmega328P at 16 MHz. Check Tools > Board."
#endif

#ifndef RIG_BAUD
#define RIG_BAUD 500000
#endif
#ifndef RIG_ANALOGUE_RATE
#define RIG_ANALOGUE_RATE 1000
#endif
#ifndef RIG_ANALOGUE_REFERENCE
#define RIG_ANALOGUE_REFERENCE 5.0
#endif
#ifndef RIG_ADXL345_RATE
#define RIG_ADXL345_RATE 400
#endif
#ifndef RIG_ADXL345_DELAY
/* The data sheet gives no delay. Its bandwidth, half the rate, is about that of a mean over one period. */
#define RIG_ADXL345_DELAY (0.5 / RIG_ADXL345_RATE)
#endif
#ifndef RIG_HX711_RATE
#define RIG_HX711_RATE 10
#endif
#ifndef RIG_ANALOGUE
#define RIG_ANALOGUE(INPUT)
#endif
#ifndef RIG_ADXL345
#define RIG_ADXL345(AXIS)
#endif
#ifndef RIG_HX711
#define RIG_HX711(CELL)
#endif
#ifdef RIG_TACHO
#define TACHOS 1
#else
#define TACHOS 0
#endif
#ifdef RIG_MOTOR
#define OUTPUTS 1
#else
#define OUTPUTS 0
#endif

/* Each list in rig.h is a macro that calls its argument once for each line. */
#define PLUS_ONE(...) +1
#define ANALOGUE_CHANNELS (0 RIG_ANALOGUE(PLUS_ONE))
#define ADXL345_CHANNELS (0 RIG_ADXL345(PLUS_ONE))
#define HX711_CHANNELS (0 RIG_HX711(PLUS_ONE))
#define CHANNELS (ANALOGUE_CHANNELS + ADXL345_CHANNELS + HX711_CHANNELS)

/* Each HX711 has its own clock, and so its own stream. */
#define ANALOGUE_STREAM 0
#define ADXL345_STREAM (ANALOGUE_CHANNELS > 0)
#define FIRST_HX711_STREAM (ADXL345_STREAM + (ADXL345_CHANNELS > 0))
#define STREAMS (FIRST_HX711_STREAM + HX711_CHANNELS)

/* What rig.h may call a pin or an axis. Any other name is an error that quotes it. */
enum { INPUT_A0, INPUT_A1, INPUT_A2, INPUT_A3, INPUT_A4, INPUT_A5, INPUT_A6, INPUT_A7 };
enum { HX711_PIN_D4 = _BV(PD4), HX711_PIN_D5 = _BV(PD5), HX711_PIN_D6 = _BV(PD6), HX711_PIN_D7 = _BV(PD7) };
enum { AXIS_X, AXIS_Y, AXIS_Z };

/* The position of each line in its list. A pin that is used twice is declared twice, which is an error. */
#define ANALOGUE_POSITION(pin, ...) POSITION_OF_##pin,
#define HX711_POSITION(data, ...) POSITION_OF_##data,
#define HX711_CLOCK_POSITION(data, clock, ...) POSITION_OF_##clock,
enum { BEFORE_ANALOGUE = -1, RIG_ANALOGUE(ANALOGUE_POSITION) };
enum { BEFORE_HX711 = -1, RIG_HX711(HX711_POSITION) RIG_HX711(HX711_CLOCK_POSITION) };

#define TICK_RATE (F_CPU / 8)
/* Leaves room, inside the 0.5 s promised, for the watchdog to act if the program hangs at the last moment. */
#define HEARTBEAT_TIMEOUT_MS 400
/* With the double-speed bit set, a bit lasts 8 times this many cycles. */
#define BAUD_DIVISOR ((F_CPU / 8 + RIG_BAUD / 2) / RIG_BAUD)

#if CHANNELS == 0
#error "rig.h lists no sensor. Copy one of the ready headers over it."
#endif
#if RIG_BAUD != 115200 && RIG_BAUD != 250000 && RIG_BAUD != 500000
#error "RIG_BAUD must be 500000, 250000 or 115200."
#endif
/* A conversion takes 108 us, and its interrupt must then be served before the next is due. */
#if ANALOGUE_CHANNELS && (RIG_ANALOGUE_RATE < 100 || RIG_ANALOGUE_RATE * 1L * ANALOGUE_CHANNELS > 4000)
#error "RIG_ANALOGUE_RATE must be at least 100, and at most 4000 divided by the number of inputs."
#endif
/* Framing adds a quarter to the two bytes of a sample, a byte is ten bits, and a fifth is kept spare. */
#if (RIG_ANALOGUE_RATE * 1L * ANALOGUE_CHANNELS + RIG_ADXL345_RATE * ADXL345_CHANNELS + \
     RIG_HX711_RATE * 5 * HX711_CHANNELS) *                                             \
        32 >                                                                            \
    RIG_BAUD
#error "The samples do not fit on the line. Raise RIG_BAUD or lower a rate."
#endif
#if RIG_ADXL345_RATE != 100 && RIG_ADXL345_RATE != 200 && RIG_ADXL345_RATE != 400
#error "RIG_ADXL345_RATE must be 100, 200 or 400."
#endif
#if RIG_HX711_RATE != 10 && RIG_HX711_RATE != 80
#error "RIG_HX711_RATE must be 10 or 80, as the module's RATE pin is wired."
#endif
#if defined(RIG_SPEED_LIMIT) && !TACHOS
#error "RIG_SPEED_LIMIT needs RIG_TACHO."
#endif
#if OUTPUTS && TACHOS && !defined(RIG_SPEED_LIMIT)
#error "Set RIG_SPEED_LIMIT to the highest safe speed of this rig, in rpm."
#endif
/* Below this range there are too few pulses in 0.5 s to judge by. */
#if defined(RIG_SPEED_LIMIT) && (RIG_SPEED_LIMIT < 600 || RIG_SPEED_LIMIT > 30000)
#error "RIG_SPEED_LIMIT must be from 600 to 30000 rpm."
#endif

#define CHECK_TEXT(text)                            \
    _Static_assert(sizeof(text) <= RK_MAX_TEXT + 1, \
                   "A name and its unit are too long: the most is 48 bytes.");
#define CHECK_INPUT(pin, name, unit, ...)                                                     \
    CHECK_TEXT(name unit)                                                                     \
    _Static_assert(!ADXL345_CHANNELS || (INPUT_##pin != INPUT_A4 && INPUT_##pin != INPUT_A5), \
                   "A4 and A5 are taken by the ADXL345.");
#define CHECK_AXIS(axis, name) CHECK_TEXT(name "m/s^2")
#define CHECK_CELL(data, clock, name, ...) CHECK_TEXT(name "N")
CHECK_TEXT(RIG_NAME)
RIG_ANALOGUE(CHECK_INPUT)
RIG_ADXL345(CHECK_AXIS)
RIG_HX711(CHECK_CELL)
#if TACHOS
CHECK_TEXT(RIG_TACHO)
#endif
#if OUTPUTS
CHECK_TEXT(RIG_MOTOR)
#endif

#endif
