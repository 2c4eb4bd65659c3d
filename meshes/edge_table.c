/* Open addressing, at most half full. An entry whose ends are equal is empty. */
#include "meshes/edge_table.h"

#include "base/status.h"

#include <stdlib.h>

static TgEdgeEntry *Slot(const TgEdgeTable *table, int32_t a, int32_t b)
{
  const int32_t low = a < b ? a : b, high = a < b ? b : a;
  const uint64_t key = (uint64_t)low << 32 | (uint64_t)high;
  for (size_t i = (size_t)(key * 0x9E3779B97F4A7C15U >> 32);; i++) {
    TgEdgeEntry *const entry = &table->entries[i & (table->capacity - 1)];
    if (entry->low == entry->high || (entry->low == low && entry->high == high)) return entry;
  }
}

TgStatus TgEdgeTableReserve(TgEdgeTable *table, size_t more)
{
  if (2 * (table->count + more) < table->capacity) return TG_OK;
  TgEdgeTable larger = {.count = table->count, .capacity = 64};
  while (larger.capacity <= 2 * (table->count + more)) larger.capacity *= 2;
  larger.entries = calloc(larger.capacity, sizeof *larger.entries);
  if (!larger.entries) return TgOutOfMemory();
  for (size_t i = 0; i < table->capacity; i++) {
    const TgEdgeEntry entry = table->entries[i];
    if (entry.low != entry.high) *Slot(&larger, entry.low, entry.high) = entry;
  }
  free(table->entries);
  *table = larger;
  return TG_OK;
}

int32_t *TgEdgeTableEnter(TgEdgeTable *table, int32_t a, int32_t b)
{
  TgEdgeEntry *const entry = Slot(table, a, b);
  if (entry->low == entry->high) {
    *entry = (TgEdgeEntry){a < b ? a : b, a < b ? b : a, 0};
    table->count++;
  }
  return &entry->value;
}

int32_t TgEdgeTableFind(const TgEdgeTable *table, int32_t a, int32_t b)
{
  return table->capacity ? Slot(table, a, b)->value : 0;
}
