/* A number for each pair of vertices, in either order. */
#ifndef TG_MESHES_EDGE_TABLE_H
#define TG_MESHES_EDGE_TABLE_H

#include "thingap.h"

typedef struct {
  int32_t low, high, value;
} TgEdgeEntry;

/* It starts as {0}. The caller frees entries. */
typedef struct {
  size_t count, capacity;
  TgEdgeEntry *entries;
} TgEdgeTable;

/* Makes room for this many more edges. */
TgStatus TgEdgeTableReserve(TgEdgeTable *table, size_t more);

/* The edge's number, which is 0 when it is new. There must be room. */
int32_t *TgEdgeTableEnter(TgEdgeTable *table, int32_t a, int32_t b);
/* The same, but it enters nothing. */
int32_t TgEdgeTableFind(const TgEdgeTable *table, int32_t a, int32_t b);

#endif
