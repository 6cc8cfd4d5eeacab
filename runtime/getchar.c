#include <rabbit.h>
#include <stdio.h>

/* A serial line has no end of file. */
int getchar(void) {
  while (!(SASR & SASR_RX_FULL)) {}
  return SADR;
}
