/* thingap: the lubrication series of Stokes flow in a thin periodic gap, its error bounds, and its true
 * errors.
 *
 * The fluid fills 0 < x < 1, 0 < y < h(x), in the dimensionless variables of Wilkening (2009). eps is the
 * aspect ratio, s = y/h, omega = eps^2 v_x - u_y, and pressure has zero mean. An order is the paper's 2k.
 *
 * No function prints or exits, with one exception: a rank that fails alone in the middle of a parallel solve
 * calls MPI_Abort, since the others would hang. Each Destroy accepts NULL. Use an object from one thread at a
 * time. A later release may append members to the structs, under a new soname, so start a TgSettings from
 * {0}.
 */
#ifndef THINGAP_H
#define THINGAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Define THINGAP_NO_MPI to use the series and the bounds without MPI's header. */
#ifndef THINGAP_NO_MPI
#include <mpi.h>
#endif

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define TG_API __attribute__((visibility("default")))
#else
#define TG_API
#endif

/* The highest order that can be asked for. */
#define TG_MAX_ORDER 50

typedef enum {
  TG_OK = 0,
  TG_FAILED = 1,    /* no convergence, no memory, cannot write */
  TG_BAD_INPUT = 2, /* found before any long work */
  TG_INACCURATE = 3 /* there is a result, but short of the digits asked for */
} TgStatus;

/* Why this thread's last call did not return TG_OK. Valid until its next call. */
TG_API const char *TgLastError(void);
TG_API const char *TgVersion(void);

/* ---- The gap: a smooth h(x) > 0 of period 1 ---- */

typedef struct TgGap TgGap;
typedef double (*TgGapFunction)(double x, void *context);

/* h = (1 + a)/2 + (1 - a)/2 sin(2 pi x). */
TG_API TgStatus TgGapCreateSine(double a, TgGap **gap);
/* Numbers, x, pi, + - * / ^ ( ), sin cos tan exp log sqrt sinh cosh tanh atan. */
TG_API TgStatus TgGapCreateFormula(const char *formula, TgGap **gap);
/* The Fourier series that matches h to round-off. h is not called after this returns. */
TG_API TgStatus TgGapCreateCallback(TgGapFunction h, void *context, TgGap **gap);
TG_API void TgGapDestroy(TgGap *gap);

/* ---- The series and its bounds ---- */

typedef struct TgSeries TgSeries;

typedef struct {
  double bottom, top; /* V0 and V1 */
} TgSpeeds;

typedef struct {
  double u, v, omega, p;
} TgFields;

typedef struct {
  double bound;        /* a priori, on the errors of velocity and vorticity and on sqrt(3) |flux error| */
  double bound_sharp;  /* computable, on the same three */
  double bound_p;      /* a priori, on the error of pressure */
  bool within_theorem; /* eps <= r_0/3 and h <= 1; otherwise the three are only formulas */
} TgBounds;

/* Terms are computed when first needed, and kept. The gap must outlive the series. */
TG_API TgStatus TgSeriesCreate(const TgGap *gap, TgSpeeds speeds, TgSeries **series);
/* The coefficient of eps^order in the flux, and in the fields at (x, s). TG_FAILED if it overflows. A flux
 * that is so near zero that it has fewer than 8 digits is set, with TG_INACCURATE. */
TG_API TgStatus TgSeriesFlux(TgSeries *series, int order, double *flux);
TG_API TgStatus TgSeriesTerm(TgSeries *series, int order, double x, double s, TgFields *term);
/* Bounds on the error of the series cut off after eps^order. */
TG_API TgStatus TgSeriesBounds(TgSeries *series, double eps, int order, TgBounds *bounds);
TG_API void TgSeriesDestroy(TgSeries *series);

/* ---- The Stokes flow and the series' true errors ---- */

typedef struct TgSolution TgSolution;

typedef enum {
  TG_METHOD_AUTO = 0,
  TG_METHOD_DIRECT, /* solve for the flow */
  TG_METHOD_DEFECT, /* solve for flow minus series */
  TG_METHOD_SERIES, /* reported only: the defect is provably negligible, so nothing was solved */
  TG_METHOD_RITZ    /* no mesh; fe_error is then no estimate, but a theorem evaluated in floating point */
} TgMethod;

typedef enum {
  TG_GOAL_FIELDS = 0, /* digits of the rms of u, v, omega and p */
  TG_GOAL_ERRORS      /* digits of the three error norms of every order */
} TgGoal;

/* Zero is the default of every member. */
typedef struct {
  const int *orders; /* even and ascending: those whose errors are wanted */
  int order_count;
  TgMethod method;
  TgGoal goal;
  int digits;            /* refine until the goal has this many; 6 by default */
  int across, along;     /* node intervals, multiples of 4; either turns refinement off */
  const char *mesh_file; /* a quartic periodic Gmsh mesh, in place of the three above */
} TgSettings;

typedef struct {
  int order;
  double u, omega, p; /* norms of flow minus series: (1, eps) for velocity, L2 for the others */
  double Q;           /* flux minus the series' flux */
  double fe_error;    /* the estimated largest relative error of the three norms */
} TgErrors;

typedef struct {
  double Q, omega_norm, p_norm;
  double shear_bottom; /* the mean of u_y on the flat wall */
  double flux_spread;  /* largest minus smallest flux over cross sections */
  double fe_error;     /* the estimated largest relative rms error of u, v, omega and p */
  TgMethod method;
  int series_order;  /* the order of the series that the defect is added to; -1 for the direct method */
  int across, along; /* of the finest mesh; 0 if it is unstructured or there is none */
  int64_t unknowns;
  int iterations; /* of the first CG solve on the finest mesh */
  double seconds;
} TgSummary;

#ifndef THINGAP_NO_MPI
/* Collective: every rank passes the same arguments and gets the same status. MPI must be running; PETSc and
 * Gmsh are started if they are not. settings may be NULL. On TG_OK and on TG_INACCURATE the caller destroys
 * *solution, before the series. TG_METHOD_RITZ needs none of the three: comm may then be MPI_COMM_NULL, and
 * is ignored if MPI is not running. */
TG_API TgStatus TgSolve(MPI_Comm comm, TgSeries *series, double eps, const TgSettings *settings,
                        TgSolution **solution);
#endif
TG_API TgSummary TgSolutionSummary(const TgSolution *solution);
/* The errors of one of the settings' orders. */
TG_API TgStatus TgSolutionErrors(const TgSolution *solution, int order, TgErrors *errors);
/* The flow at points (x, s). Collective: every rank passes the same points and gets all the values. */
TG_API TgStatus TgSolutionSample(const TgSolution *solution, size_t count, const double *x, const double *s,
                                 TgFields *fields);
/* Collective. */
TG_API void TgSolutionDestroy(TgSolution *solution);

/* ---- Named results ---- */

/* Whole numbers and flags are held as doubles too. */
typedef enum { TG_COLUMN_NUMBER = 0, TG_COLUMN_INTEGER, TG_COLUMN_FLAG, TG_COLUMN_TEXT } TgColumnKind;

#ifdef __cplusplus
}
#endif

#endif
