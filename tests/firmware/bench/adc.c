/* The parts of the ATmega328P that simavr 1.6 lacks or gets wrong: conversions started by timer 1, the
 * moment of the sample-and-hold, and interrupt flags that are cleared by writing a one. */
#include <math.h>
#include <simavr/avr_adc.h>
#include <simavr/avr_timer.h>

#include "bench.h"

enum { ADEN = 0x80, ADSC = 0x40, ADATE = 0x20, ADIF = 0x10, OCF1B = 0x04, TIMER1_COMPARE_B = 5 };

static avr_adc_t *adc;
static avr_timer_t *timer;
static uint64_t match_at = NEVER, done_at = NEVER;
static bool first = true;
static int result;

uint64_t timer1_overflowed_at(void) { return timer->tov_base; }

static void convert(uint64_t trigger) {
    int prescaler = 1 << (avr->data[ADCSRA] & 7), reference = avr->data[ADMUX] >> 6;
    if (CLOCK / prescaler > 200000 || CLOCK / prescaler < 50000) violation("ADC clock outside 50 to 200 kHz");
    if (avr->data[ADMUX] & 0x38 || reference > 1) violation("ADMUX is set to something not modelled");
    uint64_t start = trigger + 3;
    uint64_t hold = start + (uint64_t)(prescaler * (first ? 13.5 : 2));
    done_at = start + (uint64_t)(prescaler * (first ? 25 : 13.5));
    first = false;
    double full_scale = reference ? 5.0 : 3.3; /* The bench has 3.3 V on AREF. */
    double volts = signal_at(SIGNAL_A0 + (avr->data[ADMUX] & 7), hold);
    result = (int)fmin(fmax(round(volts / full_scale * 1024), 0), 1023);
}

uint64_t adc_due(void) {
    if (avr->cycle >= done_at) {
        done_at = NEVER;
        avr->data[ADCL] = (uint8_t)result;
        avr->data[ADCH] = (uint8_t)(result >> 8);
        avr_raise_interrupt(avr, &adc->adc);
    }
    if (avr->cycle >= match_at) {
        bool armed = (avr->data[ADCSRA] & (ADEN | ADATE)) == (ADEN | ADATE) &&
                     (avr->data[ADCSRB] & 7) == TIMER1_COMPARE_B;
        /* Only a rising flag triggers, and not during a conversion. */
        if (armed && !(avr->data[TIFR1] & OCF1B) && done_at == NEVER) convert(match_at);
        avr->data[TIFR1] |= OCF1B;
        match_at += 0x10000 * timer->cs_div_value;
    }
    return done_at < match_at ? done_at : match_at;
}

static void write_compare(avr_t *mcu, avr_io_addr_t address, uint8_t value, void *unused) {
    mcu->data[address] = value;
    /* The flag rises one count after the match. */
    match_at = timer->tov_base + ((uint64_t)(mcu->data[OCR1BH] << 8 | value) + 1) * timer->cs_div_value;
    while (match_at <= mcu->cycle) match_at += 0x10000 * timer->cs_div_value;
    wake_at(match_at);
}

static void write_control(avr_t *mcu, avr_io_addr_t address, uint8_t value, void *unused) {
    if (value & ADSC) violation("conversions started by the program are not modelled");
    if (value & ADIF) avr_clear_interrupt(mcu, &adc->adc);
    mcu->data[address] = (uint8_t)((value & ~ADIF) | (mcu->data[address] & ADIF));
    if (!(value & ADEN)) first = true, done_at = NEVER;
}

static void write_multiplexer(avr_t *mcu, avr_io_addr_t address, uint8_t value, void *unused) {
    bool triggered = (mcu->data[ADCSRA] & (ADEN | ADATE)) == (ADEN | ADATE);
    if (triggered && done_at == NEVER && !(mcu->data[TIFR1] & OCF1B)) {
        violation("ADMUX changed when a conversion could have been starting");
    }
    mcu->data[address] = value;
}

static void write_flags(avr_t *mcu, avr_io_addr_t address, uint8_t value, void *unused) {
    for (int i = 0; i < mcu->interrupts.vector_count; i++) {
        avr_int_vector_t *vector = mcu->interrupts.vector[i];
        if (vector->raised.reg == address && value >> vector->raised.bit & 1)
            avr_clear_interrupt(mcu, vector);
    }
    mcu->data[address] &= (uint8_t)~value;
}

static void take_over(avr_io_addr_t address, avr_io_write_t write) {
    avr->io[AVR_DATA_TO_IO(address)].r.c = NULL;
    avr->io[AVR_DATA_TO_IO(address)].w.c = write;
}

void adc_init(void) {
    adc = peripheral("adc", 0);
    timer = peripheral("timer", 1);
    timer->comp[AVR_TIMER_COMPB].interrupt.vector = 0;
    take_over(ADCL, NULL);
    take_over(ADCH, NULL);
    take_over(ADCSRB, NULL);
    take_over(ADCSRA, write_control);
    take_over(ADMUX, write_multiplexer);
    take_over(OCR1BL, write_compare);
    take_over(TIFR1, write_flags);
    take_over(EIFR, write_flags);
}
