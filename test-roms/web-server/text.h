/* Builds a piece of text, for the console or a page. What does not fit is left out. */
#ifndef TEXT_H
#define TEXT_H

#include <stdint.h>

#define TEXT_SIZE 255

extern char text[TEXT_SIZE];
extern uint8_t text_length;

void add_text(const char *string);
void add_number(uint32_t number);
void add_ip_address(void);
void add_mac_address(void);
/* Sends the text from serial port A, and empties it. */
void print_text(void);

#endif
