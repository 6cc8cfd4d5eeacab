/* In place of the library's, which prints and then loops as if all were well. */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

void __assert(const char *expression, const char *function, const char *file, unsigned int line) {
  printf("%s:%u: %s: Assertion `%s' failed.\n", file, line, function, expression);
  abort();
}
