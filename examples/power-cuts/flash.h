/* Erases, programs and reads the flash that the program itself is in. A sector is 4 KB, and goes by its number. */
#include <rabbit.h>
#include <string.h>

#define WINDOW ((volatile unsigned char *)0xe000)

typedef void (*Command)(volatile unsigned char *at, unsigned int byte) __sdcccall(0);

/* The flash cannot be read while it is busy, so a copy of this runs from RAM. */
static void command(volatile unsigned char *at, unsigned int byte) __sdcccall(0) __naked {
  at, byte;
  __asm
    ld hl, 4 (sp)
    ex de, hl
    ld hl, 2 (sp)
    ld a, #0xaa
    ld (0x5555), a
    cpl
    ld (0x2aaa), a
    ld a, d
    or a
    jr z, 1$
    ld (0x5555), a
  1$:
    ld (hl), e
  2$:
    ld a, (hl)
    xor (hl)
    jr nz, 2$
    ret
  __endasm;
}

static unsigned char in_ram[40];
#define run_command ((Command)in_ram)

static void flash_start(void) {
  MB0CR = MB1CR = 0x80;
  memcpy(in_ram, (void *)command, sizeof in_ram);
}

/* Shows a sector at WINDOW. */
static void flash_show(unsigned char sector) __z88dk_fastcall __naked {
  sector;
  __asm
    ld a, l
    sub #0x0e
    ld xpc, a
    ret
  __endasm;
}

static void flash_erase(unsigned char sector) {
  flash_show(sector);
  run_command((unsigned char *)0x5555, 0x80);
  run_command(WINDOW, 0x30);
}

static void flash_write(unsigned char sector, unsigned int offset, const void *bytes, unsigned int count) {
  const unsigned char *next = bytes;
  flash_show(sector);
  while (count--) run_command(WINDOW + offset++, 0xa000 | *next++);
}

/* CRC-16/CCITT */
static unsigned int crc_of(const volatile void *bytes, unsigned int count) {
  const volatile unsigned char *next = bytes;
  unsigned int crc = 0xffff;
  while (count--) {
    crc ^= (unsigned int)*next++ << 8;
    for (unsigned char bit = 0; bit < 8; bit++) crc = crc & 0x8000 ? crc << 1 ^ 0x1021 : crc << 1;
  }
  return crc;
}
