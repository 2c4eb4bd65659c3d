/* The flow, and its differences from the series of each order, on a cut. Each row is the correction plus or
 * minus the terms between its order and the start's, so nothing cancels. */
#ifndef TG_RITZ_ROWS_H
#define TG_RITZ_ROWS_H

#include "ritz/state.h"

typedef struct {
  const TgRitz *ritz;
  int start, count;                          /* the row of the start's order, and how many are wanted */
  long double powers[TG_RITZ_MOST_ROWS + 1]; /* eps^order of each row */
  long double units[TG_RITZ_MOST_ROWS];      /* a row's sections are in this unit, to keep squares in range */
  bool has_psi;
  void (*visit)(void *context, int row, const TgCut *cut, const TgSection *section, const TgQuad *omega);
  void *context;
} TgRowWalk;

static inline int TgOrderOfRow(int row)
{
  return 2 * row - 2;
}

/* The next row toward the start's. The two differ by the term of the later one. */
static inline int TgInwardRow(const TgRowWalk *walk, int row)
{
  return row < walk->start ? row + 1 : row - 1;
}

static inline int TgTermRow(const TgRowWalk *walk, int row)
{
  return row < walk->start ? row + 1 : row;
}

/* The rows other than the start's, outward from it: first down to the flow, then up. */
static inline int TgNthRow(const TgRowWalk *walk, int n)
{
  return n <= walk->start ? walk->start - n : n;
}

static inline int TgRowsWalked(const TgRowWalk *walk)
{
  return walk->count > walk->start ? walk->count : walk->start + 1;
}

/* The caller then sets visit and its context, and has_psi if it reads psi itself. */
void TgRowWalkBegin(const TgRitz *ritz, int count, TgRowWalk *walk);

/* Visits each wanted row. */
void TgRowWalkCut(const TgRowWalk *walk, const TgRitzPanel *panel, const TgShapes *shapes, const TgCut *cut);

#endif
