/* An SD card on /BUFEN, by the steps of Digi's driver. Where those cannot start the card, by those for SDHC. */
#include <assert.h>
#include <stdbool.h>
#include "spi.h"

static uint8_t sector[512];
static uint32_t sector_count;
static bool high_capacity;
/* How many bytes to wait for data. Digi's driver works it out from the CSD. */
static uint16_t patience = 1000;

static uint16_t add_crc16(uint16_t crc, uint8_t byte) {
  crc = (crc >> 8 | crc << 8) ^ byte;
  crc ^= (crc & 0xff) >> 4;
  crc ^= crc << 12;
  return crc ^ (crc & 0xff) << 5;
}

static uint8_t await(uint16_t tries) {
  uint8_t byte;
  do byte = spi_get();
  while (byte == 0xff && --tries);
  return byte;
}

static void end_command(void) {
  GOCR = 0x03;
  spi_put(0xff);
}

/* The byte after the command is sent, not received, so an answer in it would be lost. */
static uint8_t begin_command(uint8_t index, uint32_t argument) {
  uint8_t crc = 0;
  GOCR = 0x02;
  for (uint8_t i = 0; i < 5; i++) {
    uint8_t byte = i == 0 ? 0x40 | index : argument >> 8 * (4 - i);
    spi_put(byte);
    crc ^= byte;
    for (uint8_t bit = 0; bit < 8; bit++) crc = crc & 0x80 ? crc << 1 ^ 0x12 : crc << 1;
  }
  spi_put(crc | 1);
  spi_put(0xff);
  return await(65);
}

static uint8_t command(uint8_t index, uint32_t argument) {
  uint8_t answer = begin_command(index, argument);
  end_command();
  return answer;
}

static void read_data(uint8_t index, uint32_t argument, uint16_t count) {
  uint16_t crc = 0;
  assert(begin_command(index, argument) == 0);
  assert(await(patience) == 0xfe);
  for (uint16_t i = 0; i < count; i++) crc = add_crc16(crc, sector[i] = spi_get());
  crc = add_crc16(crc, spi_get());
  assert(add_crc16(crc, spi_get()) == 0);
  end_command();
}

static void check_status(void) {
  assert(begin_command(13, 0) == 0);
  assert(spi_get() == 0);
  end_command();
}

static uint32_t ask_long(uint8_t index, uint32_t argument) {
  uint32_t value = 0;
  assert(begin_command(index, argument) <= 1);
  for (uint8_t i = 0; i < 4; i++) value = value << 8 | spi_get();
  end_command();
  return value;
}

static void start_high_capacity(void) {
  assert(command(0, 0) == 1);
  assert(ask_long(8, 0x1aa) == 0x1aa);
  do assert(command(55, 0) <= 1);
  while (command(41, 0x40000000) == 1);
  high_capacity = ask_long(58, 0) >> 30 == 3;
}

static void read_size(void) {
  read_data(9, 0, 16);
  if (sector[0] >> 6 == 1) {
    sector_count = (((uint32_t)sector[7] << 16 | (uint16_t)sector[8] << 8 | sector[9]) + 1) << 10;
    return;
  }
  uint16_t size = (sector[6] & 3) << 10 | sector[7] << 2 | sector[8] >> 6;
  uint8_t multiplier = (sector[9] & 3) << 1 | sector[10] >> 7;
  sector_count = (size + 1ul) << (multiplier + 2 + (sector[5] & 0x0f) - 9);
  assert(sector[1] == 0x26 && sector[2] == 0);
  patience = 3001;
}

/* False if the socket is empty. */
static bool start_card(void) {
  GOCR = 0x03;
  spi_start();
  if (!(PDDR & 0x04)) return false;
  assert(command(0, 0) == 1);
  uint8_t tries = 100;
  while (command(1, 0) == 1 && --tries);
  if (tries == 0) start_high_capacity();
  read_size();
  assert(command(55, 0) == 0);
  read_data(51, 0, 8);
  assert(command(16, 512) == 0);
  check_status();
  return true;
}

#define ADDRESS_OF(number) (high_capacity ? (number) : (number) << 9)

static void read_sector(uint32_t number) { read_data(17, ADDRESS_OF(number), 512); }

static void write_sector(uint32_t number) {
  uint16_t crc = 0;
  assert(begin_command(24, ADDRESS_OF(number)) == 0);
  spi_put(0xfe);
  for (uint16_t i = 0; i < 512; i++) {
    spi_put(sector[i]);
    crc = add_crc16(crc, sector[i]);
  }
  spi_put(crc >> 8);
  /* The data line keeps the last bit, and must be high while the card answers. */
  spi_put(crc | 1);
  assert((await(65) & 0x1f) == 0x05);
  assert(spi_get() == 0);
  while (spi_get() == 0);
  GOCR = 0x03;
  GOCR = 0x02;
  end_command();
  check_status();
}
