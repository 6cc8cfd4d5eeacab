/* What `r3k build` gives a C program. It defines CPU_HZ, STDIO_BAUD and, on that chip, RABBIT_3000A. */
#ifndef RABBIT_H
#define RABBIT_H

#include "rabbit-registers.h"

#define GCSR_FULL_SPEED 0x08
#define TACSR_ENABLE 0x01
#define WDTCR_RESTART 0x5a
/* These hold for every serial port. */
#define SASR_RX_FULL 0x80
#define SASR_TX_FULL 0x08
#define SASR_TX_BUSY 0x04
/* In the low bits of GCSR, TACR, TBCR, SxCR and the other control registers. */
#define PRIORITY_1 0x01
#define PRIORITY_2 0x02
#define PRIORITY_3 0x03

/* For a serial port's timer: TAT4R for port A, TAT5R to TAT7R for B to D, TAT2R and TAT3R for E and F. */
#define BAUD_RELOAD(baud) ((CPU_HZ / 32 + (baud) / 2) / (baud) - 1)

/* Offsets in the chip's table of vectors. */
#define VECTOR_PERIODIC 0x00
#define VECTOR_SECONDARY_WATCHDOG 0x10
#define VECTOR_SLAVE_PORT 0x80
#define VECTOR_WRITE_PROTECTION 0x90
#define VECTOR_TIMER_A 0xa0
#define VECTOR_TIMER_B 0xb0
#define VECTOR_SERIAL_A 0xc0
#define VECTOR_SERIAL_B 0xd0
#define VECTOR_SERIAL_C 0xe0
#define VECTOR_SERIAL_D 0xf0
#define VECTOR_PWM 0x170
#define VECTOR_SYSTEM_VIOLATION 0x180
#define VECTOR_QUADRATURE 0x190
#define VECTOR_INPUT_CAPTURE 0x1a0
#define VECTOR_STACK_LIMIT 0x1b0
#define VECTOR_SERIAL_E 0x1c0
#define VECTOR_SERIAL_F 0x1d0
/* Their own table follows the internal one. */
#define VECTOR_EXTERNAL_0 0x200
#define VECTOR_EXTERNAL_1 0x210

/* The handler is a plain function, not an __interrupt one. It must clear its peripheral's request. */
void set_interrupt_handler(unsigned vector, void (*handler)(void));
/* Interrupts are off when main begins. */
void enable_interrupts(void);
void disable_interrupts(void);

#endif
