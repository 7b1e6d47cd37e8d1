#include "rk_frame.h"

#define CRC_START 0xFFFFFFFFUL
/* What the CRC register holds after any body followed by its own CRC. */
#define CRC_RESIDUE 0xDEBB20E3UL
/* The COBS code of a full block: 254 bytes with no zero after them. */
#define FULL_BLOCK 0xFF

/* A CRC is linear, so the usual table of 256 entries is the XOR of one for each half of the byte. */
static const uint32_t CRC_LOW[16] = {
    0x00000000, 0x77073096, 0xEE0E612C, 0x990951BA, 0x076DC419, 0x706AF48F, 0xE963A535, 0x9E6495A3,
    0x0EDB8832, 0x79DCB8A4, 0xE0D5E91E, 0x97D2D988, 0x09B64C2B, 0x7EB17CBD, 0xE7B82D07, 0x90BF1D91,
};
static const uint32_t CRC_HIGH[16] = {
    0x00000000, 0x1DB71064, 0x3B6E20C8, 0x26D930AC, 0x76DC4190, 0x6B6B51F4, 0x4DB26158, 0x5005713C,
    0xEDB88320, 0xF00F9344, 0xD6D6A3E8, 0xCB61B38C, 0x9B64C2B0, 0x86D3D2D4, 0xA00AE278, 0xBDBDF21C,
};

static uint32_t crc_after(uint32_t crc, uint8_t byte) {
    uint8_t index = (uint8_t)(crc ^ byte);
    return (crc >> 8) ^ CRC_LOW[index & 15] ^ CRC_HIGH[index >> 4];
}

static void store(rk_writer *writer, size_t at, uint8_t byte) {
    if (at < writer->capacity) writer->wire[at] = byte;
}

static void close_block(rk_writer *writer) {
    store(writer, writer->code_at, (uint8_t)(writer->size - writer->code_at));
    writer->code_at = writer->size++;
}

static void stuff(rk_writer *writer, uint8_t byte) {
    if (writer->size - writer->code_at == FULL_BLOCK) close_block(writer);
    if (byte == 0) {
        close_block(writer);
    } else {
        store(writer, writer->size++, byte);
    }
}

void rk_begin(rk_writer *writer, uint8_t *wire, size_t capacity) {
    *writer = (rk_writer){.wire = wire, .capacity = capacity, .size = 1, .crc = CRC_START};
}

void rk_put(rk_writer *writer, const uint8_t *bytes, size_t count) {
    uint32_t crc = writer->crc;
    for (size_t i = 0; i < count; i++) {
        crc = crc_after(crc, bytes[i]);
        stuff(writer, bytes[i]);
    }
    writer->crc = crc;
    writer->body_size += count;
}

size_t rk_end(rk_writer *writer) {
    uint32_t crc = ~writer->crc;
    for (uint8_t i = 0; i < RK_CRC_SIZE; i++, crc >>= 8) stuff(writer, (uint8_t)crc);
    close_block(writer);
    store(writer, writer->code_at, 0);
    bool fits = writer->size <= writer->capacity && writer->body_size <= RK_MAX_BODY;
    return fits && writer->body_size > 0 ? writer->size : 0;
}

void rk_reader_init(rk_reader *reader, uint8_t *body, size_t capacity) {
    *reader = (rk_reader){.body = body, .capacity = capacity, .crc = CRC_START};
}

static void keep(rk_reader *reader, uint8_t byte) {
    if (reader->size < reader->capacity) reader->body[reader->size] = byte;
    /* Stopping one past the limit keeps endless junk from wrapping the count. */
    if (reader->size <= RK_MAX_BODY + RK_CRC_SIZE) reader->size++;
    reader->crc = crc_after(reader->crc, byte);
}

size_t rk_read(rk_reader *reader, uint8_t byte) {
    if (byte == 0) {
        bool intact = reader->left == 0 && reader->crc == CRC_RESIDUE && reader->size > RK_CRC_SIZE &&
                      reader->size <= RK_MAX_BODY + RK_CRC_SIZE;
        size_t size = intact ? reader->size - RK_CRC_SIZE : 0;
        rk_reader_init(reader, reader->body, reader->capacity);
        return size < reader->capacity ? size : reader->capacity;
    }
    if (reader->left > 0) {
        keep(reader, byte);
        reader->left--;
    } else {
        if (reader->owes_zero) keep(reader, 0);
        reader->left = (uint8_t)(byte - 1);
        reader->owes_zero = byte != FULL_BLOCK;
    }
    return 0;
}
