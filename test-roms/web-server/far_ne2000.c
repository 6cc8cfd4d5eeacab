/* The RTL8019AS and the AX88796, which share the NE2000's registers but are read in different ways. */
#include "nic.h"

__sfr __at(0x60) PDDR;
__sfr __at(0x6b) PDB3R;

#define CR 0x00
#define PSTART 0x01
#define PSTOP 0x02
#define BNRY 0x03
#define TPSR 0x04
#define TBCR0 0x05
#define TBCR1 0x06
#define ISR 0x07
#define RSAR0 0x08
#define RSAR1 0x09
#define RBCR0 0x0a
#define RBCR1 0x0b
#define RCR 0x0c
#define TCR 0x0d
#define DCR 0x0e
#define IMR 0x0f
#define DATA_PORT 0x10
/* Page 1 */
#define PAR0 0x01
#define CURR 0x07
#define MAR0 0x08
/* The Realtek's: its ID on page 0, the rest on page 3. */
#define ID0 0x0a
#define ID1 0x0b
#define CR9346 0x01
#define CONFIG0 0x03
#define CONFIG2 0x05
#define CONFIG3 0x06
/* The ASIX's, on every page. */
#define GPIO 0x17

#define CR_STOP 0x01
#define CR_START 0x02
#define CR_TRANSMIT 0x04
#define CR_READ 0x08
#define CR_WRITE 0x10
#define CR_SEND_PACKET 0x18
#define CR_NO_DMA 0x20
#define CR_PAGE(page) ((uint8_t)((page) << 6 | CR_NO_DMA))
#define CR_RUN (CR_NO_DMA | CR_START)
#define ISR_OVERFLOW 0x10
#define ISR_DMA_DONE 0x40
#define RCR_BROADCAST 0x04
#define RCR_MONITOR 0x20
#define TCR_LOOPBACK 0x02
#define TCR_FULL_DUPLEX 0x80
#define RSR_GROUP 0x20
#define RSR_INTACT 0x01
#define CONFIG0_NO_LINK 0x04
#define GPIO_LINK 0x01
#define GPIO_FULL_DUPLEX 0x02
#define GPIO_INTERNAL_PHY 0x10

#define SEND_PAGE 0x40
#define RING_START 0x46
#define RING_END (IS_REALTEK ? 0x60 : 0x80)
#define IS_REALTEK (wiring->chip == RTL8019AS)

#define EEPROM_CLOCK 0x02
#define EEPROM_WORDS 3
#define EEPROM_COMMAND_BITS 9
#define EEPROM_WORD 0x3030

static struct {
  uint8_t status, next_page;
  uint16_t length;
} header;
static uint8_t duplex;

bool far_ne2000_answers(void) FAR {
  OUT(CR, CR_NO_DMA | CR_STOP);
  if (IN(CR) != (CR_NO_DMA | CR_STOP)) return false;
  bool is_realtek = IN(ID0) == 'P' && IN(ID1) == 'p';
  return is_realtek == IS_REALTEK;
}

/* The chip reads three words, most significant bit first. A chip that stops clocking meets the watchdog. */
static void play_eeprom(void) {
  __asm__("ipset3");
  OUT(CR9346, 0x40);
  for (uint8_t word = EEPROM_WORDS; word; word--) {
    uint16_t bits = EEPROM_WORD;
    for (uint8_t pulse = EEPROM_COMMAND_BITS + 16; pulse; pulse--) {
      while (!(PDDR & EEPROM_CLOCK)) {}
      if (pulse <= 16) {
        PDB3R = bits & 0x8000 ? 0xff : 0;
        bits <<= 1;
      }
      while (PDDR & EEPROM_CLOCK) {}
    }
  }
  __asm__("ipres");
}

static void configure_realtek(void) {
  OUT(CR, CR_PAGE(3));
  if (wiring->plays_eeprom) play_eeprom();
  wait_ticks(3);
  OUT(CR9346, 0xc0);
  OUT(CONFIG3, 0x30);
  OUT(CONFIG2, 0);
  OUT(CR9346, 0);
}

static void set_remote(uint8_t page, uint16_t count) {
  OUT(RSAR0, 0);
  OUT(RSAR1, page);
  OUT(RBCR0, count);
  OUT(RBCR1, count >> 8);
}

/* Also the way out of an overflow or a damaged ring. */
static void empty_ring(void) {
  OUT(CR, CR_NO_DMA | CR_STOP);
  wait_ticks(3);
  set_remote(SEND_PAGE, 0);
  OUT(TCR, TCR_LOOPBACK);
  OUT(BNRY, RING_START);
  OUT(CR, CR_PAGE(1) | CR_STOP);
  OUT(CURR, IS_REALTEK ? RING_START : RING_START + 1);
  OUT(CR, CR_RUN);
  OUT(ISR, 0xff);
  OUT(TCR, duplex);
}

