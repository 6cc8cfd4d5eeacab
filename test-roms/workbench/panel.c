/* The Workbench's board demo: a front panel, in which every part has a job. */
#include <stdio.h>
#include <string.h>
#include "interrupts.h"
#include "panel.h"
#include "rabbit.h"

__sfr __at(0x3d) PFFR;
__sfr __at(0x3f) PFDDR;
__sfr __at(0x40) PBDR;
__sfr __at(0x89) PWM0R;
__sfr __at(0x8b) PWM1R;
__sfr __at(0x8d) PWM2R;
__sfr __at(0x8f) PWM3R;
__sfr __at(0xa8) TAT9R;

#define PWM_PINS 0xf0 /* PF4 to PF7 */
#define SAVE 0x04     /* PB2, pressed when low */
#define LOAD 0x08     /* PB3 */
#define CODE_LENGTH 8
#define BAR_CELLS 8

volatile uint8_t ticks;
uint8_t phase;
uint16_t millivolts;
char code[CODE_LENGTH + 1];

/* The periodic interrupt comes 2,048 times a second. */
void on_tick(void) {
  if (GCSR) {} /* Reading it clears the request. */
  ticks++;
}

/* Up and down again, squared so that the eye finds it even. */
uint8_t glow(uint8_t angle) {
  uint8_t level = angle & 0x80 ? ~angle << 1 : angle << 1;
  return (uint16_t)level * level >> 8;
}

void light_leds(void) {
  phase += 3;
  PWM0R = glow(phase);
  PWM1R = glow(phase - 60);
  PWM2R = glow(phase - 120);
  PWM3R = millivolts >> 3;
}

void show_voltage(void) {
  char row[17];
  uint8_t at = sprintf(row, "%u.%03u V ", millivolts / 1000, millivolts % 1000);
  uint8_t columns = (millivolts + 25) / (2048 / BAR_CELLS / LCD_FULL_BAR);
  for (; columns >= LCD_FULL_BAR; columns -= LCD_FULL_BAR) row[at++] = LCD_FULL_BAR;
  if (columns) row[at++] = columns;
  row[at] = 0;
  lcd_show(0, row);
}

void show_code(const char *label) {
  char row[17];
  sprintf(row, "%s %s", label, code);
  lcd_show(1, row);
  puts(row);
}

void key_pressed(char key) {
  uint8_t length = strlen(code);
  if (key == '*') memset(code, 0, sizeof code);
  else if (length < CODE_LENGTH) code[length] = key;
  show_code("Code:");
}

void save_code(void) {
  eeprom_write(0, code, CODE_LENGTH);
  show_code("Saved");
}

void load_code(void) {
  eeprom_read(0, code, CODE_LENGTH);
  if (code[0] == '\xff') memset(code, 0, sizeof code); /* A new EEPROM. */
  show_code("Loaded");
}

void set_up(void) {
  TAT9R = 44236800 / 2 / 1024 / 200 - 1; /* 200 Hz */
  PFDDR = PWM_PINS;
  PFFR = PWM_PINS;
  lcd_start();
  adc_start();
  set_handler(VECTOR_PERIODIC, on_tick);
  GCSR = GCSR_FULL_SPEED | PRIORITY_1;
  enable_interrupts();
}

int main(void) {
  char key, last_key = 0;
  uint8_t buttons, last_buttons = 0;
  set_up();
  puts("\x1b[1mBoard demo\x1b[0m: the slider ain0 sets the bar and DS4.");
  puts("Type a code; * clears it. Save and Load use an I2C EEPROM.");
  lcd_show(1, "Type a code");
  for (;;) {
    while (ticks < 40) {} /* 20 ms, which also debounces the keys. */
    ticks = 0;
    millivolts = adc_read(0);
    light_leds();
    show_voltage();

    key = keypad_read();
    if (key && key != last_key) key_pressed(key);
    last_key = key;

    buttons = ~PBDR;
    if (buttons & ~last_buttons & SAVE) save_code();
    if (buttons & ~last_buttons & LOAD) load_code();
    last_buttons = buttons;
  }
}
