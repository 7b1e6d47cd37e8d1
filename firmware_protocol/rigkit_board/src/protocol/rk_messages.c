#include "rk_messages.h"

#include <string.h>

typedef char rk_float_must_have_32_bits[sizeof(float) == sizeof(uint32_t) ? 1 : -1];

bool rk_parse_command(const uint8_t *body, size_t size, rk_command *command) {
    if (size == 0 || body[0] >= 0x80) return false;
    *command = (rk_command){.type = body[0]};
    if (command->type == RK_HEARTBEAT) return true;
    if (size < 2) return false;
    command->sequence = body[1];
    if (command->type != RK_SET_OUTPUT) return true;
    if (size < 7) return false;
    uint32_t bits = body[3] | (uint32_t)body[4] << 8 | (uint32_t)body[5] << 16 | (uint32_t)body[6] << 24;
    command->output = body[2];
    memcpy(&command->value, &bits, sizeof bits);
    return true;
}

uint8_t *rk_pack(uint8_t *to, uint32_t value, uint8_t width) {
    for (; width > 0; width--, value >>= 8) *to++ = (uint8_t)value;
    return to;
}

static void put_number(rk_writer *w, uint32_t value, uint8_t width) {
    uint8_t bytes[4];
    rk_pack(bytes, value, width);
    rk_put(w, bytes, width);
}

static void put_u8(rk_writer *w, uint8_t value) { rk_put(w, &value, 1); }

static void put_u32(rk_writer *w, uint32_t value) { put_number(w, value, 4); }

static void put_f32(rk_writer *w, float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    put_u32(w, bits);
}

static void put_text(rk_writer *w, const char *text) { rk_put(w, (const uint8_t *)text, strlen(text) + 1); }

/* Most messages open with their type and a one-byte number. */
static void put_head(rk_writer *w, uint8_t type, uint8_t next) {
    put_u8(w, type);
    put_u8(w, next);
}

void rk_put_board(rk_writer *w, const rk_board *board) {
    const uint8_t counts[] = {board->streams, board->channels, board->tachos, board->outputs};
    put_head(w, RK_BOARD, board->version);
    put_u8(w, board->simulated);
    put_u32(w, board->tick_rate);
    put_number(w, board->heartbeat_timeout_ms, 2);
    rk_put(w, counts, sizeof counts);
    put_text(w, board->name);
}

void rk_put_stream(rk_writer *w, uint8_t number, const rk_stream *stream) {
    put_head(w, RK_STREAM, number);
    put_u8(w, stream->width);
    put_f32(w, stream->rate);
}

void rk_put_channel(rk_writer *w, uint8_t number, const rk_channel *channel) {
    put_head(w, RK_CHANNEL, number);
    put_u8(w, channel->stream);
    put_f32(w, channel->scale);
    put_f32(w, channel->offset);
    put_u32(w, (uint32_t)channel->low);
    put_u32(w, (uint32_t)channel->high);
    put_f32(w, channel->delay);
    put_text(w, channel->name);
    put_text(w, channel->unit);
}

void rk_put_tacho(rk_writer *w, uint8_t number, const char *name) {
    put_head(w, RK_TACHO, number);
    put_text(w, name);
}

void rk_put_output(rk_writer *w, uint8_t number, const rk_output *output) {
    put_head(w, RK_OUTPUT, number);
    put_f32(w, output->low);
    put_f32(w, output->high);
    put_f32(w, output->safe);
    put_text(w, output->name);
    put_text(w, output->unit);
}

void rk_put_ack(rk_writer *w, uint8_t sequence, uint8_t reply) {
    put_head(w, RK_ACK, sequence);
    put_u8(w, reply);
}

void rk_put_samples(rk_writer *w, uint8_t stream, uint32_t first, uint32_t tick, const uint8_t *rows,
                    size_t size) {
    put_head(w, RK_SAMPLES, stream);
    put_u32(w, first);
    put_u32(w, tick);
    rk_put(w, rows, size);
}

void rk_put_edges(rk_writer *w, uint8_t tacho, uint32_t first, const uint8_t *ticks, size_t size) {
    put_head(w, RK_EDGES, tacho);
    put_u32(w, first);
    rk_put(w, ticks, size);
}

void rk_put_status(rk_writer *w, uint32_t tick, uint8_t state, uint32_t rows_dropped,
                   uint32_t edges_dropped) {
    put_u8(w, RK_STATUS);
    put_u32(w, tick);
    put_u8(w, state);
    put_u32(w, rows_dropped);
    put_u32(w, edges_dropped);
}
