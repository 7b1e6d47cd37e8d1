/* The messages that a board writes and the commands that it reads. */
#ifndef RK_MESSAGES_H
#define RK_MESSAGES_H

#include "rk_frame.h"

#define RK_VERSION 1
#define RK_MAX_COMMAND 16

enum { RK_HELLO = 0x01, RK_START, RK_STOP, RK_SET_OUTPUT, RK_HEARTBEAT, RK_SAFE, RK_ACT };
enum { RK_BOARD = 0x81, RK_STREAM, RK_CHANNEL, RK_TACHO, RK_OUTPUT, RK_ACK };
enum { RK_SAMPLES = 0x90, RK_EDGES, RK_STATUS };
enum { RK_OK, RK_UNSUPPORTED, RK_BAD_ARGUMENT, RK_TRIPPED };
enum { RK_STREAMING = 1, RK_HEARTBEAT_LOST = 2, RK_OVERSPEED = 4 };

typedef struct {
    uint8_t version, simulated;
    uint32_t tick_rate;
    uint16_t heartbeat_timeout_ms;
    uint8_t streams, channels, tachos, outputs;
    const char *name;
} rk_board;

typedef struct {
    uint8_t width; /* bytes in a sample: 2 or 4 */
    float rate;
} rk_stream;

typedef struct {
    uint8_t stream;
    float scale, offset;
    int32_t low, high;
    float delay;
    const char *name, *unit;
} rk_channel;

typedef struct {
    float low, high, safe;
    const char *name, *unit;
} rk_output;

typedef struct {
    uint8_t type, sequence;
    uint8_t output; /* this and the value belong to SET_OUTPUT alone */
    float value;
} rk_command;

/* False for a body that is too short for its type, or is no command. Unknown commands parse. */
bool rk_parse_command(const uint8_t *body, size_t size, rk_command *command);

/* Stores the lowest `width` bytes of a number as the wire has them, and returns their end. */
uint8_t *rk_pack(uint8_t *to, uint32_t value, uint8_t width);

/* Each writes one body, between rk_begin and rk_end. Rows and ticks come packed by rk_pack. */
void rk_put_board(rk_writer *w, const rk_board *board);
void rk_put_stream(rk_writer *w, uint8_t number, const rk_stream *stream);
void rk_put_channel(rk_writer *w, uint8_t number, const rk_channel *channel);
void rk_put_tacho(rk_writer *w, uint8_t number, const char *name);
void rk_put_output(rk_writer *w, uint8_t number, const rk_output *output);
void rk_put_ack(rk_writer *w, uint8_t sequence, uint8_t reply);
void rk_put_samples(rk_writer *w, uint8_t stream, uint32_t first, uint32_t tick, const uint8_t *rows,
                    size_t size);
void rk_put_edges(rk_writer *w, uint8_t tacho, uint32_t first, const uint8_t *ticks, size_t size);
void rk_put_status(rk_writer *w, uint32_t tick, uint8_t state, uint32_t rows_dropped, uint32_t edges_dropped);

#endif
