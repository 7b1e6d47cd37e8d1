#include "serial.h"

#include <avr/interrupt.h>

#define RX_SIZE 64
#define RUNNING (_BV(RXEN0) | _BV(TXEN0) | _BV(RXCIE0))

/* Each index has one writer and is one byte, so no lock is needed. 256 entries make them wrap unaided. */
static volatile uint8_t tx[256], tx_in, tx_out;
static volatile uint8_t rx[RX_SIZE], rx_in, rx_out;

ISR(USART_RX_vect) {
    uint8_t byte = UDR0, in = rx_in;
    /* A byte dropped here spoils a CRC, and the PC sends the command again. */
    if ((uint8_t)(in - rx_out) < RX_SIZE) {
        rx[in % RX_SIZE] = byte;
        rx_in = in + 1;
    }
}

ISR(USART_UDRE_vect) {
    uint8_t out = tx_out;
    if (out == tx_in) {
        UCSR0B = RUNNING;
    } else {
        UDR0 = tx[out];
        tx_out = out + 1;
    }
}

void serial_begin(void) {
    UCSR0A = _BV(U2X0);
    UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
    UBRR0 = BAUD_DIVISOR - 1;
    UCSR0B = RUNNING;
}

void serial_send(const uint8_t *bytes, size_t count) {
    uint8_t in = tx_in;
    while (count--) {
        while ((uint8_t)(in + 1) == tx_out) UCSR0B = RUNNING | _BV(UDRIE0);
        tx[in] = *bytes++;
        tx_in = ++in;
    }
    UCSR0B = RUNNING | _BV(UDRIE0);
}

bool serial_receive(uint8_t *byte) {
    uint8_t out = rx_out;
    if (out == rx_in) return false;
    *byte = rx[out % RX_SIZE];
    rx_out = out + 1;
    return true;
}
