#include "motor.h"

#include "clock.h"

#define FAST_PWM (_BV(WGM21) | _BV(WGM20))
/* A period of the PWM is 2^11 ticks of the clock. */
#define PERIOD_BITS 11

/* The timer has 256 steps, too coarse to walk a speed through a resonance. So some periods are a step
 * longer than `width` asks, `extra` in every 256. */
static uint8_t width, extra;

void motor_begin(void) {
    motor_drive(0, 0);
    TCCR2B = _BV(CS22);
    DDRD |= _BV(PD3);
}

void motor_drive(uint8_t output, float duty) {
    uint32_t fine = (uint32_t)(duty * 65536 + 0.5f);
    (void)output;
    if (fine < 256) {
        /* Even a compare value of 0 gives a pulse each period, so off means taking the pin off the timer. */
        TCCR2A = FAST_PWM;
        PORTD &= ~_BV(PD3);
        /* The compare value is double-buffered, and the next start must not begin with the old one. */
        OCR2B = width = extra = 0;
    } else {
        OCR2B = width = (uint8_t)((fine >> 8) - 1);
        extra = (uint8_t)fine;
        TCCR2A = FAST_PWM | _BV(COM2B1);
    }
}

/* It never connects the pin, so it cannot start a motor that is off. */
void motor_step(void) {
    static uint8_t period, owed;
    if (!extra) return;
    uint8_t now = (uint8_t)((uint16_t)clock_now() >> PERIOD_BITS);
    if (now == period) return;
    period = now;
    owed += extra;
    OCR2B = width + (owed < extra);
}