void far_ne2000_start(void) FAR {
  static const uint8_t no_groups = 0;
  if (IS_REALTEK) configure_realtek();
  else if (wiring->chip == AX88796) OUT(GPIO, GPIO_INTERNAL_PHY);
  OUT(CR, CR_PAGE(1) | CR_STOP);
  for (uint8_t at = 0; at < 6; at++) write_port(nic_write_base + PAR0 + at, mac_address + at, 1);
  for (uint8_t at = 0; at < 8; at++) write_port(nic_write_base + MAR0 + at, &no_groups, 1);
  OUT(CR, CR_NO_DMA | CR_STOP);
  OUT(DCR, IS_REALTEK ? 0x58 : 0x48);
  OUT(IMR, 0);
  OUT(RCR, RCR_MONITOR);
  OUT(PSTART, RING_START);
  OUT(PSTOP, RING_END);
  empty_ring();
  OUT(RCR, RCR_BROADCAST);
}

bool far_ne2000_has_link(void) FAR {
  bool has_link;
  if (IS_REALTEK) {
    OUT(CR, CR_PAGE(3));
    has_link = !(IN(CONFIG0) & CONFIG0_NO_LINK);
    OUT(CR, CR_PAGE(0));
  } else {
    uint8_t pins = IN(GPIO);
    has_link = pins & GPIO_LINK && read_phy(PHY_STATUS) & PHY_NEGOTIATED;
    duplex = pins & GPIO_FULL_DUPLEX ? TCR_FULL_DUPLEX : 0;
    OUT(TCR, duplex);
  }
  return has_link;
}

static uint8_t current_page(void) {
  OUT(CR, CR_PAGE(1) | CR_START);
  uint8_t page = IN(CURR);
  OUT(CR, CR_RUN);
  return page;
}

/* Reads a frame from the remote DMA under way. Returns its length, or 0 if the ring had to be given up. */
static uint16_t read_frame(void) {
  read_port(nic_read_base + DATA_PORT, &header, sizeof header);
  bool is_sound = (header.status & ~RSR_GROUP) == RSR_INTACT && header.next_page >= RING_START &&
                  header.next_page < RING_END && header.length >= SHORTEST_FRAME + CRC_SIZE &&
                  header.length <= LONGEST_FRAME + CRC_SIZE;
  if (!is_sound) {
    empty_ring();
    return 0;
  }
  read_port(nic_read_base + DATA_PORT, frame, header.length);
  return header.length - CRC_SIZE;
}

/* "Send packet" reads the frame at BNRY, and moves BNRY on by itself. */
uint16_t far_rtl8019_receive(void) FAR {
  uint16_t length = 0;
  OUT(CR, CR_PAGE(0));
  if (IN(ISR) & ISR_OVERFLOW) empty_ring();
  else if (current_page() != IN(BNRY)) {
    OUT(RBCR1, 0x0f);
    OUT(CR, CR_SEND_PACKET | CR_START);
    length = read_frame();
  }
  return length;
}

/* BNRY stays a page behind the next frame. */
uint16_t far_ax88796_receive(void) FAR {
  uint8_t current = current_page();
  if (IN(ISR) & ISR_OVERFLOW) {
    empty_ring();
    return 0;
  }
  uint8_t page = IN(BNRY) + 1;
  if (page == RING_END) page = RING_START;
  if (page == current) return 0;
  set_remote(page, 0xffff);
  OUT(CR, CR_READ | CR_START);
  uint16_t length = read_frame();
  OUT(CR, CR_RUN);
  if (length) OUT(BNRY, (header.next_page == RING_START ? RING_END : header.next_page) - 1);
  return length;
}

void far_ne2000_send(uint16_t length) FAR {
  uint16_t start = ticks;
  while (IN(CR) & CR_TRANSMIT) {
    if (ticks - start > 5) return;
  }
  OUT(ISR, ISR_DMA_DONE);
  set_remote(SEND_PAGE, length);
  OUT(CR, CR_WRITE | CR_START);
  write_port(nic_write_base + DATA_PORT, frame, length);
  while (!(IN(ISR) & ISR_DMA_DONE)) {}
  OUT(TPSR, SEND_PAGE);
  OUT(TBCR0, length);
  OUT(TBCR1, length >> 8);
  OUT(CR, CR_RUN | CR_TRANSMIT);
}
