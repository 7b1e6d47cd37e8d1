/* The whole sketch: call board_begin once, then board_step as often as possible. */
#ifndef BOARD_H
#define BOARD_H

#ifdef __cplusplus
extern "C" {
#endif

void board_begin(void);
void board_step(void);

#ifdef __cplusplus
}
#endif

#endif
