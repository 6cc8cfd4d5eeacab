/* For the bench: copies each sector of the card to the next, for ever. The driver checks every CRC. */
#include "sd-card.h"

int main(void) {
  if (!start_card()) return 2;
  for (uint32_t number = 0;; number = (number + 1) & 0xfff) {
    read_sector(number);
    sector[number & 511] += number + 1;
    write_sector(number + 1);
  }
}
