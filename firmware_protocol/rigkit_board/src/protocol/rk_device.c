#include "rk_device.h"

#include <string.h>

#define STATUS_RATE 10
/* A CHANNEL, the longest description, is 25 bytes and its texts. */
typedef char rk_a_description_must_fit[25 + RK_MAX_TEXT <= RK_LONGEST_SENT ? 1 : -1];

static rk_writer *begin(rk_device *device) {
    rk_begin(&device->writer, device->wire, sizeof device->wire);
    return &device->writer;
}

static void send(rk_device *device) { device->setup->send(device->wire, rk_end(&device->writer)); }

static void describe(rk_device *device) {
    const rk_setup *setup = device->setup;
    rk_put_board(begin(device), &setup->board);
    send(device);
    for (uint8_t i = 0; i < setup->board.streams; i++) {
        rk_put_stream(begin(device), i, &setup->streams[i]);
        send(device);
    }
    for (uint8_t i = 0; i < setup->board.channels; i++) {
        rk_put_channel(begin(device), i, &setup->channels[i]);
        send(device);
    }
    for (uint8_t i = 0; i < setup->board.tachos; i++) {
        rk_put_tacho(begin(device), i, setup->tachos[i]);
        send(device);
    }
    for (uint8_t i = 0; i < setup->board.outputs; i++) {
        rk_put_output(begin(device), i, &setup->outputs[i]);
        send(device);
    }
}

/* Batches are numbered through the streams and then the tachos. */
static uint8_t batch_count(const rk_device *device) {
    return (uint8_t)(device->setup->board.streams + device->setup->board.tachos);
}

static void flush(rk_device *device, uint8_t index) {
    rk_batch *batch = &device->setup->batches[index];
    uint8_t streams = device->setup->board.streams;
    if (batch->size == 0) return;
    if (index < streams) {
        rk_put_samples(begin(device), index, batch->first, batch->tick, batch->data, batch->size);
    } else {
        rk_put_edges(begin(device), (uint8_t)(index - streams), batch->first, batch->data, batch->size);
    }
    send(device);
    batch->size = 0;
}

static void add(rk_device *device, uint8_t index, uint32_t tick, const uint8_t *bytes, uint8_t size) {
    rk_batch *batch = &device->setup->batches[index];
    if (!(device->state & RK_STREAMING) || size > RK_BATCH_SIZE) return;
    if (batch->size + size > RK_BATCH_SIZE) flush(device, index);
    if (batch->size == 0) {
        batch->first = batch->next;
        batch->tick = tick;
    }
    memcpy(batch->data + batch->size, bytes, size);
    batch->size = (uint8_t)(batch->size + size);
    batch->next++;
    batch->begun = true;
}

/* Returns how many of them the PC will miss. */
static uint32_t lose(rk_device *device, uint8_t index, uint32_t count) {
    rk_batch *batch = &device->setup->batches[index];
    if (count == 0 || !(device->state & RK_STREAMING) || !batch->begun) return 0;
    flush(device, index);
    batch->next += count;
    return count;
}

void rk_device_row(rk_device *device, uint8_t stream, uint32_t tick, const uint8_t *row, uint8_t size) {
    add(device, stream, tick, row, size);
}

void rk_device_edge(rk_device *device, uint8_t tacho, uint32_t tick) {
    uint8_t bytes[4];
    rk_pack(bytes, tick, sizeof bytes);
    add(device, (uint8_t)(device->setup->board.streams + tacho), tick, bytes, sizeof bytes);
}

void rk_device_drop_rows(rk_device *device, uint8_t stream, uint32_t count) {
    device->rows_dropped += lose(device, stream, count);
}

void rk_device_drop_edges(rk_device *device, uint8_t tacho, uint32_t count) {
    device->edges_dropped += lose(device, (uint8_t)(device->setup->board.streams + tacho), count);
}

void rk_device_miss_rows(rk_device *device, uint8_t stream, uint32_t count) { lose(device, stream, count); }

