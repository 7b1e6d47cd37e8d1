/* A board's side of the protocol: it answers commands, numbers and batches what is measured, and makes
 * the outputs safe. It knows no hardware. Call it from one thread, never from an interrupt. */
#ifndef RK_DEVICE_H
#define RK_DEVICE_H

#include "rk_messages.h"

/* Bytes of rows or edges in one message, which is also the limit on one row. */
#define RK_BATCH_SIZE 64
/* The body of a full SAMPLES message. */
#define RK_LONGEST_SENT (10 + RK_BATCH_SIZE)
/* Bytes in the name and unit of anything that is described, taken together. */
#define RK_MAX_TEXT 48

/* Rows or edges that wait to be sent. */
typedef struct {
    uint32_t first, next; /* the numbers of the first one waiting and of the next to come */
    uint32_t tick;        /* of the first one waiting */
    bool begun;           /* since START */
    uint8_t size;
    uint8_t data[RK_BATCH_SIZE];
} rk_batch;

typedef struct {
    rk_board board; /* with at least 1,000 ticks a second */
    const rk_stream *streams;
    const rk_channel *channels;
    const char *const *tachos;
    const rk_output *outputs; /* at most 32 */
    rk_batch *batches;        /* room for one for each stream and each tacho */
    /* May wait for the line, but for no more than a few milliseconds. */
    void (*send)(const uint8_t *bytes, size_t count);
    void (*drive)(uint8_t output, float value);
} rk_setup;

typedef struct {
    const rk_setup *setup;
    rk_reader reader;
    uint8_t command[RK_MAX_COMMAND];
    rk_writer writer;
    uint8_t wire[RK_FRAME_SIZE(RK_LONGEST_SENT)];
    uint8_t state;
    uint32_t live_outputs; /* a bit for each that is away from its safe value */
    uint32_t heard_at, status_at;
    uint32_t timeout, status_period;
    uint32_t rows_dropped, edges_dropped;
} rk_device;

/* Makes the outputs safe. Here and below, `now` and `tick` are readings of the board's counter. */
void rk_device_init(rk_device *device, const rk_setup *setup, uint32_t now);
/* Takes one byte from the line. True if it completed a command. */
bool rk_device_receive(rk_device *device, uint8_t byte, uint32_t now);
/* Watches the heartbeat, and sends STATUS and whatever has waited long enough. A call sends at most one
 * frame, so as to be short. Call it every 5 ms or more often. */
void rk_device_poll(rk_device *device, uint32_t now);
/* Makes the outputs safe, and keeps them so until the PC clears the trip. */
void rk_device_trip(rk_device *device, uint8_t trip);

/* These do nothing unless the board is streaming. A row is `size` bytes, packed by rk_pack. What is lost
 * before a stream's first row or a tacho's first edge is not counted, because numbering starts there. */
void rk_device_row(rk_device *device, uint8_t stream, uint32_t tick, const uint8_t *row, uint8_t size);
void rk_device_edge(rk_device *device, uint8_t tacho, uint32_t tick);
/* Rows and edges that there was no room or time for. STATUS reports them. */
void rk_device_drop_rows(rk_device *device, uint8_t stream, uint32_t count);
void rk_device_drop_edges(rk_device *device, uint8_t tacho, uint32_t count);
/* Rows that a sensor never gave. They show only as a step in the numbers. */
void rk_device_miss_rows(rk_device *device, uint8_t stream, uint32_t count);

#endif
