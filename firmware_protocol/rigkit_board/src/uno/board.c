/* Interrupts only note what happened and when. The loop does the rest, and never waits for a sensor. */
#include "board.h"

#include <avr/interrupt.h>
#include <avr/wdt.h>

#include "adxl345.h"
#include "analogue.h"
#include "clock.h"
#include "hx711.h"
#include "motor.h"
#include "serial.h"
#include "tacho.h"

static const rk_stream streams[] = {
#if ANALOGUE_CHANNELS
    ANALOGUE_STREAM_INFO,
#endif
#if ADXL345_CHANNELS
    ADXL345_STREAM_INFO,
#endif
    RIG_HX711(HX711_STREAM_INFO)};

static const rk_channel channels[] = {RIG_ANALOGUE(ANALOGUE_CHANNEL_INFO) RIG_ADXL345(ADXL345_CHANNEL_INFO)
                                          RIG_HX711(HX711_CHANNEL_INFO)};

static rk_batch batches[STREAMS + TACHOS];

/* The rest of the 2 kB goes to buffers and the stack, which the IDE's own check leaves out. */
#define INPUT_TEXT(pin, name, unit, ...) +sizeof(name) + sizeof(unit)
#define AXIS_TEXT(axis, name) +sizeof(name)
#define CELL_TEXT(data, clock, name, ...) +sizeof(name)
enum { TEXT_SIZE = sizeof RIG_NAME RIG_ANALOGUE(INPUT_TEXT) RIG_ADXL345(AXIS_TEXT) RIG_HX711(CELL_TEXT) };
_Static_assert(sizeof channels + sizeof batches + TEXT_SIZE <= 700,
               "This rig needs more memory than the board has. Use fewer channels or shorter names.");

static rk_device device;

/* On a slow line, a long description outlasts the watchdog. No output is ever on at that time. */
static void send(const uint8_t *bytes, size_t count) {
    serial_send(bytes, count);
    if (!device.live_outputs) wdt_reset();
}

static const rk_setup setup = {
    .board = {RK_VERSION, false, TICK_RATE, HEARTBEAT_TIMEOUT_MS, STREAMS, CHANNELS, TACHOS, OUTPUTS,
              RIG_NAME},
    .streams = streams,
    .channels = channels,
#if TACHOS
    .tachos = (const char *const[]){RIG_TACHO},
#endif
#if OUTPUTS
    .outputs = &(const rk_output){.low = 0, .high = 1, .safe = 0, .name = RIG_MOTOR, .unit = ""},
#endif
    .batches = batches,
    .send = send,
    .drive = motor_drive,
};

/* The first time-out (64 ms) interrupts, and only a second one resets the chip. */
static void watchdog_begin(void) {
    wdt_enable(WDTO_60MS);
    WDTCSR |= _BV(WDIE);
}

/* The loop has hung. A reset would leave the watchdog running, which the old Nano bootloader does not
 * survive: it resets again and again until the power is cut. So stop everything and start from the top. */
ISR(WDT_vect) {
    if (OUTPUTS) motor_drive(0, 0);
    wdt_disable();
    TIMSK1 = EIMSK = ADCSRA = UCSR0B = 0;
    __asm__ __volatile__("jmp 0");
}

void board_begin(void) {
    cli();
    MCUSR = 0; /* After a watchdog reset, its flag keeps the watchdog on. */
    watchdog_begin();
    if (OUTPUTS) motor_begin();
    serial_begin();
    clock_begin();
    analogue_begin();
    adxl345_begin();
    hx711_begin();
    tacho_begin();
    sei();
    rk_device_init(&device, &setup, clock_now());
}

/* One at a time, so that a flood of them cannot keep the sensors or the speed limit waiting. */
static void take_a_command(void) {
    uint8_t byte;
    for (uint8_t n = 0; n < RK_FRAME_SIZE(RK_MAX_COMMAND) && serial_receive(&byte); n++) {
        if (rk_device_receive(&device, byte, clock_now())) return;
    }
}

void board_step(void) {
    static uint8_t turn;
    wdt_reset();
    tacho_step(&device);
    adxl345_step(&device);
    hx711_step(&device);
    if (OUTPUTS) motor_step();
    /* The ADXL345 and HX711 hold only one reading each, so the slow jobs that can wait take turns. */
    switch (turn++ % 4) {
    case 0:
        take_a_command();
        break;
    case 2:
        rk_device_poll(&device, clock_now());
        break;
    default:
        analogue_step(&device);
    }
}
