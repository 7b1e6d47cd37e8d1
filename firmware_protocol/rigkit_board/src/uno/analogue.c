#include "analogue.h"

#if ANALOGUE_CHANNELS
#include <avr/interrupt.h>

#include "clock.h"

/* At least 7 ms of rows, which is several turns of the busiest loop. A power of two. */
#define RING_SIZE (ANALOGUE_CHANNELS <= 1 ? 32 : ANALOGUE_CHANNELS <= 3 ? 16 : 8)
/* The next start must be this far off when it is set, or the timer might pass it unseen. */
#define MARGIN TICKS_IN_US(8)
#ifdef RIG_ANALOGUE_AREF
#define REFERENCE 0
#else
#define REFERENCE _BV(REFS0)
#endif

typedef struct {
    uint32_t tick;
    uint16_t counts[ANALOGUE_CHANNELS];
} row;

#define MULTIPLEXER(pin, ...) REFERENCE | INPUT_##pin,
static const uint8_t multiplexer[] = {RIG_ANALOGUE(MULTIPLEXER)};

/* The interrupt fills the row at ring_in, and hands it over by moving on. */
static volatile row ring[RING_SIZE];
static volatile uint8_t ring_in, ring_out;
static uint32_t row_tick, expected_tick;
static uint8_t position;

ISR(ADC_vect) {
    volatile row *filling = &ring[ring_in];
    uint16_t start = OCR1B;
    filling->counts[position] = ADC;
    if ((uint16_t)(TCNT1 - start) > CONVERSION_TICKS - MARGIN) {
        /* Something held this interrupt up. Give up the row, and rejoin the same grid of times. */
        uint32_t soonest = clock_now() + ROW_TICKS / 2;
        while ((int32_t)(row_tick - soonest) < 0) row_tick += ROW_TICKS;
        position = 0;
        start = (uint16_t)row_tick;
    } else {
        start += CONVERSION_TICKS;
        if (++position == ANALOGUE_CHANNELS) {
            uint8_t next = (uint8_t)(ring_in + 1) % RING_SIZE;
            filling->tick = row_tick;
            if (next != ring_out) ring_in = next;
            row_tick += ROW_TICKS;
            position = 0;
        }
    }
    /* The multiplexer may be changed safely only until the flag that starts conversions is cleared. */
    ADMUX = multiplexer[position];
    OCR1B = start;
    TIFR1 = _BV(OCF1B);
}

void analogue_begin(void) {
    ADMUX = multiplexer[0];
    ADCSRB = _BV(ADTS2) | _BV(ADTS0); /* Timer 1 compare match B starts a conversion. */
    /* Far enough off for the rest of the start-up, while interrupts are still disabled. */
    expected_tick = row_tick = clock_now() + TICKS_IN_US(2000);
    OCR1B = (uint16_t)row_tick;
    TIFR1 = _BV(OCF1B);
    /* A clock of 125 kHz, inside the 50 to 200 kHz that gives all ten bits. */
    ADCSRA = _BV(ADEN) | _BV(ADATE) | _BV(ADIF) | _BV(ADIE) | _BV(ADPS2) | _BV(ADPS1) | _BV(ADPS0);
}

void analogue_step(rk_device *device) {
    /* A few at a time, so that the ADXL345, which holds only one reading, is not kept waiting. */
    for (uint8_t n = 0; n < 8 && ring_out != ring_in; n++) {
        row taken = ring[ring_out];
        ring_out = (uint8_t)(ring_out + 1) % RING_SIZE;
        if (taken.tick != expected_tick) {
            rk_device_drop_rows(device, ANALOGUE_STREAM, (taken.tick - expected_tick) / ROW_TICKS);
        }
        expected_tick = taken.tick + ROW_TICKS;
        /* An AVR is little-endian, as the wire is. */
        rk_device_row(device, ANALOGUE_STREAM, taken.tick, (const uint8_t *)taken.counts,
                      sizeof taken.counts);
    }
}
#endif
