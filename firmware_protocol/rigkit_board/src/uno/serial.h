/* The USB serial line. Arduino's Serial holds 64 bytes, which is less than one frame. */
#ifndef SERIAL_H
#define SERIAL_H

#include "config.h"

void serial_begin(void);
/* Waits only while the buffer is full. With no flow control, that always ends. */
void serial_send(const uint8_t *bytes, size_t count);
bool serial_receive(uint8_t *byte);

#endif
