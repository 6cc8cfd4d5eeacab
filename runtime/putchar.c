#include <rabbit.h>
#include <stdio.h>

int putchar(int c) {
  while (SASR & SASR_TX_FULL) {}
  SADR = c;
  return (unsigned char)c;
}
