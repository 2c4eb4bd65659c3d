/* Cells that cover a piece, each with enough of h to bound it and its derivatives there. Places and
 * derivatives are in the piece's coordinate u, which on a smooth piece is x.
 *
 * Like the balls in them, cells are allocated by FLINT.
 */
#ifndef TG_GEOMETRY_CURVE_COVER_H
#define TG_GEOMETRY_CURVE_COVER_H

#include "geometry/curve/piece.h"

/* Coefficients are those of powers of t = (u - centre)/radius, and radius = 2^scale. */
typedef struct TgCoverCell {
  double centre, radius;
  int scale;
  slong terms;
  arb_ptr jet;         /* [terms], at the centre */
  mag_ptr size;        /* [terms + 1]: bounds on the jet; the last holds on the whole cell */
  const TgStep *fault; /* the step of a formula that may be singular on the cell, or NULL */
  struct TgCoverCell *halves[2];
} TgCoverCell;

typedef struct {
  const TgPiece *piece;
  slong terms, precision;
  int splits_left; /* so that no formula takes unbounded time */
  int count, capacity;
  TgCoverCell **cells; /* from left to right */
} TgCover;

typedef bool (*TgCellTest)(const TgCoverCell *cell);

/* Starts from the piece's cells, or from [0, 1] if it has none yet. */
TgCover TgCoverCreate(const TgPiece *piece, slong terms, slong precision);
void TgCoverDestroy(TgCover *cover);

/* Halves cells until all pass. Returns NULL, or the cover's first cell that fails and cannot be split. */
const TgCoverCell *TgCoverRefine(TgCover *cover, TgCellTest passes);

/* A cell apart from the cover's own. The caller destroys it. */
TgCoverCell *TgCellCreate(const TgCover *cover, double left, double right);
void TgCellDestroy(TgCoverCell *cell);

/* Gives the cell its halves, unless it is too narrow or the cover has no splits left. */
bool TgCellSplit(TgCover *cover, TgCoverCell *cell);
bool TgCellIsNarrowest(const TgCoverCell *cell);

/* Bounds the Taylor series of (the l-th derivative of h) / l! on the cell, from the power `first` on. */
void TgCellTail(const TgCoverCell *cell, slong l, slong first, mag_t tail);

/* Encloses the largest value of sign h, for sign = 1 or -1, and sets *u to where it is. It is in
 * enclosures.c. */
TgEnclosure TgCoverExtreme(TgCover *cover, int sign, double *u);

#endif
