/* A loader that takes a new application from the serial port: "u", its length in one byte, and its code.
   An application here only returns its version. */
#include <stdio.h>
#include "flash.h"

#define FIRST_SECTOR 0x40

struct slot {
  unsigned int crc;
  unsigned char number;
  unsigned char length;
  unsigned char code[255];
};

static const struct slot *stored = (const struct slot *)WINDOW;

typedef int (*Application)(void) __sdcccall(0);

static struct slot incoming;
/* The sector with the application, or 0. */
static unsigned char active;

#ifndef SAFE

/* It trusts whatever is not blank, and overwrites the only copy. */
static void find_application(void) {
  flash_show(FIRST_SECTOR);
  active = stored->length == 0xff ? 0 : FIRST_SECTOR;
}

#define next_sector() FIRST_SECTOR

#else

/* It runs the newest copy that is whole, and overwrites the other. */
static void find_application(void) {
  active = incoming.number = 0;
  for (unsigned char sector = FIRST_SECTOR; sector < FIRST_SECTOR + 2; sector++) {
    flash_show(sector);
    if (stored->crc != crc_of(&stored->number, 2 + stored->length) || stored->number <= incoming.number) continue;
    incoming.number = stored->number;
    active = sector;
  }
}

#define next_sector() (active ? active ^ 1 : FIRST_SECTOR)

#endif

static void update(void) {
  incoming.number++;
  incoming.length = getchar();
  for (unsigned char at = 0; at < incoming.length; at++) incoming.code[at] = getchar();
  incoming.crc = crc_of(&incoming.number, 2 + incoming.length);
  flash_erase(next_sector());
  flash_write(next_sector(), 0, &incoming, 4 + incoming.length);
}

int main(void) {
  flash_start();
  for (;;) {
    find_application();
    if (active) {
      flash_show(active);
      printf("version %d\n", ((Application)stored->code)());
    } else puts("no application");
    while (getchar() != 'u');
    update();
  }
}
