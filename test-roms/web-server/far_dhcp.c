/* Gets an address by DHCP, and asks for it again when half of the lease is over. */
#include <string.h>
#include "net.h"

#define SERVER_PORT 67
#define CLIENT_PORT 68
#define UDP_LENGTH (PAYLOAD + 4)
#define BOOTP (PAYLOAD + 8)
#define TRANSACTION (BOOTP + 4)
#define FLAGS (BOOTP + 10)
#define CLIENT_ADDRESS (BOOTP + 12)
#define YOUR_ADDRESS (BOOTP + 16)
#define CLIENT_MAC (BOOTP + 28)
#define COOKIE (BOOTP + 236)
#define OPTIONS (BOOTP + 240)
#define MESSAGE_SIZE 300

#define REQUEST_ON_ETHERNET 0x01010600
#define BOOTP_REPLY 2
#define ANSWER_BY_BROADCAST 0x8000
#define MAGIC_COOKIE 0x63825363

enum { PAD = 0, REQUESTED_ADDRESS = 50, LEASE_TIME = 51, MESSAGE_TYPE = 53, SERVER_ID = 54, END = 255 };
enum { DISCOVER = 1, OFFER, REQUEST, ACK = 5, NAK };

#define PATIENCE_MS 1000

static Task task;
static uint32_t transaction, renewal, expiry;
static uint8_t offered[4], server[4];
/* The type of the last answer. */
static uint8_t answer;

static uint16_t put_option(uint16_t at, uint8_t code, const uint8_t *value, uint8_t size) {
  frame[at] = code;
  frame[at + 1] = size;
  memcpy(frame + at + 2, value, size);
  return at + 2 + size;
}

static void send(uint8_t type) {
  memset(frame + BOOTP, 0, MESSAGE_SIZE);
  put32(BOOTP, REQUEST_ON_ETHERNET);
  put32(TRANSACTION, transaction);
  if (!has_address) put16(FLAGS, ANSWER_BY_BROADCAST);
  memcpy(frame + CLIENT_ADDRESS, ip_address, 4);
  memcpy(frame + CLIENT_MAC, mac_address, 6);
  put32(COOKIE, MAGIC_COOKIE);
  uint16_t at = put_option(OPTIONS, MESSAGE_TYPE, &type, 1);
  if (type == REQUEST && !has_address) {
    at = put_option(at, REQUESTED_ADDRESS, offered, 4);
    at = put_option(at, SERVER_ID, server, 4);
  }
  frame[at] = END;

  put16(FROM_PORT, CLIENT_PORT);
  put16(TO_PORT, SERVER_PORT);
  put16(UDP_LENGTH, 8 + MESSAGE_SIZE);
  frame[IP_PROTOCOL] = UDP;
  memcpy(&peer, &everyone, sizeof peer);
  far_ip_send(8 + MESSAGE_SIZE);
  answer = 0;
  SET_DEADLINE(&task, PATIENCE_MS);
}

/* Where the option's value is, or 0. */
static uint16_t find_option(uint8_t code, uint16_t end) {
  uint16_t at = OPTIONS;
  while (at + 2 < end && frame[at] != END) {
    if (frame[at] == code) return at + 2;
    at += frame[at] == PAD ? 1 : 2 + frame[at + 1];
  }
  return 0;
}

static void take_lease(uint16_t at) {
  uint32_t now = read_timer(&seconds);
  uint32_t lease = at ? get32(at) : 0xffffffff;
  if (lease > 0x7fffffff) lease = 0x7fffffff;
  renewal = now + lease / 2;
  expiry = now + lease;
}

void far_dhcp_receive(uint16_t length) FAR {
  uint16_t end = PAYLOAD + length;
  if (get16(TO_PORT) != CLIENT_PORT || end <= OPTIONS || frame[BOOTP] != BOOTP_REPLY) return;
  if (!transaction || get32(TRANSACTION) != transaction || memcmp(frame + CLIENT_MAC, mac_address, 6)) return;
  uint16_t type = find_option(MESSAGE_TYPE, end);
  if (!type) return;
  answer = frame[type];
  memcpy(offered, frame + YOUR_ADDRESS, 4);
  if (answer == OFFER) memcpy(server, frame + find_option(SERVER_ID, end), 4);
  if (answer == ACK) take_lease(find_option(LEASE_TIME, end));
}

void far_dhcp_task(void) FAR {
  TASK(&task) {
    has_address = false;
    memset(ip_address, 0, 4);
    memcpy(&transaction, mac_address + 2, 4);
    transaction += read_timer(&milliseconds);
    do {
      send(DISCOVER);
      WAIT_FOR(&task, answer == OFFER || IS_LATE(&task));
    } while (answer != OFFER);
    do {
      send(REQUEST);
      WAIT_FOR(&task, answer >= ACK || IS_LATE(&task));
      if (answer == ACK) {
        memcpy(ip_address, offered, 4);
        has_address = true;
        WAIT_FOR(&task, read_timer(&seconds) > renewal);
      }
    } while (has_address && answer != NAK && read_timer(&seconds) < expiry);
  }
  RESTART(&task);
}
