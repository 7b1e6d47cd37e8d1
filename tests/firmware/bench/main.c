/* Runs an image, taking one order a line on standard input. Time passes only during `run`, so what happens
 * does not depend on the speed of the machine. emulator.py is the other end. */
#include <inttypes.h>
#include <math.h>
#include <simavr/avr_ioport.h>
#include <simavr/avr_timer.h>
#include <simavr/avr_uart.h>
#include <simavr/avr_watchdog.h>
#include <simavr/sim_core.h>
#include <simavr/sim_elf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bench.h"

#define SPARE_FLASH 0x7F00 /* holds a jump to itself */
#define PAINT 0xA5
#define QUEUE 0x40000

avr_t *avr;
static FILE *out;
static avr_uart_t *uart;
static avr_watchdog_t *watchdog;
static uint64_t due;

static struct signal {
    double level, amplitude, frequency, decay, lag, start, noise;
} signals[SIGNALS];
static struct {
    uint64_t cycle;
    int level;
} tacho[QUEUE];
static uint8_t to_board[QUEUE], from_board[QUEUE];
static unsigned tacho_in, tacho_out, to_in, to_out, from_size;
static uint64_t next_byte_at, heard_at, unread_since, longest_unread, stall_for, stall_until = NEVER;
static avr_flashaddr_t stalled_pc;
static enum { NO_HANG, HANG, HANG_WITH_INTERRUPTS_OFF } hang;

double signal_at(int n, uint64_t cycle) {
    const struct signal *s = &signals[n];
    double t = (double)cycle / CLOCK - s->start;
    double noise = s->noise * sqrt(-2 * log(1 - drand48())) * cos(2 * M_PI * drand48());
    return s->level + noise +
           (t < 0 ? 0 : s->amplitude * exp(-s->decay * t) * cos(2 * M_PI * s->frequency * t - s->lag));
}

void drive_pin(char port, int pin, int level) {
    static avr_ioport_external_t driven[3];
    avr_ioport_external_t *state = &driven[port - 'B'];
    unsigned bit = 1u << pin;
    state->name = port;
    state->mask = level < 0 ? state->mask & ~bit : state->mask | bit;
    state->value = level > 0 ? state->value | bit : state->value & ~bit;
    avr_ioctl(avr, AVR_IOCTL_IOPORT_SET_EXTERNAL(port), state);
    if (level < 0) level = avr->data[PORTC + 3 * (port - 'C')] >> pin & 1; /* the pull-up, if it is on */
    avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ(port), pin), level);
}

void violation(const char *rule) { fprintf(out, "violation %s\n", rule); }

void wake_at(uint64_t cycle) {
    if (cycle < due) due = cycle;
}

void *peripheral(const char *kind, int nth) {
    for (avr_io_t *io = avr->io_port; io; io = io->next) {
        if (!strcmp(io->kind, kind) && (!nth || ((avr_timer_t *)io)->name == '0' + nth)) return io;
    }
    abort();
}

static void sent(avr_irq_t *irq, uint32_t byte, void *unused) {
    from_board[from_size++ % QUEUE] = (uint8_t)byte;
}

/* The duty on D3, from the registers as the data sheet reads them. A pin that is not driven is pulled down.
 */
static void watch_motor(void) {
    static int last;
    const uint8_t *r = avr->data;
    int duty = r[PORTD] & 8 ? 256 : 0;
    if (r[TCCR2A] & 0x30) duty = (r[TCCR2A] & 0x33) == 0x23 && r[TCCR2B] == 4 ? r[OCR2B] + 1 : -1;
    if (!(r[DDRD] & 8)) duty = 0;
    if (duty != last) fprintf(out, "motor %" PRIu64 " %d\n", avr->cycle, last = duty);
}

static void serve_models(void) {
    due = avr->cycle + 20 * US;
    for (; tacho_out != tacho_in && tacho[tacho_out % QUEUE].cycle <= avr->cycle; tacho_out++) {
        drive_pin('B', 0, tacho[tacho_out % QUEUE].level);
    }
    if (tacho_out != tacho_in) wake_at(tacho[tacho_out % QUEUE].cycle);
    if (to_out != to_in && avr->cycle >= next_byte_at) {
        avr_raise_irq(uart->io.irq + UART_IRQ_INPUT, to_board[to_out++ % QUEUE]);
        heard_at = avr->cycle;
        next_byte_at = avr->cycle + uart->cycles_per_byte;
    }
    if (to_out != to_in) wake_at(next_byte_at);
    wake_at(adc_due());
    wake_at(hx711_due());
    wake_at(adxl345_due());
    watch_motor();
    /* By the data sheet, a watchdog interrupt that is not served by the next time-out becomes a reset. */
    if (watchdog->watchdog.pending && avr->pc == SPARE_FLASH && !avr->sreg[S_I]) {
        avr_regbit_clear(avr, watchdog->watchdog.enable);
    }
    /* Faults strike the main program, not an interrupt. */
    if ((hang || stall_for) && avr->sreg[S_I] && !avr->interrupt_state && !avr->interrupts.running_ptr) {
        stalled_pc = avr->pc;
        avr->pc = SPARE_FLASH;
        if (hang != HANG) avr_sreg_set(avr, S_I, 0);
        if (stall_for) stall_until = avr->cycle + stall_for;
        hang = NO_HANG, stall_for = 0;
    }
    if (avr->cycle >= stall_until) {
        stall_until = NEVER;
        avr->pc = stalled_pc;
        avr_sreg_set(avr, S_I, 1);
    }
}

