/* What all layers of the stack share, and so lies in the root segment. */
#include <string.h>
#include "net.h"

#define FIRST_RING 0x90000

const Peer everyone = {{0xff, 0xff, 0xff, 0xff, 0xff, 0xff}, {0xff, 0xff, 0xff, 0xff}};
Peer peer;
uint8_t ip_address[4];
bool has_address;
Socket sockets[SOCKETS];

uint16_t get16(uint16_t at) {
  return frame[at] << 8 | frame[at + 1];
}

uint32_t get32(uint16_t at) {
  return (uint32_t)get16(at) << 16 | get16(at + 2);
}

void put16(uint16_t at, uint16_t value) {
  frame[at] = value >> 8;
  frame[at + 1] = value;
}

void put32(uint16_t at, uint32_t value) {
  put16(at, value >> 16);
  put16(at + 2, value);
}

static uint16_t add_words(const uint8_t *bytes, uint16_t words, uint16_t sum) IN_ASSEMBLY __naked {
  (void)bytes, (void)words, (void)sum;
  __asm
    ld iy, 2 (sp)
    ld hl, 4 (sp)
    ld b, h
    ld c, l
    ld hl, 6 (sp)
  1$:
    ld a, b
    or a, c
    ret z
    dec bc
    ld d, 0 (iy)
    ld e, 1 (iy)
    inc iy
    inc iy
    add hl, de
    jr nc, 1$
    inc hl
    jr 1$
  __endasm;
}

uint16_t checksum(uint16_t at, uint16_t count, uint16_t sum) {
  if (count & 1) frame[at + count] = 0;
  return ~add_words(frame + at, (count + 1) / 2, sum);
}

uint16_t payload_checksum(uint16_t length) {
  return checksum(IP_FROM, 8 + length, frame[IP_PROTOCOL] + length);
}

/* How much of `count` lies before the ring's end. */
static uint16_t first_part(uint16_t at, uint16_t count) {
  return count < RING_SIZE - at ? count : RING_SIZE - at;
}

uint16_t ring_write(Ring *ring, const void *bytes, uint16_t count) {
  count = first_part(ring->count, count);
  uint16_t at = (ring->start + ring->count) % RING_SIZE;
  uint16_t first = first_part(at, count);
  to_xmem(bytes, ring->physical + at, first);
  to_xmem((const uint8_t *)bytes + first, ring->physical, count - first);
  ring->count += count;
  return count;
}

void ring_peek(const Ring *ring, uint16_t offset, void *bytes, uint16_t count) {
  uint16_t at = (ring->start + offset) % RING_SIZE;
  uint16_t first = first_part(at, count);
  from_xmem(bytes, ring->physical + at, first);
  from_xmem((uint8_t *)bytes + first, ring->physical, count - first);
}

void ring_drop(Ring *ring, uint16_t count) {
  ring->start = (ring->start + count) % RING_SIZE;
  ring->count -= count;
}

uint16_t ring_read(Ring *ring, void *bytes, uint16_t count) {
  if (count > ring->count) count = ring->count;
  ring_peek(ring, 0, bytes, count);
  ring_drop(ring, count);
  return count;
}

void listen(Socket *socket, uint16_t port) {
  memset(socket, 0, sizeof *socket);
  socket->received.physical = FIRST_RING + (socket == sockets ? 0 : 2 * RING_SIZE);
  socket->unacknowledged.physical = socket->received.physical + RING_SIZE;
  socket->port = port;
  socket->state = LISTENING;
}
