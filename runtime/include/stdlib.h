/* SDCC's own header has no way to end a program. */
#include_next <stdlib.h>

#ifndef EXIT_SUCCESS
#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#endif

_Noreturn void exit(int status);
_Noreturn void abort(void);
