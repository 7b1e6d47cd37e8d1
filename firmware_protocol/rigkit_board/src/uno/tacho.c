#include "tacho.h"

#if TACHOS
#include <avr/interrupt.h>
#include <util/atomic.h>

#include "../protocol/rk_overspeed.h"
#include "clock.h"

#define RING_SIZE 16
/* An edge this soon after another is bounce: a tenth of a revolution at the highest limit allowed. */
#define BOUNCE TICKS_IN_US(200)

typedef struct {
    uint32_t tick;
    uint16_t number;
} edge;

static volatile edge ring[RING_SIZE];
static volatile uint8_t ring_in, ring_out;
static uint32_t last_tick;
static uint16_t seen, expected;
#ifdef RIG_SPEED_LIMIT
static rk_overspeed guard;
#endif

ISR(TIMER1_CAPT_vect) {
    /* Counting back from now is right whichever side of an overflow the edge and this interrupt fall. */
    uint16_t captured = ICR1;
    uint32_t now = clock_now();
    uint32_t tick = now - (uint16_t)((uint16_t)now - captured);
    if (tick - last_tick < BOUNCE) {
        /* This interrupt outranks the ADC and the line, so an oscillating comparator would starve them. */
        TIMSK1 &= ~_BV(ICIE1);
        return;
    }
    uint8_t in = ring_in, next = (uint8_t)(in + 1) % RING_SIZE;
    ring[in].tick = last_tick = tick;
    ring[in].number = seen++;
    if (next != ring_out) ring_in = next;
}

void tacho_begin(void) {
    PORTB |= _BV(PB0); /* The pull-up suits an open-collector sensor, and keeps a loose wire quiet. */
#ifdef RIG_SPEED_LIMIT
    rk_overspeed_init(&guard, TICK_RATE, RIG_SPEED_LIMIT);
#endif
}

void tacho_step(rk_device *device) {
    if (!(TIMSK1 & _BV(ICIE1))) {
        ATOMIC_BLOCK(ATOMIC_FORCEON) {
            TIFR1 = _BV(ICF1);
            TIMSK1 |= _BV(ICIE1);
        }
    }
    for (uint8_t n = 0; n < 4 && ring_out != ring_in; n++) {
        edge taken = ring[ring_out];
        ring_out = (uint8_t)(ring_out + 1) % RING_SIZE;
#ifdef RIG_SPEED_LIMIT
        if (rk_overspeed_edge(&guard, taken.tick)) rk_device_trip(device, RK_OVERSPEED);
#endif
        rk_device_drop_edges(device, 0, (uint16_t)(taken.number - expected));
        expected = taken.number + 1;
        rk_device_edge(device, 0, taken.tick);
    }
}
#endif
