#include "clock.h"

#include <avr/interrupt.h>
#include <util/atomic.h>

/* The counter first wraps a quarter of a second after the start, and not only 36 minutes later, so that
 * a mistake in handling a wrap shows at once. */
static volatile uint16_t overflows = (uint16_t)-8;

ISR(TIMER1_OVF_vect) { overflows++; }

void clock_begin(void) {
    TCCR1A = 0;
    /* Normal mode at a clock of 1/8, capturing rising edges through the noise canceller. */
    TCCR1B = _BV(ICNC1) | _BV(ICES1) | _BV(CS11);
    /* The Arduino core has had the timer running, and may have left an overflow that is not this clock's. */
    TCNT1 = 0;
    TIFR1 = _BV(TOV1);
    TIMSK1 = _BV(TOIE1);
}

uint32_t clock_now(void) {
    uint16_t high, low;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        high = overflows;
        low = TCNT1;
        /* An overflow whose interrupt is still waiting came before the reading only if that is small. */
        if ((TIFR1 & _BV(TOV1)) && low < 0x8000) high++;
    }
    return (uint32_t)high << 16 | low;
}
