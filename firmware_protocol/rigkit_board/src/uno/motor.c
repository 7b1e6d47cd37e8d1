#include "motor.h"

#define FAST_PWM (_BV(WGM21) | _BV(WGM20))

void motor_begin(void) {
    motor_drive(0, 0);
    TCCR2B = _BV(CS22);
    DDRD |= _BV(PD3);
}

void motor_drive(uint8_t output, float duty) {
    uint16_t steps = (uint16_t)(duty * 256 + 0.5f);
    (void)output;
    if (steps == 0) {
        /* Even a compare value of 0 gives a pulse each period, so off means taking the pin off the timer. */
        TCCR2A = FAST_PWM;
        PORTD &= ~_BV(PD3);
        OCR2B =
            0; /* It is double-buffered, and the next start must not begin with a pulse of the old width. */
    } else {
        OCR2B = (uint8_t)(steps - 1);
        TCCR2A = FAST_PWM | _BV(COM2B1);
    }
}
