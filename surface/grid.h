/* Fields along the walls: B-splines of degree 4 on an even grid, with one coefficient for each cell.
 *
 * Ranks hold whole rows of cells. A row of a vector has each field in turn, with a margin of TG_HALO at both
 * ends. In a global vector the margins are zero. A local vector has TG_HALO more rows on both sides, and
 * margins and rows that lie outside the sample hold the periodic or mirror images.
 */
#ifndef TG_SURFACE_GRID_H
#define TG_SURFACE_GRID_H

#include "base/parallel/parallel.h"
#include "base/parallel/petsc_guard.h"
#include "surface/form.h"

#include <petscdmda.h>

enum { TG_HALO = 2, TG_TAPS = 2 * TG_HALO + 1, TG_SOLVE_POINTS = 3, TG_MOST_POINTS = 5 };

/* If the walls do not depend on z, that axis has one cell, one tap and one point, and no halo. */
typedef struct {
  int cells, taps;
  bool mirrored;
  double step; /* in heights */
} TgFilmAxis;

typedef struct {
  MPI_Comm comm; /* MPI_COMM_SELF if there are too few rows to share, so that each rank solves it all */
  TgFilmAxis axis[2];
  int first_row, rows; /* this rank's */
  int halo, pitch;     /* the extra rows on one side; the length of one field in a row */
  int blocks;          /* of TG_LANES cells in a row */
} TgFilmGrid;

/* The least number of cells, from `wanted` on, that a grid can have. */
int TgFilmRoundCells(double wanted);
bool TgFilmIsShared(int rows, int ranks);
void TgFilmGridInit(MPI_Comm comm, const TgFilmWalls *walls, const int cells[2], TgFilmGrid *grid);
PetscErrorCode TgFilmGridCreateDM(const TgFilmGrid *grid, int fields, DM *dm);

/* The first of `count` things that goes to this rank. */
static inline int TgFilmShare(int count, int rank, int ranks)
{
  return (int)((int64_t)count * rank / ranks);
}

/* The fields of a form, for a drive along one axis. That decides which of them a mirror turns over, so on a
 * mirrored map x and z are two problems, each on a quarter of the periodic cell. */
typedef struct {
  const TgFilmGrid *grid;
  const TgFilmForm *form;
  int along;
  DM dm;
} TgFilmSpace;

/* Whether the field changes sign in a mirror. Without one: whether it is a sine where field m is a cosine. */
static inline bool TgFilmIsOdd(const TgFilmSpace *space, int field, int axis)
{
  return space->form->is_odd[field][axis] != (space->grid->axis[axis].mirrored && axis == space->along);
}

/* Collective. Gather is the transpose of Spread, and spoils the local vector. */
PetscErrorCode TgFilmSpread(const TgFilmSpace *space, Vec global, Vec local);
PetscErrorCode TgFilmGather(const TgFilmSpace *space, Vec local, Vec global);

/* at[d][i] is the d-th derivative, in true lengths, of a cell's i-th spline. */
typedef struct {
  double at[3][TG_MOST_TAPS];
} TgFilmTaps;

void TgFilmTapsAt(const TgFilmAxis *axis, double t, TgFilmTaps *taps);

typedef struct {
  int count;
  double t[TG_MOST_POINTS], weight[TG_MOST_POINTS];
  TgFilmTaps taps[TG_MOST_POINTS];
} TgFilmRule;

/* Gauss's rule on one of a cell's equal panels. The weights of all the panels sum to 1. */
void TgFilmRuleInit(const TgFilmAxis *axis, int points, int panel, int panels, TgFilmRule *rule);

/* The walls in one of this rank's rows, as [point in z][point in x][block]. shift may be NULL. */
TgStatus TgFilmSampleRow(const TgFilmGrid *grid, const TgFilmWalls *walls, const TgFilmRule rule[2], int row,
                         TgFilmGap *gap, TgFilmShift *shift);

#endif
