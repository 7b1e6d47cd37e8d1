/* Decides from a once-a-revolution tacho whether a shaft is over its speed limit.
 *
 * One short gap between edges proves nothing, since tachos chatter and pick up stray pulses. So time spent
 * in short gaps is added up, a long gap takes some of it back, and the shaft is too fast once the total
 * fills a window. Noise dense enough to hide the speed also fills it, which is the safe way to be wrong. */
#ifndef RK_OVERSPEED_H
#define RK_OVERSPEED_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint32_t period; /* ticks in a revolution at the limit */
    uint32_t window;
    uint32_t evidence;
    uint32_t last_edge;
} rk_overspeed;

void rk_overspeed_init(rk_overspeed *guard, uint32_t tick_rate, uint32_t limit_rpm);
/* Takes each rising edge. True while the shaft is too fast. */
bool rk_overspeed_edge(rk_overspeed *guard, uint32_t tick);

#endif
