/* The LAN91C113. A4 is a byte enable, so the even offsets are at 0x10 and above. */
#include "nic.h"

#define BANK 0x1e
#define SIGNATURE 0x0f
/* Bank 0 */
#define TCR_LOW 0x10
#define RCR_LOW 0x14
#define RCR_HIGH 0x05
#define RPCR_LOW 0x1a
#define RPCR_HIGH 0x0b
/* Bank 1 */
#define ADDRESS 0x04
/* Bank 2 */
#define MMU 0x10
#define PACKET_NUMBER 0x12
#define ALLOCATED 0x03
#define POINTER_LOW 0x16
#define POINTER_HIGH 0x07
#define DATA_PORT 0x18
#define INTERRUPTS 0x1c
#define MASK 0x0d

#define TCR_ENABLE 0x01
#define RCR_ENABLE 0x01
#define RCR_RESET 0x80
#define RPCR_NEGOTIATE 0x08
#define MMU_BUSY 0x01
#define MMU_ALLOCATE 0x20
#define MMU_RESET 0x40
#define MMU_RELEASE_RECEIVED 0x80
#define MMU_SEND 0xc0
#define POINTER_TO_SEND 0x40
#define POINTER_TO_RECEIVE 0xe0
#define RECEIVED 0x01
#define SENT 0x02
#define ALLOCATION_DONE 0x08
#define OVERRUN 0x10
#define STATUS_ERRORS 0xac00
#define STATUS_ODD 0x1000
#define CONTROL_ODD 0x20
/* The status word, the count and the last word. */
#define PACKET_OVERHEAD 6

static struct {
  uint16_t status, count;
} header;
/* One packet is kept for sending, so that received frames cannot take all four. */
static uint8_t send_packet;
static bool is_sending;

bool far_lan91c113_answers(void) FAR {
  return IN(SIGNATURE) == 0x33;
}

static void command_mmu(uint8_t command) {
  OUT(MMU, command);
  while (IN(MMU) & MMU_BUSY) {}
}

static void point_at_start(uint8_t mode) {
  OUT(POINTER_LOW, 0);
  OUT(POINTER_HIGH, mode);
}

void far_lan91c113_start(void) FAR {
  OUT(BANK, 0);
  OUT(RCR_HIGH, RCR_RESET);
  wait_ticks(50);
  OUT(RCR_HIGH, 0);
  OUT(BANK, 1);
  for (uint8_t at = 0; at < 6; at++) {
    write_port(nic_write_base + (at & 1 ? 0 : 0x10) + ADDRESS + at, mac_address + at, 1);
  }
  OUT(BANK, 2);
  OUT(MASK, 0);
  command_mmu(MMU_RESET);
  command_mmu(MMU_ALLOCATE);
  while (!(IN(INTERRUPTS) & ALLOCATION_DONE)) {}
  send_packet = IN(ALLOCATED);
  OUT(BANK, 0);
  OUT(RCR_LOW, 0);
  OUT(RCR_HIGH, RCR_ENABLE);
  OUT(TCR_LOW, TCR_ENABLE);
  OUT(RPCR_LOW, 0x80);
  OUT(RPCR_HIGH, RPCR_NEGOTIATE);
  OUT(BANK, 3);
  write_phy(PHY_CONTROL, PHY_NEGOTIATE);
}

bool far_lan91c113_has_link(void) FAR {
  OUT(BANK, 3);
  return read_phy(PHY_STATUS) & PHY_NEGOTIATED;
}

uint16_t far_lan91c113_receive(void) FAR {
  OUT(BANK, 2);
  if (!(IN(INTERRUPTS) & RECEIVED)) return 0;
  point_at_start(POINTER_TO_RECEIVE);
  read_port(nic_read_base + DATA_PORT, &header, sizeof header);
  uint16_t length = (header.count & 0x7fe) - PACKET_OVERHEAD - CRC_SIZE;
  if (header.status & STATUS_ODD) length++;
  if (header.status & STATUS_ERRORS || length > LONGEST_FRAME) length = 0;
  read_port(nic_read_base + DATA_PORT, frame, length);
  OUT(INTERRUPTS, OVERRUN);
  command_mmu(MMU_RELEASE_RECEIVED);
  return length;
}

void far_lan91c113_send(uint16_t length) FAR {
  uint16_t start = ticks;
  /* A failed transmission turns the transmitter off. */
  OUT(BANK, 0);
  OUT(TCR_LOW, TCR_ENABLE);
  OUT(BANK, 2);
  while (is_sending && !(IN(INTERRUPTS) & SENT)) {
    if (ticks - start > 5) return;
  }
  if (is_sending) OUT(INTERRUPTS, SENT);
  OUT(PACKET_NUMBER, send_packet);
  point_at_start(POINTER_TO_SEND);
  header.status = 0;
  header.count = (length & ~1) + PACKET_OVERHEAD;
  write_port(nic_write_base + DATA_PORT, &header, sizeof header);
  write_port(nic_write_base + DATA_PORT, frame, length | 1);
  OUT(DATA_PORT, length & 1 ? CONTROL_ODD : 0);
  command_mmu(MMU_SEND);
  is_sending = true;
}
