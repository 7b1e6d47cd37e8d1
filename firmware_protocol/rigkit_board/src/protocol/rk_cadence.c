#include "rk_cadence.h"

/* A sensor that has been silent may have lost power, and its filter then has to fill again. The HX711
 * takes four conversions, and the ADXL345 fewer. */
#define SETTLING_READINGS 4
/* Long enough that one late or spoilt reading is not taken for silence. */
#define OVERDUE_PERIODS 4
/* Each gap moves the period by this fraction of their difference, which averages out timing jitter. */
#define LEARNING_DIVISOR 8

void rk_cadence_init(rk_cadence *cadence, uint8_t stream, uint32_t period, uint32_t now) {
    *cadence = (rk_cadence){
        .stream = stream, .unsettled = SETTLING_READINGS, .nominal = period, .period = period, .last = now};
}

void rk_cadence_row(rk_cadence *cadence, rk_device *device, uint32_t tick, const uint8_t *row, uint8_t size) {
    /* All unsigned, because a small chip divides those by powers of two far faster. */
    uint32_t gap = tick - cadence->last, period = cadence->period, nominal = cadence->nominal, lost = 0;
    for (uint32_t rest = gap; rest > period + period / 2; rest -= period) lost++;
    /* The first gap after a silence starts from a reading that never was. Real oscillators are off by up
     * to a sixth, so a gap further out than a quarter is no period either. */
    bool plausible = gap > nominal - nominal / 4 && gap < nominal + nominal / 4;
    if (plausible && cadence->unsettled < SETTLING_READINGS) {
        cadence->period = period - period / LEARNING_DIVISOR + gap / LEARNING_DIVISOR;
    }
    cadence->last = tick;
    if (cadence->unsettled > 0) {
        cadence->unsettled--;
        rk_device_miss_rows(device, cadence->stream, lost + 1);
    } else {
        rk_device_miss_rows(device, cadence->stream, lost);
        rk_device_row(device, cadence->stream, tick, row, size);
    }
}

bool rk_cadence_overdue(rk_cadence *cadence, rk_device *device, uint32_t now) {
    if (now - cadence->last < OVERDUE_PERIODS * cadence->period) return false;
    cadence->last += cadence->period;
    cadence->unsettled = SETTLING_READINGS;
    rk_device_miss_rows(device, cadence->stream, 1);
    return true;
}
