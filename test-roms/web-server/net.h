/* The network stack. Every layer works in place on `frame`. */
#ifndef NET_H
#define NET_H

#include "nic.h"

/* Offsets in a frame. IP headers with options are dropped, so the layers above lie at fixed places. */
#define ETHERNET_TO 0
#define ETHERNET_FROM 6
#define ETHERNET_TYPE 12
#define IP 14
#define IP_LENGTH (IP + 2)
#define IP_ID (IP + 4)
#define IP_FRAGMENT (IP + 6)
#define IP_TTL (IP + 8)
#define IP_PROTOCOL (IP + 9)
#define IP_CHECKSUM (IP + 10)
#define IP_FROM (IP + 12)
#define IP_TO (IP + 16)
#define IP_HEADER_SIZE 20
#define PAYLOAD (IP + IP_HEADER_SIZE)
#define FROM_PORT PAYLOAD
#define TO_PORT (PAYLOAD + 2)

#define ICMP 1
#define TCP 6
#define UDP 17

/* Answers go back to the station that a frame came from, so there is no ARP cache and no routing. */
typedef struct {
  uint8_t mac[6], ip[4];
} Peer;

extern const Peer everyone;
/* Who sent the frame in hand, and whom far_ip_send sends to. */
extern Peer peer;
extern uint8_t ip_address[4];
extern bool has_address;

/* Big-endian fields of the frame. */
uint16_t get16(uint16_t at);
uint32_t get32(uint16_t at);
void put16(uint16_t at, uint16_t value);
void put32(uint16_t at, uint32_t value);
/* The Internet checksum of bytes of the frame, which is 0 if they hold a right one. */
uint16_t checksum(uint16_t at, uint16_t count, uint16_t sum);
/* That of a TCP or UDP payload, with its pseudo-header. */
uint16_t payload_checksum(uint16_t length);

/* Takes in one frame, if one waits, and runs the timers of TCP. */
void far_network_tick(void) FAR;
/* Sends the payload to `peer`. The protocol must be in its place. */
void far_ip_send(uint16_t length) FAR;
void far_announce_address(void) FAR;

void far_dhcp_task(void) FAR;
void far_dhcp_receive(uint16_t length) FAR;

#define SOCKETS 2
/* Each direction has a ring in xmem. */
#define RING_SIZE 2048

typedef enum { CLOSED, LISTENING, SYN_RECEIVED, CONNECTED } SocketState;

typedef struct {
  uint32_t physical;
  uint16_t start, count;
} Ring;

typedef struct {
  SocketState state;
  Peer peer;
  uint16_t port, peer_port;
  Ring received, unacknowledged;
  /* The next byte that the peer must send, and the first that it has not acknowledged. */
  uint32_t expected, oldest;
  /* Counted from `oldest`, with SYN and FIN: how much is in flight, and how much ever was. */
  uint16_t in_flight, ever_sent;
  uint16_t peer_window, peer_segment_size, offered_window;
  bool owes_ack, is_closing, is_fin_acknowledged, has_peer_closed;
  uint8_t retries;
  uint32_t deadline;
} Socket;

extern Socket sockets[SOCKETS];

/* Both return the count that there was room or data for. */
uint16_t ring_write(Ring *ring, const void *bytes, uint16_t count);
uint16_t ring_read(Ring *ring, void *bytes, uint16_t count);
void ring_peek(const Ring *ring, uint16_t offset, void *bytes, uint16_t count);
void ring_drop(Ring *ring, uint16_t count);
void listen(Socket *socket, uint16_t port);

void far_tcp_receive(uint16_t length) FAR;
void far_tcp_tick(Socket *socket) FAR;
void far_tcp_abort(Socket *socket) FAR;

#endif
