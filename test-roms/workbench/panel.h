/* The parts of the board demo, wired as in panel.board.json. */
#ifndef PANEL_H
#define PANEL_H

#include <stdint.h>

void lcd_start(void);
/* Fills the rest of the row with spaces. */
void lcd_show(uint8_t row, const char *text);
/* Characters 1 to 5 are a bar of that many columns. */
#define LCD_FULL_BAR 5

/* The key that is down, or 0. */
char keypad_read(void);

void adc_start(void);
/* 0 to 2047, for 0 to 2.048 V. */
uint16_t adc_read(uint8_t input);

/* At most one page of 8 bytes. */
void eeprom_write(uint8_t address, const char *bytes, uint8_t count);
void eeprom_read(uint8_t address, char *bytes, uint8_t count);

#endif
