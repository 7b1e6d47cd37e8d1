#include "rk_overspeed.h"

/* If one revolution in twenty has a stray pulse, eight in a row do so about once in 10^10. */
#define WINDOW_REVOLUTIONS 8
/* A slow shaft gets fewer, so as to be stopped within 0.5 s. */
#define LONGEST_WINDOW_MS 300

void rk_overspeed_init(rk_overspeed *guard, uint32_t tick_rate, uint32_t limit_rpm) {
    /* In two parts, so that a fast counter does not overflow. */
    uint32_t period = tick_rate / limit_rpm * 60 + tick_rate % limit_rpm * 60 / limit_rpm;
    uint32_t longest = tick_rate / 1000 * LONGEST_WINDOW_MS;
    uint32_t window = period < longest / WINDOW_REVOLUTIONS ? period * WINDOW_REVOLUTIONS : longest;
    *guard = (rk_overspeed){.period = period, .window = window};
}

bool rk_overspeed_edge(rk_overspeed *guard, uint32_t tick) {
    uint32_t gap = tick - guard->last_edge;
    /* Chatter at either end of the mark. A shaft really this fast still gives short gaps, of several turns.
     */
    if (gap < guard->period / 4) return false;
    guard->last_edge = tick;
    if (gap < guard->period) {
        guard->evidence += gap;
    } else if (gap < 2 * guard->period && guard->evidence > guard->period) {
        guard->evidence -= guard->period; /* It may be a fast shaft that missed a pulse. */
    } else {
        guard->evidence = 0;
    }
    if (guard->evidence < guard->window) return false;
    guard->evidence = guard->window;
    return true;
}
