// The rigkit board, for an Arduino Uno or Nano with an ATmega328P.
//
// Say what is wired to it in rig.h, and upload. Nothing else needs changing.
//
// The sketch takes over the serial port, the ADC and timers 1 and 2, so Serial, analogRead, analogWrite,
// tone and Servo cannot be used beside it. Its motor cut-outs are no substitute for a guard and an
// emergency stop.

#include "src/uno/board.h"

void setup() { board_begin(); }

void loop() { board_step(); }
