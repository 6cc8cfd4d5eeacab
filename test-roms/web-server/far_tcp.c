/*
 * The passive side of TCP. Segments out of order are dropped, a time-out sends all again from the oldest byte, and
 * there is no TIME-WAIT. While both sockets are taken a SYN gets no answer, so the client tries again.
 */
#include <string.h>
#include "net.h"

#define SEQUENCE (PAYLOAD + 4)
#define ACKNOWLEDGED (PAYLOAD + 8)
#define HEADER_WORDS (PAYLOAD + 12)
#define FLAGS (PAYLOAD + 13)
#define WINDOW (PAYLOAD + 14)
#define URGENT (PAYLOAD + 18)
#define HEADER_SIZE 20
#define DATA (PAYLOAD + HEADER_SIZE)

#define FIN 0x01
#define SYN 0x02
#define RST 0x04
#define PSH 0x08
#define ACK 0x10

#define SEGMENT_SIZE_OPTION 0x0204
#define DEFAULT_SEGMENT_SIZE 536
#define LARGEST_SEGMENT 1024
#define FIRST_TIMEOUT_MS 250
#define MOST_RETRIES 6

/* The ports and both numbers must be in their places. */
static void send_segment(uint8_t flags, uint16_t window, uint16_t size) {
  frame[HEADER_WORDS] = HEADER_SIZE << 2;
  if (flags & SYN) {
    frame[HEADER_WORDS] = (HEADER_SIZE + 4) << 2;
    put16(DATA, SEGMENT_SIZE_OPTION);
    put16(DATA + 2, LARGEST_SEGMENT);
    size = 4;
  }
  frame[FLAGS] = flags;
  put16(WINDOW, window);
  put16(URGENT, 0);
  frame[IP_PROTOCOL] = TCP;
  far_ip_send(HEADER_SIZE + size);
}

static void send(Socket *socket, uint8_t flags, uint16_t size) {
  memcpy(&peer, &socket->peer, sizeof peer);
  put16(FROM_PORT, socket->port);
  put16(TO_PORT, socket->peer_port);
  put32(SEQUENCE, socket->oldest + socket->in_flight);
  put32(ACKNOWLEDGED, socket->expected);
  ring_peek(&socket->unacknowledged, socket->in_flight, frame + DATA, size);
  socket->offered_window = RING_SIZE - socket->received.count;
  socket->owes_ack = false;
  send_segment(flags | ACK, socket->offered_window, size);
  socket->in_flight += size + (flags & (SYN | FIN) ? 1 : 0);
  if (socket->in_flight > socket->ever_sent) socket->ever_sent = socket->in_flight;
}

/* Answers the segment in hand, which belongs to no connection. */
static void refuse(uint16_t size) {
  uint8_t flags = frame[FLAGS];
  uint16_t port = get16(TO_PORT);
  uint32_t next = get32(SEQUENCE) + size + (flags & (SYN | FIN) ? 1 : 0);
  put16(TO_PORT, get16(FROM_PORT));
  put16(FROM_PORT, port);
  put32(SEQUENCE, flags & ACK ? get32(ACKNOWLEDGED) : 0);
  put32(ACKNOWLEDGED, next);
  send_segment(RST | ACK, 0, 0);
}

static void restart_timer(Socket *socket) {
  socket->deadline = in_milliseconds(FIRST_TIMEOUT_MS << socket->retries);
}

static void accept(Socket *socket, uint8_t header_size) {
  uint16_t size = header_size > HEADER_SIZE && get16(DATA) == SEGMENT_SIZE_OPTION ? get16(DATA + 2) : 0;
  socket->peer_segment_size = !size ? DEFAULT_SEGMENT_SIZE : size < LARGEST_SEGMENT ? size : LARGEST_SEGMENT;
  memcpy(&socket->peer, &peer, sizeof peer);
  socket->peer_port = get16(FROM_PORT);
  socket->expected = get32(SEQUENCE) + 1;
  socket->oldest = read_timer(&milliseconds) << 8;
  socket->state = SYN_RECEIVED;
  restart_timer(socket);
}

