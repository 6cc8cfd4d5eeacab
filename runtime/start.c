/* What crt0.s calls. It is in C so that it follows the calling convention of the user's SDCC. */
#include <rabbit.h>
#include <stdio.h>
#include <stdlib.h>

extern void (*_r3k_handlers[])(void);
void _r3k_initialise(void);

/* `r3k build` defines these from the program. */
#ifdef MAIN_IS_VOID
void main(int argc, char **argv);
#else
int main(int argc, char **argv);
#endif
#ifdef STARTUP_HOOK
unsigned char STARTUP_HOOK(void);
#endif

static char *const no_arguments[] = {NULL};

void _r3k_start(void) {
#if defined(STARTUP_HOOK_MAY_SKIP)
  if (!STARTUP_HOOK()) _r3k_initialise();
#elif defined(STARTUP_HOOK)
  STARTUP_HOOK();
  _r3k_initialise();
#else
  _r3k_initialise();
#endif

#ifdef MAIN_IS_VOID
  main(0, (char **)no_arguments);
  exit(EXIT_SUCCESS);
#else
  exit(main(0, (char **)no_arguments));
#endif
}

/* An interrupt that nothing clears would come back for ever, and the program would hang with no word. */
void _r3k_unhandled(void (**slot)(void)) __sdcccall(0) {
  unsigned vector = (slot - _r3k_handlers) * 16;
  if (vector == VECTOR_PERIODIC) {
    volatile unsigned char cleared = GCSR;
    (void)cleared;
    return;
  }
  for (const char *text = "No handler for the interrupt at vector 0x"; *text; text++) putchar(*text);
  for (signed char shift = 8; shift >= 0; shift -= 4) putchar("0123456789abcdef"[(vector >> shift) & 15]);
  putchar('\n');
  abort();
}
