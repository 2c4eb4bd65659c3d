/* Stokes flow between two surfaces, enclosed from both sides, and Reynolds' approximation to it.
 *
 * The sample is 0 <= x, z <= 1. y is in heights; x = 1 is 1/eps heights, and z = 1 is period_z/eps. The flow
 * is driven by dp, the fall of pressure along x and along z in the length of x = 1, and by the velocity V of
 * a flat wall. Units are those of a channel, so a flat gap has K = h^3/12. Index 0 is x, and 1 is z.
 * docs/surfaces-method.md has the method.
 */
#ifndef TG_SURFACE_SURFACE_H
#define TG_SURFACE_SURFACE_H

#include "base/jet.h"
#include "thingap.h"

/* ---- The problem ---- */

/* The points (at[0][i], at[1][j]), in any order along each axis. An array over them has the index
 * j * count[0] + i. */
typedef struct {
  size_t count[2];
  const double *at[2];
} TgSurfacePoints;

typedef struct {
  /* Fills in both walls. Kinks are to be rounded so that the walls have two derivatives, and move by about
   * `rounding` heights or less. With a rounding of 0, only y is read at a kink. */
  TgStatus (*sample)(void *context, TgSurfacePoints points, double rounding, TgJet *bottom, TgJet *top);
  void *context;
  bool has_kinks;
  /* Along each axis, a number of equal panels that are no wider than the walls' narrowest feature, such as a
   * bump or half a wave. The guarantee rests on it. 0 says that the walls do not depend on that variable. */
  int panels[2];
} TgSurfaceFormulas;

/* Pixel (i, j) has the index j * count[0] + i, and its centre at ((i + 1/2)/count[0], (j + 1/2)/count[1]). */
typedef struct {
  int count[2];
  const double *bottom, *top; /* NULL is the wall y = 0 */
  bool mirrored;              /* in the sample's edges; otherwise it repeats */
} TgSurfaceMaps;

typedef enum { TG_SURFACE_AT_REST, TG_SURFACE_BOTTOM_SLIDES, TG_SURFACE_TOP_SLIDES } TgSurfaceSlider;

/* The same on every rank. */
typedef struct {
  TgSurfaceFormulas formulas; /* periodic. If they have no `sample`, the maps are the walls */
  TgSurfaceMaps maps;
  double eps, period_z;
  TgSurfaceSlider slider; /* that wall must be flat */
  double digits;          /* each diagonal entry of K and drag is narrowed to 10^-digits of itself */
  double memory;          /* that one rank may use, in bytes */
  int cells[2], modes;    /* 0, or one grid, which is not refined. Cells are rounded up */
} TgSurfaceProblem;

enum { TG_SURFACE_MOST_DIGITS = 10, TG_SURFACE_MOST_MODES = 32 };

typedef struct {
  int cells[2], modes;
  int64_t unknowns; /* of the velocity and the stress together */
  double bytes;     /* on each rank */
} TgSurfaceSize;

/* The grid that the solve starts from. TG_BAD_INPUT for what TgSurfaceSolve would refuse; *size is filled in
 * even then, if only the memory is at fault. It needs neither MPI nor PETSc. */
TgStatus TgSurfaceForecast(const TgSurfaceProblem *problem, int ranks, TgSurfaceSize *size);

/* ---- The answer ---- */

/* The symmetric matrix that takes the drive (dp, V) to the mean flux, and to the mean force of the fluid on
 * the sliding wall:
 *
 *     [K, dragged; dragged^T, drag].
 *
 * dragged and drag are NaN if no wall slides, or if the walls touch, where the drag has no finite value. */
enum { TG_SURFACE_DRIVES = 4, TG_FIRST_SLIDE = 2 };
typedef struct {
  double at[TG_SURFACE_DRIVES][TG_SURFACE_DRIVES];
} TgSurfaceLaw;

/* Each true entry lies between lo and hi, and value is their mean. */
typedef struct {
  TgSurfaceLaw value, lo, hi;
} TgSurfaceEnclosure;

typedef enum { TG_SURFACE_REYNOLDS, TG_SURFACE_STOKES, TG_SURFACE_MODELS } TgSurfaceModel;

typedef struct {
  TgSurfaceEnclosure law[TG_SURFACE_MODELS];
  TgSurfaceLaw second; /* Stokes = Reynolds + eps^2 second + ...; it has no interval */
  double width;        /* the largest (hi - lo)/|value| on the diagonals of K and drag, in both models */
  double mean_gap;     /* in which an overlap counts as 0 */
  double contact;      /* the share of the area; of the pixels, for maps */
  int open_directions; /* the rank of K: 1 if all paths run one way, which may be at an angle */
  bool is_closed[2];   /* no path leads along that axis, and its row and column of K are 0 */
  /* The f by which contact and kinks were rounded, or 0. The intervals have been widened by an estimate of
   * its effect, whose share of K is rounding_effect. */
  double rounding, rounding_effect;
  TgSurfaceSize size; /* of the last grid */
  int grids;
  int steps[2]; /* the most conjugate gradient steps on it: for the velocity, and for the stress */
} TgSurfaceSummary;

typedef struct TgSurface TgSurface;

/* Collective. MPI must be running; PETSc is started if it is not. On TG_OK, and on TG_INACCURATE, where the
 * intervals hold but are too wide, the caller destroys *surface; otherwise it is NULL. On one grid that is
 * far too coarse, an end may be infinite. The surface borrows comm, and the problem's context and maps. Each
 * grid's interval goes to base/progress.h. */
TgStatus TgSurfaceSolve(MPI_Comm comm, const TgSurfaceProblem *problem, TgSurface **surface);
void TgSurfaceDestroy(TgSurface *surface);

/* The same on every rank. */
const TgSurfaceSummary *TgSurfaceGetSummary(const TgSurface *surface);

/* ---- Fields. They have about half the digits of K, and no interval ---- */

typedef struct {
  double dp[2], V[2];
} TgSurfaceDrive;

typedef struct {
  double gap;     /* 0 in contact */
  double p;       /* the mean across the gap. NaN in contact, and if dp pushes along a closed direction */
  double flux[2]; /* per unit width */
  double stream;  /* its derivative in z is period_z flux[0], and that in x is -flux[1] */
} TgSurfaceSection;

typedef struct {
  double y, u, v, w, p; /* v is in units of eps times those of u and w, as in a channel */
} TgSurfaceFlow;

/* These are collective, with the same points on every rank, and every rank gets all the values. x, z and s
 * are from 0 to 1. p is 0 on the edge x = 0 of a mirrored map that is driven along x. If the walls are
 * periodic, it is -dp . (x, period_z z) plus a part of zero mean. */
TgStatus TgSurfaceSampleSections(const TgSurface *surface, TgSurfaceModel model, TgSurfaceDrive drive,
                                 TgSurfacePoints points, TgSurfaceSection *sections);
/* The Stokes flow: flow[point * levels + k] is at the share s[k] of the way from the bottom to the top. */
TgStatus TgSurfaceSampleFlow(const TgSurface *surface, TgSurfaceDrive drive, TgSurfacePoints points,
                             size_t levels, const double *s, TgSurfaceFlow *flow);
/* The same but faster, with the velocity left at 0. */
TgStatus TgSurfaceSamplePressure(const TgSurface *surface, TgSurfaceDrive drive, TgSurfacePoints points,
                                 size_t levels, const double *s, TgSurfaceFlow *flow);

#endif