static void make_safe(rk_device *device) {
    const rk_setup *setup = device->setup;
    for (uint8_t i = 0; i < setup->board.outputs; i++) setup->drive(i, setup->outputs[i].safe);
    device->live_outputs = 0;
}

void rk_device_trip(rk_device *device, uint8_t trip) {
    make_safe(device);
    device->state |= trip;
}

static void watch_heartbeat(rk_device *device, uint32_t now) {
    if (device->live_outputs && now - device->heard_at > device->timeout) {
        rk_device_trip(device, RK_HEARTBEAT_LOST);
    }
}

static void start(rk_device *device) {
    if (device->state & RK_STREAMING) return;
    memset(device->setup->batches, 0, batch_count(device) * sizeof(rk_batch));
    device->rows_dropped = device->edges_dropped = 0;
    device->state |= RK_STREAMING;
}

static void stop(rk_device *device) {
    make_safe(device);
    if (device->state & RK_STREAMING) {
        for (uint8_t i = 0; i < batch_count(device); i++) flush(device, i);
    }
    device->state = 0;
}

static uint8_t set_output(rk_device *device, uint8_t number, float value) {
    if (number >= device->setup->board.outputs) return RK_BAD_ARGUMENT;
    const rk_output *output = &device->setup->outputs[number];
    /* Put this way round so that a NaN fails. */
    if (!(value >= output->low && value <= output->high)) return RK_BAD_ARGUMENT;
    if (device->state & ~RK_STREAMING) return RK_TRIPPED;
    uint32_t bit = (uint32_t)1 << number;
    device->live_outputs = value == output->safe ? device->live_outputs & ~bit : device->live_outputs | bit;
    device->setup->drive(number, value);
    return RK_OK;
}

static uint8_t obey(rk_device *device, const rk_command *command) {
    switch (command->type) {
    case RK_HELLO:
        stop(device);
        describe(device);
        return RK_OK;
    case RK_START:
        start(device);
        return RK_OK;
    case RK_STOP:
        stop(device);
        return RK_OK;
    case RK_SET_OUTPUT:
        return set_output(device, command->output, command->value);
    case RK_SAFE:
        make_safe(device);
        device->state &= RK_STREAMING;
        return RK_OK;
    default:
        return RK_UNSUPPORTED;
    }
}

bool rk_device_receive(rk_device *device, uint8_t byte, uint32_t now) {
    rk_command command;
    if (!rk_parse_command(device->command, rk_read(&device->reader, byte), &command)) return false;
    watch_heartbeat(device, now); /* A command that comes too late must not hide the silence before it. */
    device->heard_at = now;
    if (command.type != RK_HEARTBEAT) {
        uint8_t reply = obey(device, &command);
        rk_put_ack(begin(device), command.sequence, reply);
        send(device);
    }
    return true;
}

void rk_device_poll(rk_device *device, uint32_t now) {
    /* A quarter of the 0.1 s allowed, so that a live trace moves smoothly. */
    int32_t longest_wait = (int32_t)(device->status_period / 4);
    watch_heartbeat(device, now);
    if (now - device->status_at >= device->status_period) {
        device->status_at = now;
        rk_put_status(begin(device), now, device->state, device->rows_dropped, device->edges_dropped);
        send(device);
        return;
    }
    for (uint8_t i = 0; (device->state & RK_STREAMING) && i < batch_count(device); i++) {
        const rk_batch *batch = &device->setup->batches[i];
        if (batch->size > 0 && (int32_t)(now - batch->tick) >= longest_wait) {
            flush(device, i);
            return;
        }
    }
}

void rk_device_init(rk_device *device, const rk_setup *setup, uint32_t now) {
    const uint8_t end_of_junk = 0;
    *device = (rk_device){
        .setup = setup,
        .heard_at = now,
        .status_at = now,
        .timeout = setup->board.tick_rate / 1000 * setup->board.heartbeat_timeout_ms,
        .status_period = setup->board.tick_rate / STATUS_RATE,
    };
    rk_reader_init(&device->reader, device->command, sizeof device->command);
    make_safe(device);
    setup->send(&end_of_junk, 1);
}
