/*
 * What a real board does behind its work: the periodic interrupt (2,048 Hz); with SERIAL, interrupt-driven
 * output at 115,200 baud (11,520 Hz); and with TIMER_B, that timer's interrupt (2,700 Hz).
 */
#ifdef __SDCC
#include <stdio.h>
#include "interrupts.h"
#include "rabbit.h"
#include "workload.h"

#define TBCR_CLOCK_BY_16 0x08
#define TBCSR_RUN_WITH_MATCH_1 0x03

static volatile uint32_t ticks;

static void on_tick(void) {
  (void)GCSR;
  ticks++;
}

#ifdef TIMER_B
static volatile uint32_t matches;

static void arm_timer_b(void) {
  TBM1R = 0;
  TBL1R = 0;
}

static void on_match(void) {
  (void)TBCSR;
  arm_timer_b();
  matches++;
}
#endif

#ifdef SERIAL
static const char chatter[] = CHATTER;
static const char *next = chatter;
static volatile uint8_t stopping, stopped;

static void send_next(void) {
  if (!*next && !stopping) next = chatter;
  if (*next) {
    SADR = *next++;
  } else {
    SASR = 0; /* Withdraws the request. */
    stopped = 1;
  }
}
#endif

void before_passes(void) {
  set_handler(VECTOR_PERIODIC, on_tick);
  GCSR = GCSR_FULL_SPEED | PRIORITY_1;
#ifdef TIMER_B
  set_handler(VECTOR_TIMER_B, on_match);
  TBCR = TBCR_CLOCK_BY_16 | PRIORITY_1;
  arm_timer_b();
  TBCSR = TBCSR_RUN_WITH_MATCH_1;
#endif
#ifdef SERIAL
  set_handler(VECTOR_SERIAL_A, send_next);
  SACR = PRIORITY_1;
  send_next();
#endif
  enable_interrupts();
}

void after_passes(void) {
#ifdef SERIAL
  stopping = 1;
  while (!stopped) {}
#endif
  disable_interrupts();
  SACR = 0;
  TBCSR = 0;
  GCSR = GCSR_FULL_SPEED;
  if (!ticks) puts("The periodic interrupt never came.");
#ifdef TIMER_B
  if (!matches) puts("Timer B never interrupted.");
#endif
}
#endif
