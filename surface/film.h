/* Inside surface/. Each part uses only those above it. surface.c refines, and fields.c samples the result. */
#ifndef TG_SURFACE_FILM_H
#define TG_SURFACE_FILM_H

#include "base/parallel/parallel.h"
#include "base/parallel/petsc_guard.h"
#include "surface/form.h"
#include "text/status.h"

/* ---- walls.c: splines, and the walls as the solve sees them ----
 *
 * A spline is the sum of c_ij N(n_x x - i - 1/2) N(n_z z - j - 1/2), where N is the centred B-spline of an
 * even degree: 6 for a map, and 4 for the unknown fields. Beyond the sample c_ij repeats, or c_(-1-i)j = c_ij
 * for a field that is even in a mirror, and -c_ij for an odd one. */

enum { TG_HALO = 2, TG_TAPS = 2 * TG_HALO + 1, TG_MAP_TAPS = 7, TG_SOLVE_POINTS = 3 };

typedef struct {
  int cells, taps; /* the second is the degree + 1; it is 1 if there is one cell */
  bool mirrored;
  double step; /* in the unit of the derivatives: heights, but the sample's side for a map */
} TgFilmAxis;

/* Ranks hold whole rows of cells. A row of a local array has each field in turn, with a margin at both ends,
 * and the array has `halo` more rows on both sides. In a spline, all those hold the neighbours' values, or
 * the periodic or mirror images. In a gradient they are zero. */
typedef struct {
  MPI_Comm comm; /* MPI_COMM_SELF if there are too few rows to share, so that each rank solves it all */
  TgFilmAxis axis[2];
  int first_row, rows; /* this rank's */
  int halo, pitch;     /* the second is the length of one field in a row */
  int blocks;          /* in a row */
} TgFilmGrid;

static inline size_t TgFilmLocalSize(const TgFilmGrid *grid, int fields)
{
  return (size_t)(grid->rows + 2 * grid->halo) * fields * grid->pitch;
}

/* The first of `count` rows that goes to this rank. */
static inline int TgFilmShare(int count, int rank, int ranks)
{
  return (int)((int64_t)count * rank / ranks);
}

/* Which of `count` cells the index i stands for, outside them too. */
static inline int TgFilmFold(int i, int count, bool mirrored)
{
  const int period = mirrored ? 2 * count : count, folded = (i % period + period) % period;
  return folded < count ? folded : period - 1 - folded;
}

/* Gauss's rule on one of a cell's equal panels. The weights of all the panels sum to 1. */
typedef struct {
  int count;
  double t[TG_MOST_POINTS], weight[TG_MOST_POINTS];
  /* [d][point][i]: the d-th derivative of the i-th B-spline that is not zero in the cell, in every lane. */
  _Alignas(sizeof(TgLanes)) TgLanes taps[3][TG_MOST_POINTS][TG_TAPS];
} TgFilmRule;

void TgFilmRuleInit(const TgFilmAxis *axis, int points, int panel, int panels, TgFilmRule *rule);

/* jets[field][point] gets the splines of a local array, and zero outside this rank's rows. */
TgStatus TgFilmSampleSplines(const TgFilmGrid *grid, int fields, const double *local, TgSurfacePoints points,
                             TgJet *jets);

typedef struct {
  bool varies[2];
  double waves[2];  /* how many typical waves of the walls' slope lie along the sample */
  double panels[2]; /* so many Gauss rules along the sample miss no feature */
  double slope[2];  /* of the gap, or of the walls if they have kinks: the rms derivative in x and in z */
  double mean_gap, least_gap, contact;
  /* Unit vectors that span the directions in which a path is open. If there are two, they are x and z. */
  int directions;
  double direction[2][2];
} TgFilmSurvey;

typedef struct {
  TgSurfaceProblem problem;
  TgFilmSurvey survey;
  TgFilmGrid pixels;
  double *splines; /* a local array of the maps' top and, unless that is y = 0, their bottom */
  double rounding;
  bool has_floor; /* the gap is kept above the rounding */
} TgFilmWalls;

static inline bool TgFilmIsMirrored(const TgFilmWalls *walls, int axis)
{
  return !walls->problem.formulas.sample && walls->problem.maps.mirrored && walls->survey.varies[axis];
}

bool TgFilmNeedsFloor(const TgFilmWalls *walls, double h);

/* Finds the splines of maps. The caller frees them, also after a failure. */
TgStatus TgFilmInterpolateMaps(TgFilmWalls *walls);

/* The top at each point, and then the bottom, as they were given but for the rounding of kinks. */
TgStatus TgFilmWallsJets(const TgFilmWalls *walls, TgSurfacePoints points, double rounding, TgJet *jets);

/* The shares of h^3 that the rounding has added and taken. Both walls may have moved, so both may count. */
typedef struct {
  TgLanes added, taken;
} TgFilmShift;

/* The rounded walls, with point i in lane i % TG_LANES. shift may be NULL. TG_INACCURATE says that the gap
 * needs a floor and has none: the survey missed that spot. */
TgStatus TgFilmWallsSample(const TgFilmWalls *walls, TgSurfacePoints points, TgFilmGap *gap,
                           TgFilmShift *shift);
/* The same in one of this rank's rows, as [point in z][point in x][block]. */
TgStatus TgFilmSampleRow(const TgFilmGrid *grid, const TgFilmWalls *walls, const TgFilmRule rule[2], int row,
                         TgFilmGap *gap, TgFilmShift *shift);

/* ---- survey.c ---- */