static void take_acknowledgement(Socket *socket) {
  uint32_t distance = get32(ACKNOWLEDGED) - socket->oldest;
  if (distance > socket->ever_sent) return;
  uint16_t count = distance;
  socket->peer_window = get16(WINDOW);
  /* A peer that answers is alive, even if its window stays shut. */
  if (count || !socket->peer_window) socket->retries = 0;
  if (!count) return;
  restart_timer(socket);
  socket->oldest += count;
  socket->ever_sent -= count;
  socket->in_flight = socket->in_flight > count ? socket->in_flight - count : 0;
  if (socket->state == SYN_RECEIVED) {
    socket->state = CONNECTED;
    return;
  }
  if (count > socket->unacknowledged.count) {
    socket->is_fin_acknowledged = true;
    count--;
  }
  ring_drop(&socket->unacknowledged, count);
}

static void take_data(Socket *socket, uint16_t at, uint16_t size) {
  uint32_t seen = socket->expected - get32(SEQUENCE);
  bool has_fin = frame[FLAGS] & FIN;
  if (size || has_fin || seen) socket->owes_ack = true;
  if (seen > size || socket->has_peer_closed) return;
  size -= (uint16_t)seen;
  uint16_t taken = ring_write(&socket->received, frame + at + (uint16_t)seen, size);
  socket->has_peer_closed = has_fin && taken == size;
  socket->expected += taken + socket->has_peer_closed;
}

void far_tcp_receive(uint16_t length) FAR {
  uint8_t header_size = frame[HEADER_WORDS] >> 4 << 2;
  uint8_t flags = frame[FLAGS];
  if (header_size < HEADER_SIZE || header_size > length) return;
  Socket *listener = NULL;
  bool is_served = false;
  for (Socket *socket = sockets; socket != sockets + SOCKETS; socket++) {
    if (socket->port != get16(TO_PORT)) continue;
    is_served = true;
    if (socket->state == LISTENING) listener = socket;
    if (socket->state < SYN_RECEIVED || socket->peer_port != get16(FROM_PORT)) continue;
    if (memcmp(socket->peer.ip, peer.ip, 4)) continue;
    if (flags & RST) {
      if (get32(SEQUENCE) - socket->expected <= RING_SIZE) socket->state = CLOSED;
    } else if (flags & ACK) {
      take_acknowledgement(socket);
      if (socket->state == CONNECTED) take_data(socket, PAYLOAD + header_size, length - header_size);
    }
    return;
  }
  if (flags & RST) return;
  if (!is_served || (flags & (SYN | ACK)) != SYN) refuse(length - header_size);
  else if (listener) accept(listener, header_size);
}

void far_tcp_abort(Socket *socket) FAR {
  socket->in_flight = socket->ever_sent;
  send(socket, RST, 0);
  socket->state = CLOSED;
}

/* A probe sends one byte into a window that is shut. */
static void send_next(Socket *socket, bool is_probe) {
  uint16_t queued = socket->unacknowledged.count;
  if (socket->in_flight > queued || socket->is_fin_acknowledged) return;
  uint16_t window = socket->peer_window ? socket->peer_window : is_probe;
  uint16_t unsent = queued - socket->in_flight;
  uint16_t size = window > socket->in_flight ? window - socket->in_flight : 0;
  if (size > unsent) size = unsent;
  if (size > socket->peer_segment_size) size = socket->peer_segment_size;
  bool is_last = socket->is_closing && size == unsent;
  /* Nagle's rule: only one short segment is in flight at a time. */
  if (!is_last && (!size || socket->in_flight && size < socket->peer_segment_size)) return;
  if (!socket->in_flight) restart_timer(socket);
  send(socket, is_last ? FIN | PSH : PSH, size);
}

void far_tcp_tick(Socket *socket) FAR {
  bool is_late = (socket->ever_sent || socket->unacknowledged.count) && has_passed(&socket->deadline);
  if (is_late) {
    if (socket->retries++ == MOST_RETRIES) {
      far_tcp_abort(socket);
      return;
    }
    socket->in_flight = 0;
    restart_timer(socket);
  }
  if (socket->state == SYN_RECEIVED) {
    if (!socket->in_flight) send(socket, SYN, 0);
    return;
  }
  send_next(socket, is_late);
  bool has_window_opened = RING_SIZE - socket->received.count >= socket->offered_window + LARGEST_SEGMENT;
  if (socket->owes_ack || has_window_opened) send(socket, 0, 0);
  if (socket->is_fin_acknowledged && socket->has_peer_closed) socket->state = CLOSED;
}
