#include <rabbit.h>

extern void (*_r3k_handlers[])(void);

void set_interrupt_handler(unsigned vector, void (*handler)(void)) {
  /* An interrupt must not find half an address. */
  __asm__("ipset3");
  _r3k_handlers[vector / 16] = handler;
  __asm__("ipres");
}

void enable_interrupts(void) {
  __asm__("ipset0");
}

void disable_interrupts(void) {
  __asm__("ipset3");
}
