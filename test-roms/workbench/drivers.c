/* Drivers for the board demo's parts. */
#include "panel.h"
#include "rabbit.h"

__sfr __at(0x24) SPCR;
__sfr __at(0x30) PADR;
__sfr __at(0x48) PGDR;
__sfr __at(0x4f) PGDDR;
__sfr __at(0x60) PDDR;
__sfr __at(0x67) PDDDR;
__sfr __at(0xd0) SBDR;
__sfr __at(0xd3) SBSR;
__sfr __at(0xd4) SBCR;

/* No less than that, at 44 MHz. */
static void wait_us(uint16_t microseconds) {
  volatile uint16_t left = microseconds;
  while (left--) {}
}

/* An HD44780 on port A, four bits at a time. */

#define PORT_A_OUTPUT 0x84
#define LCD_DATA 0x10
#define LCD_ENABLE 0x20

static void lcd_nibble(uint8_t lines) {
  PADR = lines;
  PADR = lines | LCD_ENABLE;
  wait_us(1);
  PADR = lines;
}

static void lcd_send(uint8_t select, uint8_t byte) {
  lcd_nibble(select | byte >> 4);
  lcd_nibble(select | byte & 15);
  wait_us(50);
}

void lcd_start(void) {
  uint8_t step;
  PADR = 0;
  SPCR = PORT_A_OUTPUT;
  wait_us(40000);
  for (step = 0; step < 4; step++) {
    lcd_nibble(step < 3 ? 3 : 2);
    wait_us(5000);
  }
  lcd_send(0, 0x28); /* Two rows. */
  lcd_send(0, 0x0c); /* On, with no cursor. */
  lcd_send(0, 0x06); /* Left to right. */
  lcd_send(0, 0x48); /* The pattern of character 1. */
  for (step = 8; step < 8 * (LCD_FULL_BAR + 1); step++) lcd_send(LCD_DATA, ~(0x1f >> (step >> 3)) & 0x1f);
}

void lcd_show(uint8_t row, const char *text) {
  uint8_t column;
  lcd_send(0, row ? 0xc0 : 0x80);
  for (column = 0; column < 16; column++) lcd_send(LCD_DATA, *text ? *text++ : ' ');
}

/* A keypad with its rows on PG0 to PG3, and its columns on PG4 to PG7. */

char keypad_read(void) {
  uint8_t at;
  PGDR = 0;
  for (at = 0; at < 16; at++) {
    PGDDR = 1 << (at >> 2);
    if (!(PGDR & 0x10 << (at & 3))) return "123A456B789C*0#D"[at];
  }
  return 0;
}

/* Port D's latch stays 0, so a pin is low while it is an output, and else pulled high. */

#define ADC_SELECT 0x04
#define SCL 0x40
#define SDA 0x80

static uint8_t pulled_low;

static void set_line(uint8_t line, uint8_t high) {
  pulled_low = high ? pulled_low & ~line : pulled_low | line;
  PDDDR = pulled_low;
  wait_us(3);
}

/* An ADS7870 on serial port B, which shifts the lowest bit first. */

#define CLOCKED_MASTER 0x0c
#define SBSR_RX_FULL 0x80

static uint8_t reversed(uint8_t byte) {
  uint8_t bit, result = 0;
  for (bit = 0; bit < 8; bit++, byte >>= 1) result = result << 1 | byte & 1;
  return result;
}

static uint8_t exchange(uint8_t byte) {
  SBDR = reversed(byte);
  SBCR = 0xc0 | CLOCKED_MASTER; /* Send and receive. */
  while (!(SBSR & SBSR_RX_FULL)) {}
  return reversed(SBDR);
}

static void adc_set(uint8_t address, uint8_t value) {
  set_line(ADC_SELECT, 0);
  exchange(address);
  exchange(value);
  set_line(ADC_SELECT, 1);
}

void adc_start(void) {
  PDDR = 0;
  TAT5R = 44236800 / 2 / 2 / 500000;
  SBCR = CLOCKED_MASTER;
  PCFR = 0x50;      /* TXB, beside TXA. */
  adc_set(3, 0x04); /* The result follows each conversion, its high byte first. */
  adc_set(7, 0x3e); /* The oscillator, and the reference of 2.048 V. */
}

uint16_t adc_read(uint8_t input) {
  uint16_t result;
  set_line(ADC_SELECT, 0);
  exchange(0x88 | input);
  wait_us(30);
  result = exchange(0) << 4;
  result |= exchange(0) >> 4;
  set_line(ADC_SELECT, 1);
  return result;
}

/* A 24C02 on PD6 and PD7. */

#define EEPROM 0xa0

static uint8_t i2c_bit(uint8_t bit) {
  set_line(SCL, 0);
  set_line(SDA, bit);
  set_line(SCL, 1);
  return PDDR >> 7;
}

static uint8_t i2c_byte(uint8_t byte) {
  uint8_t bit;
  for (bit = 0; bit < 8; bit++) byte = byte << 1 | i2c_bit(byte & 0x80);
  return byte;
}

/* Whether it was acknowledged. */
static uint8_t i2c_send(uint8_t byte) {
  i2c_byte(byte);
  return !i2c_bit(1);
}

static uint8_t i2c_start(uint8_t address) {
  i2c_bit(1);
  set_line(SDA, 0);
  return i2c_send(address);
}

static void i2c_stop(void) {
  i2c_bit(0);
  set_line(SDA, 1);
}

/* It does not answer until its last write is done. */
static void eeprom_seek(uint8_t address) {
  uint8_t tries = 100;
  while (!i2c_start(EEPROM) && --tries) {}
  i2c_send(address);
}

void eeprom_write(uint8_t address, const char *bytes, uint8_t count) {
  eeprom_seek(address);
  while (count--) i2c_send(*bytes++);
  i2c_stop();
}

void eeprom_read(uint8_t address, char *bytes, uint8_t count) {
  eeprom_seek(address);
  i2c_start(EEPROM | 1);
  while (count--) {
    *bytes++ = i2c_byte(0xff);
    i2c_bit(count == 0);
  }
  i2c_stop();
}
