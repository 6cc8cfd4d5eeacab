/* One image serves every module: the ID block says which it is, and so how its controller and LEDs are wired. */
#include <string.h>
#include "board.h"
#include "nic.h"
#include "rabbit.h"

__sfr __at(0x24) SPCR;
__sfr __at(0x38) PFDR;
__sfr __at(0x3f) PFDDR;
__sfr __at(0x48) PGDR;
__sfr __at(0x4f) PGDDR;
__sfr __at(0x60) PDDR;
__sfr __at(0x67) PDDDR;
__sfr __at(0x75) PEFR;
__sfr __at(0x82) IB2CR;

#define STROBE_ON_PE2 0x04
#define AUXILIARY_BUS 0x8c
#define LED_PINS 0xc0
/* A crystal of 22.1184 MHz, from which memory needs its wait state. */
#define FAST_DIVISOR 12

/* The ID block ends with the flash. Its size is in its last 16 bytes. */
#define END_OF_FLASH 0x100000
#define BLOCK_BOARD_ID 2
#define BLOCK_MAC 55

static const Wiring rcm3000 = {RTL8019AS, 0x4000, 0x4100, 0xb8, RESET_PD0};
static const Wiring rcm3200 = {AX88796, 0x4200, 0x4300, 0xb8, RESET_PD0};
static const Wiring rcm3209 = {AX88796B, 0x4600, 0x4600, 0x89, NO_RESET};
static const Wiring rcm3300 = {LAN91C113, 0x57e0, 0x57e0, 0xc9, NO_RESET};
static const Wiring rcm3305 = {AX88796, 0x4600, 0x4600, 0x89, NO_RESET};
static const Wiring rcm3360 = {LAN91C113, 0x57e0, 0x57e0, 0x89, NO_RESET};
static const Wiring rcm3400 = {LAN91C113, 0x4000, 0x4000, 0xc8, RESET_PG1, true};
static const Wiring rcm3700 = {RTL8019AS, 0x4000, 0x4000, 0xb9, RESET_PD0, false, true};
static const Wiring rcm3750 = {AX88796, 0x4200, 0x4300, 0xb9, RESET_PD0};
/* PowerCores have either of two chips, and other boards any. These are tried in turn. */
static const Wiring guesses[] = {
    {LAN91C113, 0x4000, 0x4000, 0xc9, RESET_PD0},
    {RTL8019AS, 0x4100, 0x4100, 0x79, RESET_PD0},
    {AX88796, 0x4200, 0x4200, 0x79, RESET_PD0},
    {NO_CHIP},
};

static const struct {
  uint16_t first_id, last_id;
  const Wiring *wiring;
} modules[] = {
    {0x0f00, 0x0f01, &rcm3000}, {0x1300, 0x1301, &rcm3200}, {0x1400, 0x1402, &rcm3300}, {0x1403, 0x1405, &rcm3360},
    {0x1406, 0x1409, &rcm3305}, {0x1500, 0x1503, &rcm3000}, {0x1504, 0x1504, &rcm3200}, {0x1600, 0x1610, &rcm3400},
    {0x1700, 0x1700, &rcm3200}, {0x1701, 0x1705, &rcm3000}, {0x170a, 0x170b, &rcm3360}, {0x170c, 0x170d, &rcm3305},
    {0x170f, 0x170f, &rcm3209}, {0x1800, 0x1800, &rcm3200}, {0x1f04, 0x1f05, &rcm3750}, {0x1f00, 0x1f22, &rcm3700},
    {0x2d00, 0x2d31, &rcm3209},
};

/* For a board without an ID block: a locally administered address. */
static const uint8_t spare_mac_address[6] = {0x02, 0x00, 0x00, 0x00, 0x30, 0x00};

/* The crystal in units of 1.8432 MHz, as start.s has measured it. */
uint8_t clock_divisor;
uint16_t board_id;
uint8_t mac_address[6];
const Wiring *wiring;

static char led_port;
static uint8_t lit_leds;
/* The data and direction registers cannot be read back. */
static uint8_t port_d, port_g, port_d_outputs, port_g_outputs;

