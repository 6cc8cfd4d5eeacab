/* Ethernet, ARP, IP and ping. */
#include <string.h>
#include "net.h"

#define TYPE_IP 0x0800
#define TYPE_ARP 0x0806

#define ARP 14
#define ARP_OPERATION (ARP + 6)
#define ARP_SENDER (ARP + 8)
#define ARP_TARGET (ARP + 18)
#define ARP_END (ARP + 28)
#define ARP_REQUEST 1
#define ARP_REPLY 2

#define VERSION_4_NO_OPTIONS 0x45
#define IS_FRAGMENT 0x3fff
#define ECHO_REPLY 0
#define ECHO_REQUEST 8
#define ICMP_CHECKSUM (PAYLOAD + 2)
#define UDP_CHECKSUM (PAYLOAD + 6)
#define TCP_CHECKSUM (PAYLOAD + 16)

static const uint8_t arp_for_ip[6] = {0, 1, 8, 0, 6, 4};
static uint16_t next_id;

static void send_frame(const uint8_t *to, uint16_t type, uint16_t length) {
  memcpy(frame + ETHERNET_TO, to, 6);
  memcpy(frame + ETHERNET_FROM, mac_address, 6);
  put16(ETHERNET_TYPE, type);
  nic_send(length);
}

/* The target must be in its place. */
static void send_arp(const uint8_t *to, uint8_t operation) {
  memcpy(frame + ARP, arp_for_ip, sizeof arp_for_ip);
  put16(ARP_OPERATION, operation);
  memcpy(frame + ARP_SENDER, mac_address, 6);
  memcpy(frame + ARP_SENDER + 6, ip_address, 4);
  send_frame(to, TYPE_ARP, ARP_END);
}

void far_announce_address(void) FAR {
  memset(frame + ARP_TARGET, 0, 6);
  memcpy(frame + ARP_TARGET + 6, ip_address, 4);
  send_arp(everyone.mac, ARP_REQUEST);
}

static bool is_ours(uint16_t at) {
  return has_address && !memcmp(frame + at, ip_address, 4);
}

static void receive_arp(void) {
  if (memcmp(frame + ARP, arp_for_ip, sizeof arp_for_ip) || get16(ARP_OPERATION) != ARP_REQUEST) return;
  if (!is_ours(ARP_TARGET + 6)) return;
  memcpy(frame + ARP_TARGET, frame + ARP_SENDER, sizeof(Peer));
  send_arp(frame + ARP_TARGET, ARP_REPLY);
}

void far_ip_send(uint16_t length) FAR {
  uint8_t protocol = frame[IP_PROTOCOL];
  put16(IP, VERSION_4_NO_OPTIONS << 8);
  put16(IP_LENGTH, IP_HEADER_SIZE + length);
  put16(IP_ID, next_id++);
  put16(IP_FRAGMENT, 0);
  frame[IP_TTL] = 64;
  put16(IP_CHECKSUM, 0);
  memcpy(frame + IP_FROM, ip_address, 4);
  memcpy(frame + IP_TO, peer.ip, 4);
  put16(IP_CHECKSUM, checksum(IP, IP_HEADER_SIZE, 0));

  uint16_t at = protocol == TCP ? TCP_CHECKSUM : protocol == UDP ? UDP_CHECKSUM : ICMP_CHECKSUM;
  put16(at, 0);
  put16(at, protocol == ICMP ? checksum(PAYLOAD, length, 0) : payload_checksum(length));
  send_frame(peer.mac, TYPE_IP, PAYLOAD + length);
}

static void receive_ip(uint16_t frame_length) {
  uint16_t length = get16(IP_LENGTH) - IP_HEADER_SIZE;
  if (frame[IP] != VERSION_4_NO_OPTIONS || length < 8 || length > frame_length - PAYLOAD) return;
  if (get16(IP_FRAGMENT) & IS_FRAGMENT || checksum(IP, IP_HEADER_SIZE, 0)) return;
  memcpy(peer.mac, frame + ETHERNET_FROM, 6);
  memcpy(peer.ip, frame + IP_FROM, 4);

  uint8_t protocol = frame[IP_PROTOCOL];
  if (protocol == UDP) {
    if (!get16(UDP_CHECKSUM) || !payload_checksum(length)) far_dhcp_receive(length);
  } else if (!is_ours(IP_TO)) return;
  else if (protocol == TCP) {
    if (!payload_checksum(length)) far_tcp_receive(length);
  } else if (protocol == ICMP && frame[PAYLOAD] == ECHO_REQUEST && !checksum(PAYLOAD, length, 0)) {
    frame[PAYLOAD] = ECHO_REPLY;
    far_ip_send(length);
  }
}

void far_network_tick(void) FAR {
  uint16_t length = nic_receive();
  if (length >= SHORTEST_FRAME) {
    uint16_t type = get16(ETHERNET_TYPE);
    if (type == TYPE_ARP) receive_arp();
    else if (type == TYPE_IP) receive_ip(length);
  }
  for (Socket *socket = sockets; socket != sockets + SOCKETS; socket++) {
    if (socket->state >= SYN_RECEIVED) far_tcp_tick(socket);
  }
}
