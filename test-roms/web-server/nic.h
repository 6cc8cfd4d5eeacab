/* The Ethernet controller, whichever it is. Nothing uses its interrupt. */
#ifndef NIC_H
#define NIC_H

#include "board.h"

#define SHORTEST_FRAME 60
#define LONGEST_FRAME 1514
#define CRC_SIZE 4

/* The one frame in hand, received or to be sent. */
extern uint8_t frame[LONGEST_FRAME + CRC_SIZE + 2];
extern uint16_t nic_read_base, nic_write_base;

bool nic_answers(void);
const char *nic_name(void);
void nic_start(void);
bool nic_has_link(void);
/* The frame's length, or 0 if none waits. */
uint16_t nic_receive(void);
void nic_send(uint16_t length);

/* For the drivers. An offset must be written as in nic-access.s. */
#define IN(offset) IN_AT(offset)
#define OUT(offset, value) OUT_AT(offset, value)
#define IN_AT(offset) nic_in_##offset()
#define OUT_AT(offset, value) nic_out_##offset(value)
#define REGISTER(offset)                          \
  uint8_t nic_in_##offset(void) __z88dk_fastcall; \
  void nic_out_##offset(uint8_t value) __z88dk_fastcall;
REGISTER(0x00) REGISTER(0x01) REGISTER(0x02) REGISTER(0x03) REGISTER(0x04) REGISTER(0x05) REGISTER(0x06)
REGISTER(0x07) REGISTER(0x08) REGISTER(0x09) REGISTER(0x0a) REGISTER(0x0b) REGISTER(0x0c) REGISTER(0x0d)
REGISTER(0x0e) REGISTER(0x0f) REGISTER(0x10) REGISTER(0x12) REGISTER(0x14) REGISTER(0x16) REGISTER(0x17)
REGISTER(0x18) REGISTER(0x1a) REGISTER(0x1c) REGISTER(0x1e)

void read_port(uint16_t port, void *bytes, uint16_t count) IN_ASSEMBLY;
void write_port(uint16_t port, const void *bytes, uint16_t count) IN_ASSEMBLY;

#define PHY_CONTROL 0
#define PHY_STATUS 1
#define PHY_NEGOTIATE 0x1000
#define PHY_NEGOTIATED 0x0020
uint16_t read_phy(uint8_t address);
void write_phy(uint8_t address, uint16_t value);

bool far_ne2000_answers(void) FAR;
void far_ne2000_start(void) FAR;
bool far_ne2000_has_link(void) FAR;
uint16_t far_rtl8019_receive(void) FAR;
uint16_t far_ax88796_receive(void) FAR;
void far_ne2000_send(uint16_t length) FAR;

bool far_lan91c113_answers(void) FAR;
void far_lan91c113_start(void) FAR;
bool far_lan91c113_has_link(void) FAR;
uint16_t far_lan91c113_receive(void) FAR;
void far_lan91c113_send(uint16_t length) FAR;

#endif