static void run(uint64_t until) {
    static uint32_t pins;
    while (avr->cycle < until) {
        if (avr->cycle >= due) serve_models();
        avr->run(avr);
        if (avr->state != cpu_Running) exit(2);
        if (avr->pc == 0)
            fprintf(out, "restart %" PRIu64 " %d\n", avr->cycle, avr_regbit_get(avr, avr->reset_flags.wdrf));
        uint32_t now = avr->data[DDRC] | avr->data[PORTC] << 8 | (avr->data[PORTD] & avr->data[DDRD]) << 16;
        if (now != pins) {
            pins = now;
            hx711_pins();
            adxl345_pins();
        }
        if (!uart->rxc.pending) unread_since = avr->cycle;
        else if (avr->cycle - unread_since > longest_unread) longest_unread = avr->cycle - unread_since;
    }
}

static void report(unsigned statics) {
    unsigned spare = 0;
    while (avr->data[0x100 + statics + spare] == PAINT) spare++;
    fputs("sent ", out);
    for (unsigned i = 0; i < from_size; i++) fprintf(out, "%02x", from_board[i % QUEUE]);
    from_size = 0;
    fprintf(out, "\ndone %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 " %u\n", avr->cycle, heard_at,
            timer1_overflowed_at(), longest_unread, spare);
    fflush(out);
}

static void obey(const char *line, unsigned statics) {
    char word[32];
    int n, level;
    double x;
    uint64_t cycles;
    struct signal s;
    if (sscanf(line, "run %" SCNu64, &cycles) == 1) {
        run(avr->cycle + cycles);
        report(statics);
    } else if (sscanf(line, "byte %d", &n) == 1) {
        to_board[to_in++ % QUEUE] = (uint8_t)n;
    } else if (sscanf(line, "tacho %" SCNu64 " %d", &cycles, &level) == 2) {
        tacho[tacho_in % QUEUE].cycle = cycles;
        tacho[tacho_in++ % QUEUE].level = level;
    } else if (sscanf(line, "signal %d %lf %lf %lf %lf %lf %lf %lf", &n, &s.level, &s.amplitude, &s.frequency,
                      &s.decay, &s.lag, &s.start, &s.noise) == 8) {
        signals[n] = s;
    } else if (sscanf(line, "hx711 %d %31s %lf", &n, word, &x) == 3) {
        hx711_set(n, word, x);
    } else if (sscanf(line, "adxl345 %31s %d %lf", word, &n, &x) == 3) {
        adxl345_set(word, n, x);
    } else if (sscanf(line, "hang %d", &n) == 1) {
        hang = n ? HANG : HANG_WITH_INTERRUPTS_OFF;
    } else if (sscanf(line, "stall %" SCNu64, &stall_for) != 1) {
        exit(3);
    }
    due = 0;
}

int main(int argc, char **argv) {
    static elf_firmware_t image;
    char line[256];
    out = fdopen(dup(STDOUT_FILENO), "w");
    dup2(STDERR_FILENO, STDOUT_FILENO); /* simavr prints its own remarks there. */
    if (argc != 2 || elf_read_firmware(argv[1], &image)) return 1;
    avr = avr_make_mcu_by_name("atmega328p");
    avr_init(avr);
    image.frequency = CLOCK;
    avr_load_firmware(avr, &image);
    avr->flash[SPARE_FLASH] = 0xFF, avr->flash[SPARE_FLASH + 1] = 0xCF;
    memset(avr->data + 0x100, PAINT, 2048);
    uart = peripheral("uart", 0);
    watchdog = peripheral("watchdog", 0);
    uart->flags = 0;
    avr_irq_register_notify(uart->io.irq + UART_IRQ_OUTPUT, sent, NULL);
    adc_init();
    drive_pin('B', 0, 0);
    adxl345_set("absent", 0, 1);
    srand48(1);
    while (fgets(line, sizeof line, stdin)) obey(line, image.datasize + image.bsssize);
    return 0;
}
