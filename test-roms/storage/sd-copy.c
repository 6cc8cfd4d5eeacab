/* Prints IN.TXT of a FAT16 or FAT32 card, and copies it in capitals to a new file, OUT.TXT. Both are in the first
   sector of the root directory. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include "sd-card.h"

typedef struct {
  char name[11];
  uint8_t attributes, created[8];
  uint16_t cluster_high, time, date, cluster_low;
  uint32_t size;
} Entry;

#define WORD(at) (*(uint16_t *)(sector + (at)))
#define LONG(at) (*(uint32_t *)(sector + (at)))
#define LAST_CLUSTER 0x0fffffff

static uint8_t cluster_sectors, fat_count, link_bytes;
static uint32_t fat_start, fat_sectors, root, data_start;

static uint32_t sector_of(uint32_t cluster) { return data_start + (cluster - 2) * cluster_sectors; }

static void mount(void) {
  read_sector(0);
  assert(WORD(510) == 0xaa55);
  cluster_sectors = sector[13];
  fat_start = WORD(14);
  fat_count = sector[16];
  link_bytes = WORD(22) ? 2 : 4;
  fat_sectors = WORD(22) ? WORD(22) : LONG(36);
  root = fat_start + fat_count * fat_sectors;
  data_start = root + WORD(17) / 16;
  if (link_bytes == 4) root = sector_of(LONG(44));
}

static uint32_t link_of(uint32_t cluster) {
  uint32_t link = 0;
  read_sector(fat_start + (cluster * link_bytes >> 9));
  memcpy(&link, sector + (cluster * link_bytes & 511), link_bytes);
  return link;
}

static void set_link(uint32_t cluster, uint32_t link) {
  link_of(cluster);
  memcpy(sector + (cluster * link_bytes & 511), &link, link_bytes);
  for (uint8_t copy = 0; copy < fat_count; copy++)
    write_sector(fat_start + copy * fat_sectors + (cluster * link_bytes >> 9));
}

static uint32_t take_cluster(uint32_t from) {
  while (link_of(from)) from++;
  set_link(from, LAST_CLUSTER);
  return from;
}

static Entry *find(const char *name) {
  read_sector(root);
  Entry *entry = (Entry *)sector;
  while (entry->name[0] && memcmp(entry->name, name, 11)) entry++;
  return entry;
}

static void copy(uint32_t from, uint32_t to, uint16_t left) {
  for (uint8_t index = 0; left > 0; index++) {
    if (index == cluster_sectors) {
      uint32_t next = take_cluster(to);
      set_link(to, next);
      to = next;
      from = link_of(from);
      index = 0;
    }
    read_sector(sector_of(from) + index);
    for (uint16_t i = 0; i < 512 && left > 0; i++, left--) {
      putchar(sector[i]);
      sector[i] = toupper(sector[i]);
    }
    write_sector(sector_of(to) + index);
  }
}

int main(void) {
  static Entry file;
  if (!start_card()) return 2;
  printf("%lu sectors\n", sector_count);
  mount();
  memcpy(&file, find("IN      TXT"), sizeof file);
  assert(file.name[0]);
  /* Far enough in to be past the first sector of the table. */
  uint32_t first = take_cluster(3000);
  copy((uint32_t)file.cluster_high << 16 | file.cluster_low, first, file.size);
  memcpy(file.name, "OUT", 3);
  file.cluster_high = first >> 16;
  file.cluster_low = first;
  memcpy(find(file.name), &file, sizeof file);
  write_sector(root);
  return 0;
}
