/* Picks the driver, and speaks to the PHY, whose two wires both 100 Mbit chips show in a register. */
#include <string.h>
#include "nic.h"

#define IS_SMSC (wiring->chip == LAN91C113)

#define ASIX_MANAGEMENT 0x14
#define SMSC_MANAGEMENT 0x18
#define PHY_READ 0x6
#define PHY_WRITE 0x5

uint8_t frame[LONGEST_FRAME + CRC_SIZE + 2];
uint16_t nic_read_base, nic_write_base;

bool nic_answers(void) {
  return IS_SMSC ? far_lan91c113_answers() : far_ne2000_answers();
}

bool nic_has_link(void) {
  return IS_SMSC ? far_lan91c113_has_link() : far_ne2000_has_link();
}

uint16_t nic_receive(void) {
  if (IS_SMSC) return far_lan91c113_receive();
  return wiring->chip == RTL8019AS ? far_rtl8019_receive() : far_ax88796_receive();
}

const char *nic_name(void) {
  static const char *const names[] = {"no controller", "RTL8019AS", "AX88796", "AX88796B", "LAN91C113"};
  return names[wiring->chip];
}

void nic_start(void) {
  if (IS_SMSC) far_lan91c113_start();
  else far_ne2000_start();
}

void nic_send(uint16_t length) {
  if (length < SHORTEST_FRAME) {
    memset(frame + length, 0, SHORTEST_FRAME - length);
    length = SHORTEST_FRAME;
  }
  if (IS_SMSC) far_lan91c113_send(length);
  else far_ne2000_send(length);
}

/* One pulse of the management clock. Returns what the PHY showed before its rising edge. */
static bool clock_phy(bool bit, bool is_driving) {
  bool seen;
  if (IS_SMSC) {
    uint8_t lines = is_driving ? 0x08 | bit : 0;
    OUT(SMSC_MANAGEMENT, lines);
    seen = IN(SMSC_MANAGEMENT) & 0x02;
    OUT(SMSC_MANAGEMENT, lines | 0x04);
  } else {
    uint8_t lines = is_driving ? bit << 3 : 0x02;
    OUT(ASIX_MANAGEMENT, lines);
    seen = IN(ASIX_MANAGEMENT) & 0x04;
    OUT(ASIX_MANAGEMENT, lines | 0x01);
  }
  return seen;
}

static void send_to_phy(uint16_t bits, uint8_t count) {
  while (count--) clock_phy(bits >> count & 1, true);
}

static void address_phy(uint8_t operation, uint8_t address) {
  send_to_phy(0xffff, 16);
  send_to_phy(0xffff, 16);
  send_to_phy(operation, 4);
  send_to_phy(IS_SMSC ? 0 : 0x10, 5);
  send_to_phy(address, 5);
}

uint16_t read_phy(uint8_t address) {
  uint16_t value = 0;
  address_phy(PHY_READ, address);
  /* The two bits of the turnaround fall off the top. */
  for (uint8_t bit = 0; bit < 18; bit++) value = value << 1 | clock_phy(false, false);
  return value;
}

void write_phy(uint8_t address, uint16_t value) {
  address_phy(PHY_WRITE, address);
  send_to_phy(2, 2);
  send_to_phy(value, 16);
}
