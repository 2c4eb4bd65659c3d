/* The lower triangle of a dense symmetric matrix, stored for vector instructions.
 *
 * A tile is 24 rows: four nodes, or three vectors of eight. It holds its columns one after the other, up to
 * the end of its own square on the diagonal. Blocks of 6 x 6 on the diagonal are whole. */
#ifndef TG_FEM_TILES_H
#define TG_FEM_TILES_H

#include <stddef.h>

enum { TG_TILE = 24 };

static inline size_t TgTileCount(size_t rows)
{
  return (rows + TG_TILE - 1) / TG_TILE;
}

static inline size_t TgTileEntry(size_t row, size_t column)
{
  const size_t tile = row / TG_TILE;
  return TG_TILE * (TG_TILE * tile * (tile + 1) / 2 + column) + row % TG_TILE;
}

static inline size_t TgTilesSize(size_t rows)
{
  return TgTileEntry(TG_TILE * TgTileCount(rows), 0);
}

#endif
