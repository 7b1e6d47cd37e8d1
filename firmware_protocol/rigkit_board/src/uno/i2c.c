#include "i2c.h"

#include <util/delay.h>

#define SDA _BV(PC4)
#define SCL _BV(PC5)
/* Fast mode needs 1.3 us low and 0.6 us high. The rest of the high time lets a weak pull-up rise. */
#define LOW_US 1.3
#define HIGH_US 1.4

/* The port bits stay 0, so an output pulls low and an input lets go. */
#define PULL(line) (DDRC |= (line))
#define RELEASE(line) (DDRC &= ~(line))

/* Sets SDA, and ends with the clock high. */
static inline __attribute__((always_inline)) bool clock_bit(bool bit) {
    PULL(SCL);
    if (bit) {
        RELEASE(SDA);
    } else {
        PULL(SDA);
    }
    _delay_us(LOW_US);
    RELEASE(SCL);
    _delay_us(HIGH_US);
    return PINC & SDA;
}

/* Sends a byte, and returns what was on the line: 0xFF leaves it to the chip. */
static uint8_t exchange(uint8_t byte) {
    for (uint8_t i = 0; i < 8; i++) byte = (uint8_t)(byte << 1) | clock_bit(byte & 0x80);
    return byte;
}

static bool send(uint8_t byte) { return exchange(byte) == byte && !clock_bit(1); }

static bool start(uint8_t address, bool reading) {
    PULL(SDA);
    _delay_us(HIGH_US);
    return send((uint8_t)(address << 1) | reading);
}

static void stop(void) {
    clock_bit(0);
    RELEASE(SDA);
    _delay_us(LOW_US);
}

void i2c_recover(void) {
    /* Nine clocks bring any byte to its acknowledge, and a start then resets the chip's side of the bus. */
    for (uint8_t i = 0; i < 9 && !(PINC & SDA); i++) clock_bit(1);
    PULL(SDA);
    _delay_us(HIGH_US);
    stop();
}

bool i2c_write(uint8_t address, uint8_t reg, uint8_t value) {
    bool heard = start(address, false) && send(reg) && send(value);
    stop();
    return heard;
}

bool i2c_read(uint8_t address, uint8_t reg, uint8_t *values, uint8_t count) {
    bool heard = start(address, false) && send(reg) && clock_bit(1) && start(address, true);
    while (heard && count--) {
        *values++ = exchange(0xFF);
        clock_bit(count == 0); /* The last byte is not acknowledged. */
    }
    stop();
    return heard;
}
