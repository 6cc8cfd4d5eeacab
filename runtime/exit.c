#include <stdlib.h>

_Noreturn void _r3k_stop(unsigned char status) __z88dk_fastcall;

_Noreturn void exit(int status) {
  /* Only a byte is passed on, and a count of 256 failures must not look like none. */
  _r3k_stop(status != 0 && (status & 0xff) == 0 ? EXIT_FAILURE : status);
}
