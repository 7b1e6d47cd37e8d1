#include "adxl345.h"

#if ADXL345_CHANNELS
#include <avr/interrupt.h>

#include "../protocol/rk_cadence.h"
#include "clock.h"
#include "i2c.h"

#define PERIOD (TICK_RATE / RIG_ADXL345_RATE)
/* A read that ends later than this may have met the next reading, on a chip whose clock is a sixth fast. */
#define LATEST_READ (PERIOD * 5 / 6)
/* A chip that has just been set up gets this long to give a reading: two periods at the lowest rate. */
#define SEARCH_INTERVAL TICKS_IN_US(25000L)

enum { ADDRESS_SDO_LOW = 0x53, ADDRESS_SDO_HIGH = 0x1D };
enum {
    DEVID = 0x00,
    BW_RATE = 0x2C,
    POWER_CTL,
    INT_ENABLE,
    INT_MAP,
    INT_SOURCE,
    DATA_FORMAT,
    FIFO_CTL = 0x38
};
enum { IDENTITY = 0xE5, MEASURE = 0x08, FULL_RESOLUTION_16_G = 0x0B };
/* No FIFO. The low bits then mean nothing, and hold a pattern that no stuck line can give. */
enum { BYPASS = 0x15 };
enum { DATA_READY = 0x80, OVERRUN = 0x01 };
enum { RATE_CODE = RIG_ADXL345_RATE == 100 ? 0x0A : RIG_ADXL345_RATE == 200 ? 0x0B : 0x0C };

/* Registers 0x30 to 0x38. The two settings on either side of the data prove the transfer: a chip that has
 * restarted has lost the first, and a wire that fails halfway spoils the last. */
typedef struct {
    uint8_t source, format;
    int16_t axes[3];
    uint8_t fifo;
} reading;

static const uint8_t settings[][2] = {
    {POWER_CTL, 0},           {INT_ENABLE, 0},      {DATA_FORMAT, FULL_RESOLUTION_16_G},
    {FIFO_CTL, BYPASS},       {INT_MAP, 0},         {BW_RATE, RATE_CODE},
    {INT_ENABLE, DATA_READY}, {POWER_CTL, MEASURE},
};

static rk_cadence cadence;
static uint8_t address = ADDRESS_SDO_LOW;
static uint32_t searched_at;
static volatile uint32_t ready_at;
static volatile bool ready;

/* It fires once and the loop arms it again, so a floating wire cannot flood the board with interrupts. */
ISR(INT0_vect) {
    ready_at = clock_now();
    ready = true;
    EIMSK = 0;
}

static void arm(void) {
    ready = false;
    EIFR = _BV(INTF0);
    EIMSK = _BV(INT0);
}

static bool read(reading *into) { return i2c_read(address, INT_SOURCE, (uint8_t *)into, sizeof *into); }

static void search(void) {
    uint8_t identity;
    reading stale;
    EIMSK = 0;
    ready = false;
    i2c_recover();
    if (!i2c_read(address, DEVID, &identity, 1) || identity != IDENTITY) {
        address ^= ADDRESS_SDO_LOW ^ ADDRESS_SDO_HIGH;
        return;
    }
    for (uint8_t i = 0; i < sizeof settings / sizeof *settings; i++) {
        if (!i2c_write(address, settings[i][0], settings[i][1])) return;
    }
    /* INT1 stays high, and so gives no edge, until the data from before are read. */
    if (read(&stale)) arm();
}

static void take(rk_device *device) {
    uint32_t tick = ready_at;
    reading got;
    arm(); /* INT1 is high until the read, so the next edge is the next reading's. */
    if (!read(&got) || got.format != FULL_RESOLUTION_16_G || got.fifo != BYPASS) return;
    if ((got.source & (DATA_READY | OVERRUN)) != DATA_READY || clock_now() - tick > LATEST_READ) return;
#define COUNTS(axis, ...) got.axes[AXIS_##axis],
    const int16_t row[] = {RIG_ADXL345(COUNTS)};
    rk_cadence_row(&cadence, device, tick, (const uint8_t *)row, sizeof row);
}

void adxl345_begin(void) {
    EICRA = _BV(ISC01) | _BV(ISC00); /* the rising edge */
    searched_at = clock_now() - SEARCH_INTERVAL;
    rk_cadence_init(&cadence, ADXL345_STREAM, PERIOD, clock_now());
}

void adxl345_step(rk_device *device) {
    if (ready) take(device);
    uint32_t now = clock_now();
    if (rk_cadence_overdue(&cadence, device, now) && now - searched_at >= SEARCH_INTERVAL) {
        searched_at = now;
        search();
    }
}
#endif
