/* What a gap holds, for the files of geometry/ alone. */
#ifndef TG_GEOMETRY_GAP_PRIVATE_H
#define TG_GEOMETRY_GAP_PRIVATE_H

#include "geometry/formula.h"
#include "geometry/fourier.h"
#include "geometry/gap_ball.h"

enum {
  TG_GAP_PRECISION = 128, /* bits */
  TG_CELL_TERMS = 32      /* of the Taylor polynomial that stands for h on a cell */
};

struct TgGap {
  TgFormula *formula; /* one of these two is NULL */
  TgFourier *fourier;
  bool flat;
  TgEnclosure minimum, maximum;

  /* Cells come from halving [0, 1]. On each, h is its polynomial to round-off, and varies by under a half. */
  int cell_count;
  double *cell_breaks;                  /* [cell_count + 1] */
  double (*polynomials)[TG_CELL_TERMS]; /* in powers of (x - centre)/radius */

  int piece_count;
  double *piece_breaks; /* [piece_count + 1] */
};

/* Rounds outward. */
TgEnclosure TgEnclosureOf(const arb_t ball);

/* Proves the formula or the Fourier series smooth, periodic and positive. Sets all but the pieces. */
TgStatus TgGapAdmit(TgGap *gap);

/* Compares h at the two ends; and, once it has cells, its derivatives. */
TgStatus TgGapCheckSeamValue(const TgGap *gap);
TgStatus TgGapCheckSeamDerivatives(const TgGap *gap);

/* Joins cells into pieces. */
TgStatus TgGapFindPieces(TgGap *gap);

#endif
