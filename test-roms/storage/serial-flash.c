/* Finds an AT45 as Digi's sf_init does, then uses it as the plain driver does and as the FAT driver does. */
#include <assert.h>
#include <stdbool.h>
#include <stdio.h>
#include "spi.h"

typedef struct {
  uint8_t density;
  uint32_t id; /* 0 for any */
  uint16_t pages, page_bytes;
  uint8_t address_bytes, page_shift;
} Chip;

static const Chip chips[] = {
    {0x1c, 0, 2048, 264, 3, 9},           {0x24, 0, 4096, 264, 3, 9},   {0x34, 0, 8192, 528, 3, 10},
    {0x3c, 0x0100281f, 32768, 264, 3, 9}, {0x3c, 0, 8192, 1056, 3, 11}, {0x10, 0, 16384, 1056, 4, 11},
};
static const Chip *chip;
/* PE6 on the RCM37xx, PD1 on the RCM33xx, PD6 on the PowerCore. */
static enum { ON_PE6, ON_PD1, ON_PD6 } wiring;
static uint8_t data[1056];

static void select(bool on) {
  if (wiring == ON_PE6) PEDR = on ? 0x00 : 0x40;
  else PDDR = on ? (wiring == ON_PD1 ? 0x40 : 0x02) : 0x42;
}

static uint32_t ask(uint8_t opcode, uint8_t bytes) {
  uint32_t answer = 0;
  select(true);
  spi_put(opcode);
  for (uint8_t i = 0; i < bytes; i++) answer |= (uint32_t)spi_get() << 8 * i;
  select(false);
  return answer;
}

#define status() ((uint8_t)ask(0xd7, 1))

static void begin(uint8_t opcode, uint32_t address) {
  select(true);
  spi_put(opcode);
  for (uint8_t i = chip->address_bytes; i--;) spi_put(address >> 8 * i);
}

/* The last address byte is rubbish, and a zero follows it. */
static void page_command(uint8_t opcode, uint16_t page) {
  begin(opcode, (uint32_t)page << chip->page_shift | 0xa5);
  spi_put(0);
  select(false);
  assert(opcode == 0x53 || !(status() & 0x80));
  while (!(status() & 0x80));
}

/* The FAT driver leaves out the mirroring of data. */
static void write_buffer(uint8_t opcode, const uint8_t *from, uint16_t count, bool mirrored) {
  begin(opcode, 0);
  for (; count--; from++) spi_put_raw(mirrored ? mirror[*from] : *from);
  select(false);
}

static void read_page(uint16_t page, uint16_t offset, uint16_t count, bool mirrored) {
  page_command(0x53, page);
  begin(0xd4, offset);
  spi_put(0);
  for (uint16_t i = 0; i < count; i++) data[i] = mirrored ? spi_get() : spi_get_raw();
  select(false);
}

static bool find_chip(void) {
  PEDR = PEDDR = 0x40;
  PDDR = PDDDR = 0x42;
  while (status() == 0xff)
    if (wiring++ == ON_PD6) return false;
  uint8_t found = status();
  uint32_t id = ask(0x9f, 4);
  assert(found & 0x80);
  for (chip = chips; chip < chips + sizeof chips / sizeof *chips; chip++)
    if (chip->density == (found & 0x3c) && (!chip->id || chip->id == id)) return true;
  return false;
}

int main(void) {
  spi_start();
  if (!find_chip()) return 1;
  printf("%u pages of %u\n", chip->pages, chip->page_bytes);

  read_page(3, 10, 6, true);
  printf("page 3 says %.6s\n", (char *)data);

  for (uint16_t i = 0; i < chip->page_bytes; i++) data[i] = i * 7 + 1;
  write_buffer(0x84, data, chip->page_bytes, true);
  page_command(0x83, chip->pages - 1);

  /* A sector of the FAT driver on a chip with small pages: both buffers are filled, then written in turn. */
  write_buffer(0x84, data, 256, false);
  write_buffer(0x87, data + 1, 256, false);
  page_command(0x83, 20);
  page_command(0x86, 21);
  read_page(21, 0, 256, false);
  for (uint16_t i = 0; i < 256; i++) assert(data[i] == (uint8_t)(i * 7 + 8));
  return 0;
}
