/* Frames: a body and its CRC-32, COBS-encoded and ended by a zero. The caller owns every buffer. */
#ifndef RK_FRAME_H
#define RK_FRAME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define RK_MAX_BODY 1024
#define RK_CRC_SIZE 4
/* The most bytes that a body of this size takes on the wire. */
#define RK_FRAME_SIZE(body) ((body) + RK_CRC_SIZE + ((body) + RK_CRC_SIZE) / 254 + 2)

typedef struct {
    uint8_t *wire;
    size_t capacity;
    size_t size;    /* counts on past the capacity, which is how rk_end knows of an overflow */
    size_t code_at; /* where the length of the open COBS block belongs */
    size_t body_size;
    uint32_t crc;
} rk_writer;

void rk_begin(rk_writer *writer, uint8_t *wire, size_t capacity);
void rk_put(rk_writer *writer, const uint8_t *bytes, size_t count);
/* The size of the finished frame, or 0 if the body is empty, too long or does not fit. */
size_t rk_end(rk_writer *writer);

typedef struct {
    uint8_t *body;
    size_t capacity;
    size_t size;
    uint32_t crc;
    uint8_t left; /* bytes still to come in this COBS block */
    bool owes_zero;
} rk_reader;

void rk_reader_init(rk_reader *reader, uint8_t *body, size_t capacity);
/* Takes one byte from the line. If it ends an intact frame, returns how many bytes of the body are in
 * the buffer, and otherwise 0. A body longer than the buffer is checked whole and kept in part. */
size_t rk_read(rk_reader *reader, uint8_t byte);

#endif
