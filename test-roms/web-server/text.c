#include "text.h"
#include "net.h"
#include "rabbit.h"

char text[TEXT_SIZE];
uint8_t text_length;

static void add_character(char character) {
  if (text_length < TEXT_SIZE) text[text_length++] = character;
}

void add_text(const char *string) {
  while (*string) add_character(*string++);
}

void add_number(uint32_t number) {
  static const uint32_t powers[] = {1000000000, 100000000, 10000000, 1000000, 100000, 10000, 1000, 100, 10, 1};
  const uint32_t *power = powers;
  while (*power > number && *power != 1) power++;
  for (; power != powers + 10; power++) {
    char digit = '0';
    for (; number >= *power; number -= *power) digit++;
    add_character(digit);
  }
}

void add_ip_address(void) {
  for (uint8_t at = 0; at < 4; at++) {
    if (at) add_character('.');
    add_number(ip_address[at]);
  }
}

void add_mac_address(void) {
  static const char digits[] = "0123456789abcdef";
  for (uint8_t at = 0; at < 6; at++) {
    if (at) add_character(':');
    add_character(digits[mac_address[at] >> 4]);
    add_character(digits[mac_address[at] & 15]);
  }
}

void print_text(void) {
  for (uint8_t at = 0; at < text_length; at++) {
    while (SASR & SASR_TX_FULL) {}
    SADR = text[at];
  }
  text_length = 0;
}
