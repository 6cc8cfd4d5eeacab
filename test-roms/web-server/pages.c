/* The site. The home page needs no script and no other file, so that it shows in a sandboxed frame. */
#include <string.h>
#include "http.h"
#include "text.h"

static const char home[] =
    "<!doctype html>\n"
    "<html lang=\"en\">\n"
    "<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width\">\n"
    "<link rel=\"icon\" href=\"data:,\">\n"
    "<title>Rabbit 3000 web server</title>\n"
    "<style>\n"
    "body { font: 16px/1.5 system-ui, sans-serif; max-width: 34em; margin: 2em auto; padding: 0 1em; }\n"
    "th { text-align: left; padding-right: 1.5em; font-weight: normal; }\n"
    "</style>\n"
    "<h1>Hello from a Rabbit 3000</h1>\n"
    "<p>This page lies in the module's flash. An 8-bit CPU copied it, a byte at a time, into its Ethernet\n"
    "controller, which it polls between the turns of its other tasks.</p>\n"
    "<table>\n"
    "<tr><th><a href=\"/status\">/status</a><td>The board's addresses, switch, timers and counts\n"
    "<tr><th><a href=\"/led/on\">/led/on</a>, <a href=\"/led/off\">/led/off</a><td>Switch the LED DS1\n"
    "<tr><th><a href=\"/squares/100\">/squares/100</a><td>As many squares as you ask for, up to 65,535\n"
    "<tr><th>/sum<td>The size and the sum of the bytes that you post\n"
    "</table>\n"
    "</html>\n";

uint32_t requests, passes;

uint32_t parse_number(const char *digits) {
  uint32_t number = 0;
  while (*digits == ' ') digits++;
  while (*digits >= '0' && *digits <= '9') number = number * 10 + (*digits++ - '0');
  return number;
}

void choose_page(Server *server, const char *path) {
  bool is_on = !strcmp(path, "/led/on");
  if (is_on || !strcmp(path, "/led/off")) {
    set_led(DS1, is_on);
    server->page = STATUS;
  } else if (!strcmp(path, "/")) server->page = HOME;
  else if (!strcmp(path, "/status")) server->page = STATUS;
  else if (!strcmp(path, "/sum")) server->page = SUM;
  else if (!strncmp(path, "/squares/", 9)) {
    server->page = SQUARES;
    server->argument = parse_number(path + 9);
  }
}

static void add_headers(Page page) {
  add_text(page == NOT_FOUND ? "HTTP/1.0 404 Not Found" : "HTTP/1.0 200 OK");
  add_text("\r\nConnection: close\r\nContent-Type: text/");
  if (page == HOME) {
    add_text("html\r\nContent-Length: ");
    add_number(sizeof home - 1);
  } else add_text("plain\r\nCache-Control: no-store");
  add_text("\r\n\r\n");
}

static void add_line(const char *label, uint32_t number) {
  add_text(label);
  add_number(number);
  add_text("\n");
}

static void add_status(void) {
  add_text("controller: ");
  add_text(nic_name());
  add_text("\nMAC address: ");
  add_mac_address();
  add_text("\nIP address: ");
  add_ip_address();
  add_text(is_led_lit(DS1) ? "\nDS1: on\n" : "\nDS1: off\n");
  add_text(is_switch_pressed() ? "switch: pressed\n" : "switch: released\n");
  add_line("milliseconds: ", read_timer(&milliseconds));
  add_line("requests: ", requests);
  add_line("passes of the main loop: ", passes);
}

/* Read by its physical address, as Dynamic C reads a page that #ximport has put in flash. */
static void add_home(uint16_t piece) {
  uint16_t at = piece * TEXT_SIZE;
  if (at >= sizeof home - 1) return;
  text_length = sizeof home - 1 - at < TEXT_SIZE ? sizeof home - 1 - at : TEXT_SIZE;
  from_xmem(text, (uint16_t)home + at, text_length);
}

static void add_square(uint16_t number) {
  add_number(number);
  add_line(" ", (uint32_t)number * number);
}

void make_piece(Server *server) {
  uint32_t piece = server->pieces++;
  Page page = server->page;
  if (piece == 0) add_headers(page);
  else if (page == HOME) add_home(piece - 1);
  else if (page == SQUARES) {
    if (piece <= server->argument) add_square(piece);
  } else if (piece > 1) return;
  else if (page == STATUS) add_status();
  else if (page == SUM) {
    add_line("bytes: ", server->body_size);
    add_line("sum: ", server->body_sum);
  } else add_text("No such page.\n");
}
