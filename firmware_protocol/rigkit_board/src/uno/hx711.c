#include "hx711.h"

#if HX711_CHANNELS
#include <util/atomic.h>
#include <util/delay.h>

#include "../protocol/rk_cadence.h"
#include "clock.h"

#define PERIOD (TICK_RATE / RIG_HX711_RATE)

#define PINS(data, clock, ...) {HX711_PIN_##data, HX711_PIN_##clock},
static const struct {
    uint8_t data, clock;
} pins[] = {RIG_HX711(PINS)};

static struct {
    rk_cadence cadence;
    uint32_t looked_at;
    bool was_busy; /* DOUT was high at that look */
} cells[HX711_CHANNELS];

/* One clock pulse, and the bit that it brings out. The chip powers down if the clock stays high for 60 us,
 * so no interrupt may come during the pulse. Between pulses they do no harm. */
static bool pulse(uint8_t data, uint8_t clock) {
    ATOMIC_BLOCK(ATOMIC_FORCEON) {
        PORTD |= clock;
        _delay_us(1);
        PORTD &= ~clock;
    }
    _delay_us(1);
    return PIND & data;
}

/* False if DOUT stays low after the 25th pulse, as it does with a broken clock wire or a short. */
static bool read(uint8_t data, uint8_t clock, uint8_t row[4]) {
    for (int8_t byte = 2; byte >= 0; byte--) {
        uint8_t bits = 0;
        for (uint8_t i = 0; i < 8; i++) bits = (uint8_t)(bits << 1) | pulse(data, clock);
        row[byte] = bits;
    }
    row[3] = row[2] & 0x80 ? 0xFF : 0;
    return pulse(data, clock); /* It also picks channel A and a gain of 128 for the next conversion. */
}

void hx711_begin(void) {
    for (uint8_t i = 0; i < HX711_CHANNELS; i++) {
        PORTD &= ~pins[i].clock;
        DDRD |= pins[i].clock;
        PORTD |= pins[i].data; /* With this pull-up, a missing chip is never ready. */
        cells[i].looked_at = clock_now();
        rk_cadence_init(&cells[i].cadence, FIRST_HX711_STREAM + i, PERIOD, cells[i].looked_at);
    }
}

void hx711_step(rk_device *device) {
    for (uint8_t i = 0; i < HX711_CHANNELS; i++) {
        uint32_t now = clock_now(), since = now - cells[i].looked_at;
        bool busy = PIND & pins[i].data;
        /* A reading is good only if DOUT was seen to fall just now. Otherwise its time is not known, and the
         * next one might overwrite it halfway. It is read all the same, to make DOUT rise. */
        bool fresh = cells[i].was_busy && since < PERIOD / 4;
        if (busy || cells[i].was_busy || since >= PERIOD / 4) {
            uint8_t row[4];
            cells[i].looked_at = now;
            cells[i].was_busy = busy || read(pins[i].data, pins[i].clock, row);
            if (!busy && fresh && cells[i].was_busy) {
                rk_cadence_row(&cells[i].cadence, device, now - since / 2, row, sizeof row);
            }
        }
        rk_cadence_overdue(&cells[i].cadence, device, now);
    }
}
#endif
