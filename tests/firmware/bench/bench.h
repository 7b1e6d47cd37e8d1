/* An emulated Uno on a bench: simavr's ATmega328P, with models of what is wired to its pins.
 * The models follow the chips' data sheets, and include nothing from the firmware. */
#ifndef BENCH_H
#define BENCH_H

#include <simavr/sim_avr.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define CLOCK 16000000
#define US (CLOCK / 1000000)
#define NEVER UINT64_MAX

/* Data addresses of the ATmega328P's registers. */
enum {
    DDRC = 0x27,
    PORTC = 0x28,
    DDRD = 0x2A,
    PORTD = 0x2B,
    TIFR1 = 0x36,
    EIFR = 0x3C,
    ADCL = 0x78,
    ADCH = 0x79,
    ADCSRA = 0x7A,
    ADCSRB = 0x7B,
    ADMUX = 0x7C,
    TCCR1B = 0x81,
    OCR1BL = 0x8A,
    OCR1BH = 0x8B,
    TCCR2A = 0xB0,
    TCCR2B = 0xB1,
    OCR2B = 0xB4,
};
/* What a sensor feels: volts on A0 to A7, g on three axes, and mV/V from two load cells. */
enum { SIGNAL_A0 = 0, SIGNAL_X = 8, SIGNAL_CELL = 11, SIGNALS = 13 };

extern avr_t *avr;

double signal_at(int signal, uint64_t cycle);
/* Drives an input from outside. A level of -1 lets go of it. */
void drive_pin(char port, int pin, int level);
/* Tells the test that the firmware broke a rule of a data sheet. */
void violation(const char *rule);
/* Has every model's `_due` function called no later than this. Each returns when it is next due. */
void wake_at(uint64_t cycle);
void *peripheral(const char *kind, int nth);

void adc_init(void);
uint64_t adc_due(void);
uint64_t timer1_overflowed_at(void);

void hx711_set(int chip, const char *condition, double rate);
void hx711_pins(void);
uint64_t hx711_due(void);

void adxl345_set(const char *condition, int address, double clock_ratio);
void adxl345_pins(void);
uint64_t adxl345_due(void);

#endif
