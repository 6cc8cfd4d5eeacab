/* Keeps a set point in flash. "+" raises it by 100. */
#include <stdio.h>
#include "flash.h"

#define FACTORY_SETTING 2000
#define FIRST_SECTOR 0x40

#ifndef SAFE

/* Between the erase and the last byte, the old setting is gone and the new one is not there. */
static void save(int setting) {
  flash_erase(FIRST_SECTOR);
  flash_write(FIRST_SECTOR, 0, &setting, sizeof setting);
}

static int load(void) {
  flash_show(FIRST_SECTOR);
  int setting = *(volatile int *)WINDOW;
  return setting == -1 ? FACTORY_SETTING : setting;
}

#else

/* Two sectors take turns, so the newest whole record is never the one that is being written. */
struct record {
  unsigned int number;
  int setting;
  unsigned int crc;
};

static struct record newest;
static unsigned char newest_sector;

static void save(int setting) {
  newest.number++;
  newest.setting = setting;
  newest.crc = crc_of(&newest, sizeof newest - 2);
  newest_sector ^= 1;
  flash_erase(newest_sector);
  flash_write(newest_sector, 0, &newest, sizeof newest);
}

static int load(void) {
  newest.number = 0;
  newest.setting = FACTORY_SETTING;
  newest_sector = FIRST_SECTOR;
  for (unsigned char sector = FIRST_SECTOR; sector < FIRST_SECTOR + 2; sector++) {
    const struct record *stored = (const struct record *)WINDOW;
    flash_show(sector);
    if (stored->crc != crc_of(stored, sizeof *stored - 2) || stored->number <= newest.number) continue;
    newest = *stored;
    newest_sector = sector;
  }
  return newest.setting;
}

#endif

int main(void) {
  flash_start();
  int setting = load();
  for (;;) {
    printf("setting %d\n", setting);
    while (getchar() != '+');
    save(setting += 100);
  }
}
