#include <stdlib.h>

_Noreturn void abort(void) {
  exit(EXIT_FAILURE);
}