/* Checks the problem, and fills in all of the survey but the directions. It takes one pass over a map. */
TgStatus TgFilmSurveyWalls(const TgSurfaceProblem *problem, TgFilmSurvey *survey);
TgStatus TgFilmFindPaths(TgFilmWalls *walls);

/* ---- operator.c: a form's energy and its gradient ---- */

/* An array of zeros for a tile's terms, or NULL. It is for TgFreeAligned. */
TgLanes *TgFilmAllocateTerms(const TgFilmForm *form);

/* The terms of a local array in a row, for the tile from block `first` on, at the point qz in z and all
 * points in x. Those of point q and block b start at terms + q * TG_TILE + b. */
void TgFilmFindTerms(const TgFilmGrid *grid, const TgFilmForm *form, const double *local, int row, int first,
                     const TgFilmRule rule[2], int qz, TgLanes *terms);

/* A form, for drives along one axis. That decides which fields a mirror turns over, so on a mirrored map x
 * and z are two problems, each on a quarter of the periodic cell. */
typedef struct {
  const TgFilmGrid *grid;
  const TgFilmForm *form;
  int along;
  TgFilmRule rule[2];
  TgFilmGap *gap; /* the walls at the rule's points, as [row][point in z][point in x][block] */
  TgLanes *terms; /* from TgFilmAllocateTerms, for this form or a larger one */
} TgFilmOperator;

/* Whether the field changes sign in a mirror. Without one: whether it is a sine where field m is a cosine. */
static inline bool TgFilmIsOdd(const TgFilmOperator *op, int field, int axis)
{
  return op->form->is_odd[field][axis] != (op->grid->axis[axis].mirrored && axis == op->along);
}

/* Collective. Fills the margins and the halo of a local array that has the form's first fields. */
void TgFilmSpread(const TgFilmOperator *op, int fields, double *local);
/* Collective. Half the gradient, at a spline, of the sum of the cells' energies; it returns this rank's part
 * of that sum. Without a drive the gradient is the matrix times the spline, and the sum is left at 0. */
double TgFilmOperatorApply(const TgFilmOperator *op, const TgFilmDrive *drive, const double *spline,
                           double *gradient);

/* ---- preconditioner.c. All are collective. The caller destroys each object, also after a failure ---- */

/* For Reynolds' operator. It serves Stokes' too. */
PetscErrorCode TgFilmCreateMultigrid(const TgFilmOperator *op, PC *multigrid);

/* An approximate inverse of the operator. It borrows that and the multigrid. */
typedef struct TgFilmInverse TgFilmInverse;

PetscErrorCode TgFilmInverseCreate(const TgFilmOperator *op, PC multigrid, double mean_gap,
                                   TgFilmInverse **inverse);
PetscErrorCode TgFilmInverseDestroy(TgFilmInverse **inverse);
/* From a gradient to a spline that is not yet spread. */
PetscErrorCode TgFilmInverseApply(const TgFilmInverse *p, const double *gradient, double *spline);

/* ---- level.c: the flows and the stresses on one grid ---- */

/* Work on fewer is too quick to need a step of its own. */
enum { TG_CELLS_WORTH_A_REPORT = 5000 };

/* A family is TG_FLOWS or TG_STRESSES, plus the model. */
enum { TG_FLOWS = 0, TG_STRESSES = TG_SURFACE_MODELS, TG_FILM_FAMILIES = 2 * TG_SURFACE_MODELS };

typedef struct {
  const TgFilmWalls *walls;
  TgFilmGrid grid;
  bool has_mirror;
  /* A unit flux, or a unit dp, along each open direction; and then a unit slide along x and along z. */
  TgFilmDrive drive[TG_SURFACE_DRIVES];
  bool is_driven[TG_SURFACE_DRIVES];
  int along[TG_SURFACE_DRIVES]; /* 0 without mirrors. Solutions that differ in it are orthogonal */
  TgFilmForm form[TG_FILM_FAMILIES];
  double *solution[TG_FILM_FAMILIES][TG_SURFACE_DRIVES]; /* local arrays, or NULL */
  int steps[TG_FILM_FAMILIES];
} TgFilmLevel;

static inline bool TgFilmIsShared(int rows, int ranks)
{
  return rows >= TG_HALO * ranks;
}

/* The caller clears the level. With 0 modes it has only Reynolds' pressure, which is enough to judge the
 * rounding. */
void TgFilmLevelInit(MPI_Comm comm, const TgFilmWalls *walls, const int cells[2], int modes,
                     TgFilmLevel *level);
void TgFilmLevelClear(TgFilmLevel *level);

/* Collective on the grid. Minimises until more steps would gain little beside a relative width of
 * `tolerance`. */
TgStatus TgFilmLevelSolve(TgFilmLevel *level, double tolerance);

/* ---- bounds.c ---- */

typedef struct {
  TgSurfaceEnclosure law[TG_SURFACE_MODELS];
  TgSurfaceLaw second;
  /* These are relative to a diagonal entry, for the drive that makes them largest. */
  double width[TG_SURFACE_MODELS]; /* hi - lo */
  double quadrature, rounding;     /* the parts of it that allow for these */
  double across;                   /* an estimate of the part that more modes would remove */
  double blame[2];                 /* and of each axis' share in the rest */
} TgFilmBounds;

/* Collective on the grid. Integrates the energies anew, on panels that resolve the walls. */
TgStatus TgFilmLevelBounds(const TgFilmLevel *level, double tolerance, TgFilmBounds *bounds);

struct TgSurface {
  MPI_Comm comm;
  TgFilmWalls walls;
  TgFilmLevel level;
  TgSurfaceSummary summary;
};

#endif
