/* The motor output: PWM on D3 from timer 2, at 977 Hz. Low is off. */
#ifndef MOTOR_H
#define MOTOR_H

#include "config.h"

void motor_begin(void);
/* Call this at least once a millisecond for the finest steps of duty. */
void motor_step(void);
void motor_drive(uint8_t output, float duty);

#endif
