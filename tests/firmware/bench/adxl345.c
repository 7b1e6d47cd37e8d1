/* An ADXL345 on I2C, with SDA on A4, SCL on A5 and INT1 on D2, modelled edge by edge. Its FIFO is not
 * modelled. The data sheet does not describe the filter, so a reading is the signal when it is ready. */
#include <math.h>
#include <string.h>

#include "bench.h"

enum {
    BW_RATE = 0x2C,
    POWER_CTL,
    INT_ENABLE,
    INT_MAP,
    INT_SOURCE,
    DATA_FORMAT,
    DATAX0,
    DATAZ1 = 0x37,
    FIFO_CTL
};
enum {
    DATA_READY = 0x80,
    OVERRUN = 0x01,
    MEASURE = 0x08,
    INT_INVERT = 0x20,
    FULL_RES = 0x08,
    JUSTIFY = 0x04
};
enum { SDA = 0x10, SCL = 0x20 };

static bool powered, pull_out_in_read, sda_shorted;
static int own_address;
static double ratio, next = INFINITY;
static uint8_t registers[64];

static enum { IDLE, ADDRESS, POINTER, WRITING, READING } phase;
static bool sda = true, scl = true, holding_sda, acknowledged;
static int clocks;
static uint8_t shift, pointer;
static uint64_t rose_at, fell_at, started_at, stopped_at;

static void show_interrupt(void) {
    bool active = registers[INT_SOURCE] & registers[INT_ENABLE] & ~registers[INT_MAP];
    drive_pin('D', 2, powered && active != (bool)(registers[DATA_FORMAT] & INT_INVERT));
}

static double period(void) { return CLOCK / ldexp(3200, (registers[BW_RATE] & 15) - 15) / ratio; }

static void power(bool on) {
    powered = on;
    memset(registers, 0, sizeof registers);
    registers[0] = 0xE5;
    registers[BW_RATE] = 0x0A;
    registers[INT_SOURCE] = 0x02;
    next = INFINITY;
    phase = IDLE;
    holding_sda = false;
    show_interrupt();
}

void adxl345_set(const char *condition, int address, double clock_ratio) {
    own_address = address;
    ratio = clock_ratio;
    pull_out_in_read = !strcmp(condition, "pulled-out-in-a-read");
    sda_shorted = !strcmp(condition, "shorted");
    if (!pull_out_in_read) power(strcmp(condition, "absent"));
    adxl345_pins();
}

uint64_t adxl345_due(void) {
    if ((double)avr->cycle >= next) {
        int format = registers[DATA_FORMAT], range = format & 3;
        int limit = format & FULL_RES ? 512 << range : 512, per_g = format & FULL_RES ? 256 : 256 >> range;
        for (int axis = 0; axis < 3; axis++) {
            int counts =
                (int)fmin(fmax(round(signal_at(SIGNAL_X + axis, avr->cycle) * per_g), -limit), limit - 1);
            registers[DATAX0 + 2 * axis] = (uint8_t)counts;
            registers[DATAX0 + 2 * axis + 1] = (uint8_t)(counts >> 8);
        }
        registers[INT_SOURCE] |= registers[INT_SOURCE] & DATA_READY ? OVERRUN : DATA_READY;
        next += period();
        show_interrupt();
    }
    return isinf(next) ? NEVER : (uint64_t)ceil(next);
}

static void write_register(int at, uint8_t value) {
    if (at < 0x1D || at == 0x2B || at == INT_SOURCE || (at >= DATAX0 && at != FIFO_CTL)) {
        violation("ADXL345 register is reserved or read-only");
    }
    if ((at == FIFO_CTL && value >> 6) || (at == DATA_FORMAT && value & JUSTIFY)) {
        violation("ADXL345 mode is not modelled");
    }
    registers[at] = value;
    if (at == POWER_CTL) next = value & MEASURE ? (double)avr->cycle + period() + 1100 * US : INFINITY;
    show_interrupt();
    wake_at(avr->cycle);
}

static uint8_t read_register(int at) {
    uint8_t value = registers[at];
    if (at >= DATAX0 && at <= DATAZ1) registers[INT_SOURCE] &= (uint8_t)~(DATA_READY | OVERRUN);
    if (at == DATAZ1 && pull_out_in_read) {
        pull_out_in_read = false;
        power(false);
    }
    show_interrupt();
    return value;
}

static void take_byte(void) {
    holding_sda = phase != ADDRESS || shift >> 1 == own_address;
    if (phase == ADDRESS) {
        phase = !holding_sda ? IDLE : shift & 1 ? READING : POINTER;
    } else if (phase == POINTER) {
        pointer = shift;
        phase = WRITING;
    } else {
        write_register(pointer++ & 63, shift);
    }
}

static void clock_rose(void) {
    if (avr->cycle - fell_at < 1.3 * US) violation("I2C clock low for under 1.3 us");
    if (avr->cycle - rose_at < 2.5 * US) violation("I2C clock over 400 kHz");
    rose_at = avr->cycle;
    if (++clocks == 9) acknowledged = !sda;
    else if (phase != READING) shift = (uint8_t)(shift << 1 | sda);
}

static void clock_fell(void) {
    if (avr->cycle - rose_at < 0.6 * US) violation("I2C clock high for under 0.6 us");
    if (avr->cycle - started_at < 0.6 * US) violation("I2C start held for under 0.6 us");
    fell_at = avr->cycle;
    holding_sda = false;
    if (clocks == 9) {
        clocks = 0;
        if (phase == READING && !acknowledged) phase = IDLE;
        if (phase == READING) shift = read_register(pointer++ & 63);
    }
    if (phase == READING) holding_sda = clocks < 8 && !(shift << clocks & 0x80);
    else if (phase != IDLE && clocks == 8) take_byte();
}

static void start_or_stop(bool stop) {
    if (avr->cycle - rose_at < 0.6 * US) violation("I2C start or stop set up for under 0.6 us");
    if (!stop && avr->cycle - stopped_at < 1.3 * US) violation("I2C bus free for under 1.3 us");
    *(stop ? &stopped_at : &started_at) = avr->cycle;
    phase = stop ? IDLE : ADDRESS;
    clocks = 0;
}

void adxl345_pins(void) {
    uint8_t pulled = avr->data[DDRC];
    if (powered && avr->data[PORTC] & (SDA | SCL)) violation("5 V put on a 3.3 V I2C line");
    if (scl == (bool)(pulled & SCL)) {
        scl = !scl;
        if (powered) scl ? clock_rose() : clock_fell();
    }
    if (sda == (pulled & SDA || holding_sda || sda_shorted)) {
        sda = !sda;
        if (powered && scl) start_or_stop(sda);
    }
    drive_pin('C', 4, sda);
}