static void read_id_block(void) {
  uint16_t tail[8];
  memcpy(mac_address, spare_mac_address, sizeof mac_address);
  from_xmem(tail, END_OF_FLASH - sizeof tail, sizeof tail);
  if (tail[5] != 0xaa55 || tail[6] != 0xaa55 || tail[7] != 0xaa55) return;
  uint32_t block = END_OF_FLASH - tail[0];
  from_xmem(&board_id, block + BLOCK_BOARD_ID, sizeof board_id);
  from_xmem(mac_address, block + BLOCK_MAC, sizeof mac_address);
}

static void start_clocks(void) {
  if (clock_divisor < FAST_DIVISOR) {
    MB0CR = 0xc8;
    MB2CR = 0xc5;
  } else MB0CR = 0x88;
#ifdef IN_FAST_RAM
  move_to_fast_ram();
#endif
  GCDR = 0x07;
  TAT4R = clock_divisor - 1; /* 115,200 baud */
  TACSR = TACSR_ENABLE;
  SACR = 0;
  PCFR = 0x40;
  GCSR = GCSR_FULL_SPEED | PRIORITY_1;
  __asm__("ipset0");
}

static void update_leds(void) {
  uint8_t levels = ~(lit_leds << 6) & LED_PINS;
  if (led_port == 'F') PFDR = levels;
  if (led_port == 'D') PDDR = port_d = port_d & ~LED_PINS | levels;
  if (led_port == 'G') PGDR = port_g = port_g & ~LED_PINS | levels;
}

/* Those of the module's prototyping board. */
static void start_leds(void) {
  uint8_t family = board_id >> 8;
  if (family == 0x0f || family == 0x10 || family == 0x13 || board_id == 0x2d20) led_port = 'G';
  if (family == 0x16) led_port = 'D';
  if (family == 0x1e || family == 0x1f) led_port = 'F';
  update_leds();
  if (led_port == 'F') PFDDR = LED_PINS;
  if (led_port == 'D') PDDDR = port_d_outputs = LED_PINS;
  if (led_port == 'G') PGDDR = port_g_outputs = LED_PINS;
}

void set_led(uint8_t led, bool is_lit) {
  if (is_lit) lit_leds |= 1 << led;
  else lit_leds &= ~(1 << led);
  update_leds();
}

bool is_led_lit(uint8_t led) {
  return lit_leds >> led & 1;
}

bool is_switch_pressed(void) {
  if (led_port == 'F') return !(PFDR & 0x10);
  if (led_port == 'D') return !(PDDR & 0x20);
  return led_port == 'G' && !(PGDR & 0x02);
}

static void set_reset(bool is_held) {
  if (wiring->reset == RESET_PD0) {
    PDDR = port_d = port_d & ~0x01 | is_held;
    PDDDR = port_d_outputs |= wiring->plays_eeprom ? 0x09 : 0x01;
  } else if (wiring->reset == RESET_PG1) {
    PGDR = port_g = port_g & ~0x02 | is_held << 1;
    PGDDR = port_g_outputs |= 0x02;
  }
}

/* Whether the chip answers. */
static bool connect(const Wiring *to) {
  wiring = to;
  nic_write_base = to->write_base;
  nic_read_base = to->read_base;
  IB2CR = to->bank_control;
  PEFR = STROBE_ON_PE2;
  PEDDR = STROBE_ON_PE2;
  if (to->has_auxiliary_bus) SPCR = AUXILIARY_BUS;
  set_reset(true);
  wait_ticks(3);
  set_reset(false);
  wait_ticks(10);
  return nic_answers();
}

static void find_controller(void) {
  for (uint8_t index = 0; index < sizeof modules / sizeof *modules; index++) {
    if (board_id < modules[index].first_id || board_id > modules[index].last_id) continue;
    if (connect(modules[index].wiring)) return;
    break;
  }
  const Wiring *guess = guesses;
  while (guess->chip != NO_CHIP && !connect(guess)) guess++;
  wiring = guess;
}

void start_board(void) {
  start_clocks();
  read_id_block();
  start_leds();
  find_controller();
}
