/* Takes the steps of Digi's NAND driver, on the soldered chip and then on the xD card: reset, ID, the search for the
   first good block, then an erase and a block's worth of pages, which it reads back. */
#include <assert.h>
#include <rabbit.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define DATA 0x5bdc
#define COMMAND 0x5bdd
#define ADDRESS 0x5bde
/* Card detection uses another mirror of them. */
#define DETECT_DATA 0x5bfc
#define DETECT_COMMAND 0x5bfd

#define READY 0x40
#define PAGE_BYTES 528
#define BLOCK_PAGES 32

static bool is_card;
static uint8_t page_cycles;
static uint8_t data[PAGE_BYTES];

/* SDCC has no way to ask for IOE. Globals keep the assembly clear of its calling conventions. */
static volatile uint16_t io_address;
static volatile uint8_t io_byte;

static void put(uint16_t address, uint8_t byte) {
  io_address = address;
  io_byte = byte;
  __asm__("ld hl,(_io_address)\n ld a,(_io_byte)\n ioe\n ld (hl),a\n nop");
}

static uint8_t get(uint16_t address) {
  io_address = address;
  __asm__("ld hl,(_io_address)\n ioe\n ld a,(hl)\n ld (_io_byte),a");
  return io_byte;
}

static void enable(bool on) {
  if (is_card) GOCR = on ? 0x02 : 0x03;
  else PDDR = on ? 0x01 : 0x03;
}

static uint8_t status(void) {
  enable(true);
  put(COMMAND, 0x70);
  uint8_t value = get(DATA);
  enable(false);
  return value & 0xc1;
}

static void finish(uint8_t command) {
  put(COMMAND, command);
  enable(false);
  assert(!(status() & READY));
  while (!(status() & READY));
  assert(status() == 0xc0);
}

static void send_page(uint32_t page) {
  for (uint8_t i = 0; i < page_cycles; i++, page >>= 8) put(ADDRESS, page);
}

/* PD0 is the user LED's output too, and an input only for the look. */
static bool is_busy(void) {
  PDDDR = 0x02;
  bool busy = !(PDDR & 1);
  PDDDR = 0x03;
  return busy;
}

static void read(uint8_t command, uint32_t page, uint16_t count) {
  enable(true);
  put(COMMAND, command);
  put(ADDRESS, 0);
  send_page(page);
  for (uint8_t polls = 0; is_busy();) assert(++polls < 10);
  for (uint16_t i = 0; i < count; i++) data[i] = get(DATA);
  enable(false);
}

static bool is_bad(uint16_t block) {
  for (uint8_t page = 0; page < BLOCK_PAGES; page++) {
    read(0x50, (uint32_t)block * BLOCK_PAGES + page, 16);
    if (data[5] != 0xff) return true;
  }
  return false;
}

#define PATTERN(page, i) ((uint8_t)((i) == 517 ? 0xff : (i) * 3 + (page)))

static void rewrite(uint16_t block) {
  uint32_t first = (uint32_t)block * BLOCK_PAGES;
  enable(true);
  put(COMMAND, 0x60);
  send_page(first);
  finish(0xd0);
  for (uint8_t page = 0; page < BLOCK_PAGES; page++) {
    enable(true);
    put(COMMAND, 0x00);
    put(COMMAND, 0x80);
    put(ADDRESS, 0);
    send_page(first + page);
    for (uint16_t i = 0; i < PAGE_BYTES; i++) put(DATA, PATTERN(page, i));
    finish(0x10);
  }
  for (uint8_t page = 0; page < BLOCK_PAGES; page++) {
    read(0x00, first + page, PAGE_BYTES);
    for (uint16_t i = 0; i < PAGE_BYTES; i++) assert(data[i] == PATTERN(page, i));
  }
}

static void use(const char *name) {
  enable(true);
  put(DETECT_COMMAND, 0xff);
  put(DETECT_COMMAND, 0x70);
  assert(get(DETECT_DATA) & READY);
  put(COMMAND, 0x90);
  put(ADDRESS, 0);
  uint8_t maker = get(DATA);
  uint8_t device = get(DATA);
  enable(false);
  if (maker == 0xff) return;
  uint16_t blocks = device == 0x73 ? 1024 : device == 0x75 ? 2048 : device == 0x76 ? 4096 : 8192;
  page_cycles = blocks > 2048 ? 3 : 2;
  uint16_t good = 0;
  while (is_bad(good)) good++;
  printf("%s: %x %x, first good block %u\n", name, maker, device, good);
  rewrite(blocks - 1);
}

int main(void) {
  GOCR = 0x03;
  PDDR = 0x03;
  PDDCR = 0x01;
  PDDDR = 0x03;
  IB2CR = 0x89;
  PEDR = PEFR = PEDDR = 0x04;
  use("nand");
  is_card = true;
  if (!(PBDR & 1)) puts("a card is in");
  use("xd");
  return 0;
}
