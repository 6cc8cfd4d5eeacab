/* A web server that works as one written in Dynamic C does: one loop that never rests, and tasks that take turns. */
#include <string.h>
#include "http.h"
#include "text.h"

#define LINK_CHECK_MS 100
#define BLINK_MS 500
/* In sixteenths of a second. */
#define WATCHDOG_CREDIT 16

volatile uint16_t ticks;
volatile uint32_t milliseconds, seconds;
volatile uint8_t watchdog_credit;

static Server servers[SOCKETS];
static Task link_task, address_task, blink_task;
static bool has_link;

void wait_ticks(uint16_t count) {
  uint16_t start = ticks;
  while (ticks - start < count) {}
}

uint32_t in_milliseconds(uint16_t delay) {
  return read_timer(&milliseconds) + delay;
}

bool has_passed(const uint32_t *deadline) {
  return (int32_t)(read_timer(&milliseconds) - *deadline) >= 0;
}

static void print(const char *line) {
  add_text(line);
  print_text();
}

static void watch_link(Task *task) {
  TASK(task) {
    if (nic_has_link() != has_link) {
      has_link = !has_link;
      print(has_link ? "Link up\r\n" : "Link down\r\n");
    }
    SET_DEADLINE(task, LINK_CHECK_MS);
    WAIT_FOR(task, IS_LATE(task));
  }
  RESTART(task);
}

static void tell_address(Task *task) {
  TASK(task) {
    WAIT_FOR(task, has_link && has_address);
    far_announce_address();
    add_text("Serving http://");
    add_ip_address();
    print("/\r\n");
    WAIT_FOR(task, !has_link || !has_address);
  }
  RESTART(task);
}

static void blink(Task *task) {
  TASK(task) {
    set_led(DS2, !is_led_lit(DS2));
    SET_DEADLINE(task, BLINK_MS);
    WAIT_FOR(task, IS_LATE(task));
  }
  RESTART(task);
}

static void start_network(void) {
  nic_start();
  add_text(nic_name());
  add_text(" at ");
  add_mac_address();
  print("\r\n");
#ifdef FIXED_ADDRESS
  static const uint8_t fixed_address[4] = {FIXED_ADDRESS};
  memcpy(ip_address, fixed_address, sizeof ip_address);
  has_address = true;
#endif
  for (uint8_t index = 0; index < SOCKETS; index++) servers[index].socket = sockets + index;
}

static void run_network(void) {
  watch_link(&link_task);
#ifndef FIXED_ADDRESS
  if (has_link) far_dhcp_task();
#endif
  tell_address(&address_task);
  for (Server *server = servers; server != servers + SOCKETS; server++) {
    far_http_task(server);
    far_network_tick();
  }
}

void main(void) {
  watchdog_credit = WATCHDOG_CREDIT;
  start_board();
  bool has_controller = wiring->chip != NO_CHIP;
  if (has_controller) start_network();
  else print("This board has no Ethernet controller\r\n");
  for (;;) {
    watchdog_credit = WATCHDOG_CREDIT;
    passes++;
    if (has_controller) run_network();
    blink(&blink_task);
  }
}
