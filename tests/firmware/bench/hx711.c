/* Two HX711s, with DOUT and PD_SCK on D4 and D5, and on D6 and D7. Timing is from figures 2 and 3 of the
 * data sheet. It does not describe the filter, so a reading here is the signal at the moment it is ready. */
#include <math.h>
#include <string.h>

#include "bench.h"

#define SETTLING 4 /* conversions: 400 ms at 10 a second, and 50 ms at 80 */
#define SHORTEST_PHASE (0.2 * US)
#define LONGEST_HIGH (50 * US)

static struct chip {
    bool powered, clock_wired, clock, ready;
    int pulses, gain, unsettled;
    uint32_t bits;
    double period, next;
    uint64_t changed_at;
} chips[2];

static void data_out(int n, int level) { drive_pin('D', 4 + 2 * n, level); }

void hx711_set(int n, const char *condition, double rate) {
    struct chip *chip = &chips[n];
    bool was_powered = chip->powered;
    chip->clock_wired = !strcmp(condition, "working");
    chip->powered = chip->clock_wired || !strcmp(condition, "no-clock");
    chip->period = CLOCK / rate;
    if (!chip->powered) {
        data_out(n, strcmp(condition, "shorted") ? -1 : 0);
    } else if (!was_powered) {
        chip->ready = false;
        chip->gain = 128;
        chip->unsettled = SETTLING - 1;
        chip->next = (double)avr->cycle + chip->period;
        data_out(n, 1);
    }
}

void hx711_pins(void) {
    for (int n = 0; n < 2; n++) {
        struct chip *chip = &chips[n];
        bool clock = (avr->data[PORTD] & avr->data[DDRD]) >> (5 + 2 * n) & 1;
        uint64_t lasted = avr->cycle - chip->changed_at;
        if (clock == chip->clock) continue;
        chip->clock = clock;
        chip->changed_at = avr->cycle;
        if (!chip->powered || !chip->clock_wired) continue;
        if (lasted < SHORTEST_PHASE) violation("HX711 clock phase under 0.2 us");
        if (!clock && lasted > LONGEST_HIGH) violation("HX711 clock high for over 50 us");
        if (!clock || !chip->ready) continue;
        chip->pulses++;
        data_out(n, chip->pulses > 24 || chip->bits >> (24 - chip->pulses) & 1);
        if (chip->pulses > 27) violation("HX711 given more than 27 pulses");
        if (chip->pulses > 24) chip->gain = chip->pulses == 25 ? 128 : chip->pulses == 26 ? 0 : 64;
    }
}

uint64_t hx711_due(void) {
    uint64_t due = NEVER;
    for (int n = 0; n < 2; n++) {
        struct chip *chip = &chips[n];
        if (!chip->powered) continue;
        if (avr->cycle >= (uint64_t)chip->next) {
            /* Full scale is half the supply over the gain. Channel B, a gain of 0 here, is not wired. */
            double counts = signal_at(SIGNAL_CELL + n, avr->cycle) * 1e-3 * chip->gain / 0.5 * 0x800000;
            if (chip->unsettled > 0) counts *= 1 - (double)chip->unsettled-- / SETTLING;
            chip->bits = (uint32_t)(int32_t)fmin(fmax(round(counts), -0x800000), 0x7FFFFF);
            chip->ready = true;
            chip->pulses = 0;
            chip->next += chip->period;
            data_out(n, 0);
        }
        if ((uint64_t)chip->next < due) due = (uint64_t)chip->next;
    }
    return due;
}
