#ifndef BOARD_H
#define BOARD_H

#include "system.h"

typedef enum { NO_CHIP, RTL8019AS, AX88796, AX88796B, LAN91C113 } Chip;
typedef enum { NO_RESET, RESET_PD0, RESET_PG1 } ResetPin;

typedef struct {
  Chip chip;
  uint16_t write_base, read_base;
  /* IB2CR */
  uint8_t bank_control;
  ResetPin reset;
  bool has_auxiliary_bus;
  /* The CPU stands in for the chip's EEPROM, on PD1 to PD3. */
  bool plays_eeprom;
} Wiring;

enum { DS1, DS2 };

extern uint16_t board_id;
extern uint8_t mac_address[6];
extern const Wiring *wiring;

/* Sets up the clock, the tick, serial port A, the LEDs and the controller's bus, and resets the controller. */
void start_board(void);
void set_led(uint8_t led, bool is_lit);
bool is_led_lit(uint8_t led);
/* The prototyping board's first switch. */
bool is_switch_pressed(void);

#endif
