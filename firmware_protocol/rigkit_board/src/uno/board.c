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

static const rk_channel channels[] = {
    RIG_ANALOGUE(ANALOGUE_CHANNEL_INFO) RIG_ADXL345(ADXL345_CHANNEL_INFO) RIG_HX711(HX711_CHANNEL_INFO)};

static rk_batch batches[STREAMS + TACHOS];

static const rk_setup setup = {
    .board = {RK_VERSION, false, TICK_RATE, HEARTBEAT_TIMEOUT_MS, STREAMS, CHANNELS, TACHOS, OUTPUTS, RIG_NAME},
    .streams = streams,
    .channels = channels,
#if TACHOS
    .tachos = (const char *const[]){RIG_TACHO},
#endif
#if OUTPUTS
    .outputs = &(const rk_output){.low = 0, .high = 1, .safe = 0, .name = RIG_MOTOR, .unit = ""},
#endif
    .batches = batches,
    .send = serial_send,
    .drive = motor_drive,
};

static rk_device device;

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

void board_step(void) {
    uint8_t byte;
    wdt_reset();
    tacho_step(&device);
    adxl345_step(&device);
    hx711_step(&device);
    analogue_step(&device);
    /* One command a turn, so that a flood of them cannot keep the sensors or the speed limit waiting. */
    for (uint8_t n = 0; n < RK_FRAME_SIZE(RK_MAX_COMMAND) && serial_receive(&byte); n++) {
        if (rk_device_receive(&device, byte, clock_now())) break;
    }
    rk_device_poll(&device, clock_now());
}
