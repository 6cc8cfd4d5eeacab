/* Serial port B as Digi's drivers use it: a byte goes out or comes in, never both, and the port shifts the lowest bit
   first. */
#include <rabbit.h>
#include <stdint.h>

#define CLOCKED_MASTER 0x0c
#define START_TRANSMIT 0x80
#define START_RECEIVE 0x40

static uint8_t mirror[256];

static void spi_start(void) {
  for (unsigned byte = 1; byte < 256; byte++) mirror[byte] = mirror[byte >> 1] >> 1 | byte << 7;
  TAT5R = 0;
  SBCR = CLOCKED_MASTER;
  SBER = 0;
  PCFR = 0x50;
  PBDDR = 0xc1;
}

static void spi_put_raw(uint8_t byte) {
  SBDR = byte;
  SBCR = CLOCKED_MASTER | START_TRANSMIT;
  while (SBSR & 0x04);
}

static uint8_t spi_get_raw(void) {
  SBCR = CLOCKED_MASTER | START_RECEIVE;
  while (!(SBSR & 0x80));
  return SBDR;
}

#define spi_put(byte) spi_put_raw(mirror[(uint8_t)(byte)])
#define spi_get() mirror[spi_get_raw()]
