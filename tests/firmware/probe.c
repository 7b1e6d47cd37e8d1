/* Lets the tests call the portable library: one call a line on standard input, and one line of answer.
 * Numbers are decimal, floats are their bit patterns, and bytes are x and then hex. Every buffer comes from
 * malloc at its exact size, so that the address sanitizer sees a step past its end. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "rk_cadence.h"
#include "rk_overspeed.h"

#define MOST_ARGUMENTS 12
#define IS(word) (strcmp(call, word) == 0)
#define U8(i) ((uint8_t)number[i])
#define TEXT(i) ((const char *)bytes[i])

static uint32_t number[MOST_ARGUMENTS];
static uint8_t *bytes[MOST_ARGUMENTS];

static float real(int i) {
    float value;
    memcpy(&value, &number[i], sizeof value);
    return value;
}

static void show(const uint8_t *data, size_t size) {
    printf(" x");
    for (size_t i = 0; i < size; i++) printf("%02x", data[i]);
}

static void drive(uint8_t output, float value) { printf(" %d=%g", output, (double)value); }

/* Two streams, one tacho, and two outputs of which one is safe away from zero. A tick is a microsecond. */
static rk_batch batches[3];
static const rk_stream streams[] = {{2, 1000}, {4, 10}};
static const rk_channel channels[] = {
    {0, 1, 0, -9, 9, 0, "a_name_that_with_its_unit_is_as_long_as_may_be_", "V"},
    {1, 1, 0, -9, 9, 0, "load", "N"}};
static const char *const tachos[] = {"tacho"};
static const rk_output outputs[] = {{0, 1, 0, "motor", ""}, {0, 5, 5, "brake", "V"}};
static const rk_setup setup = {{RK_VERSION, 0, 1000000, 400, 2, 2, 1, 2, "probe"},
                               streams,
                               channels,
                               tachos,
                               outputs,
                               batches,
                               show,
                               drive};

static bool put(const char *call, rk_writer *w) {
    if (IS("frame")) {
        rk_put(w, bytes[1], number[1]);
    } else if (IS("BoardInfo")) {
        rk_put_board(w, &(rk_board){U8(1), U8(2), number[3], (uint16_t)number[4], U8(5), U8(6), U8(7), U8(8),
                                    TEXT(9)});
    } else if (IS("StreamInfo")) {
        rk_put_stream(w, U8(1), &(rk_stream){U8(2), real(3)});
    } else if (IS("ChannelInfo")) {
        rk_channel channel = {U8(2),   real(3), real(4), (int32_t)number[5], (int32_t)number[6],
                              real(7), TEXT(8), TEXT(9)};
        rk_put_channel(w, U8(1), &channel);
    } else if (IS("TachoInfo")) {
        rk_put_tacho(w, U8(1), TEXT(2));
    } else if (IS("OutputInfo")) {
        rk_put_output(w, U8(1), &(rk_output){real(2), real(3), real(4), TEXT(5), TEXT(6)});
    } else if (IS("Ack")) {
        rk_put_ack(w, U8(1), U8(2));
    } else if (IS("Samples")) {
        rk_put_samples(w, U8(1), number[2], number[3], bytes[4], number[4]);
    } else if (IS("Edges")) {
        rk_put_edges(w, U8(1), number[2], bytes[3], number[3]);
    } else if (IS("Status")) {
        rk_put_status(w, number[1], U8(2), number[3], number[4]);
    } else {
        return false;
    }
    return true;
}

/* These take the size of their buffer first. */
static void use_codec(const char *call) {
    uint8_t *buffer = malloc(number[0]);
    if (IS("read")) {
        rk_reader reader;
        rk_reader_init(&reader, buffer, number[0]);
        for (size_t i = 0; i < number[1]; i++) {
            size_t size = rk_read(&reader, bytes[1][i]);
            if (size) show(buffer, size);
        }
    } else if (IS("parse")) {
        rk_command command;
        memcpy(buffer, bytes[1], number[0]);
        if (rk_parse_command(buffer, number[0], &command)) {
            printf("%d %d %d %a", command.type, command.sequence, command.output, (double)command.value);
        }
    } else {
        rk_writer writer;
        rk_begin(&writer, buffer, number[0]);
        if (!put(call, &writer)) abort();
        show(buffer, rk_end(&writer));
    }
    free(buffer);
}

static void obey(const char *call) {
    static rk_device device;
    static rk_overspeed guard;
    static rk_cadence cadence;
    if (IS("init")) rk_device_init(&device, &setup, number[0]);
    else if (IS("poll")) rk_device_poll(&device, number[0]);
    else if (IS("trip")) rk_device_trip(&device, U8(0));
    else if (IS("row")) rk_device_row(&device, U8(0), number[1], bytes[2], U8(2));
    else if (IS("edge")) rk_device_edge(&device, 0, number[0]);
    else if (IS("drop_rows")) rk_device_drop_rows(&device, U8(0), number[1]);
    else if (IS("drop_edges")) rk_device_drop_edges(&device, 0, number[0]);
    else if (IS("cadence")) rk_cadence_init(&cadence, 1, number[0], number[1]);
    else if (IS("reading")) rk_cadence_row(&cadence, &device, number[0], bytes[1], U8(1));
    else if (IS("overdue")) rk_cadence_overdue(&cadence, &device, number[0]);
    else if (IS("limit")) rk_overspeed_init(&guard, number[0], number[1]);
    else if (IS("pulses")) {
        for (uint32_t at = 0, tick; at < number[0]; at += 4) {
            memcpy(&tick, bytes[0] + at, sizeof tick);
            if (rk_overspeed_edge(&guard, tick)) printf(" %lu", (unsigned long)at / 4);
        }
    } else if (IS("receive")) {
        for (size_t i = 0; i < number[1]; i++) rk_device_receive(&device, bytes[1][i], number[0]);
    } else use_codec(call);
}

static void take_argument(int i, const char *word) {
    if (*word++ != 'x') {
        number[i] = (uint32_t)strtoll(word - 1, NULL, 10);
        return;
    }
    number[i] = (uint32_t)strlen(word) / 2;
    bytes[i] = calloc(number[i] + 1, 1);
    for (uint32_t at = 0; at < number[i]; at++, word += 2) {
        bytes[i][at] = (uint8_t)strtoul((char[]){word[0], word[1], 0}, NULL, 16);
    }
}

int main(void) {
    static char line[1 << 20];
    while (fgets(line, sizeof line, stdin)) {
        const char *call = strtok(line, " \n"), *word;
        for (int i = 0; (word = strtok(NULL, " \n")); i++) take_argument(i, word);
        obey(call);
        puts("");
        fflush(stdout);
        for (int i = 0; i < MOST_ARGUMENTS; i++) {
            free(bytes[i]);
            bytes[i] = NULL;
        }
    }
    return 0;
}
