/* A form's energy and its gradient, by sum factorisation on tiles of cells in one row. */
#ifndef TG_SURFACE_OPERATOR_H
#define TG_SURFACE_OPERATOR_H

#include "surface/grid.h"

enum { TG_TILE = 8 }; /* blocks */

/* A line is one field at one z, or one of its derivatives in z, as a spline in x. */
typedef struct {
  const TgFilmGrid *grid;
  const TgFilmForm *form;
  int lines;
  struct {
    int field, order, terms, term[3];
  } line[TG_MOST_FILM_TERMS];
  TgLanes (*coefficients)[TG_TILE + 1];
  TgLanes *terms;
} TgFilmTile;

/* The caller destroys the tile, also after a failure. */
PetscErrorCode TgFilmTileCreate(const TgFilmGrid *grid, const TgFilmForm *form, TgFilmTile *tile);
void TgFilmTileDestroy(TgFilmTile *tile);

/* Finds the lines at one z in a row of a local vector, for `count` blocks from `first` on. */
void TgFilmTileLoad(TgFilmTile *tile, const double *local, int row, int first, int count,
                    const TgFilmTaps *z);
/* Then the terms at one x in each cell. Those of block b start at the result plus b. */
const TgLanes *TgFilmTileTerms(TgFilmTile *tile, int count, const TgFilmTaps *x);

/* The walls at the points of the solve's rule, in this rank's rows. */
typedef struct {
  TgFilmRule rule[2];
  TgFilmGap *gap; /* [row][point in z][point in x][block] */
} TgFilmQuadrature;

typedef struct {
  const TgFilmSpace *space;
  const TgFilmQuadrature *quadrature;
  TgFilmTile tile;
  Vec in, out; /* local */
} TgFilmOperator;

PetscErrorCode TgFilmOperatorCreate(const TgFilmSpace *space, const TgFilmQuadrature *quadrature,
                                    TgFilmOperator *op);
PetscErrorCode TgFilmOperatorDestroy(TgFilmOperator *op);

/* Collective. y is half the gradient at x of the sum of the cells' energies. Without a drive that is the
 * matrix times x, and *energy is not set. */
PetscErrorCode TgFilmOperatorApply(TgFilmOperator *op, const TgFilmDrive *drive, Vec x, Vec y,
                                   double *energy);

#endif
