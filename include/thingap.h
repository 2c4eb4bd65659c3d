/* thingap: the lubrication series of Stokes flow in a thin periodic channel, its error bounds, and its true
 * errors.
 *
 * The fluid fills 0 < x < 1, b(x) < y < b(x) + h(x), in the dimensionless variables of Wilkening (2009). eps
 * is the aspect ratio, s = (y - b)/h, omega = eps^2 v_x - u_y, and pressure has zero mean. An order is the
 * paper's 2k. A TgStudy, in the second half of this file, does all that the program does. The first half is
 * for the paper's problem alone: b = 0, and a flow that the walls drive.
 *
 * No function prints or exits, with one exception: a rank that fails alone in the middle of a parallel solve
 * calls MPI_Abort, since the others would hang. A NULL, or a value outside its enum, is TG_BAD_INPUT unless a
 * comment allows it. Objects may be destroyed in any order, and each Destroy accepts NULL. Use an object, and
 * those made from it, from one thread at a time.
 *
 * The structs are frozen, and no function will change: new settings and results come as new names.
 */
#ifndef THINGAP_H
#define THINGAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Define THINGAP_NO_MPI to do without MPI's header, and the two functions that need it. */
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
/* Numbers, x, pi, + - * / ^ ( ), sin cos tan exp log sqrt sinh cosh tanh atan; abs min max step mod. */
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

/* A theorem evaluated in floating point, from constants of the gap that are enclosed by ball arithmetic. */
typedef struct {
  double bound;        /* a priori, on the errors of velocity and vorticity and on sqrt(3) |flux error| */
  double bound_sharp;  /* computable, on the same three */
  double bound_p;      /* a priori, on the error of pressure */
  bool within_theorem; /* eps <= r_0/3; otherwise the three are only formulas */
} TgBounds;

/* Terms are computed when first needed, and kept. */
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
  double fe_error;    /* an estimate of the largest relative error of the three norms */
} TgErrors;

typedef struct {
  double Q, omega_norm, p_norm;
  double shear_bottom; /* the mean of u_y on the flat wall */
  double flux_spread;  /* largest minus smallest flux over cross sections */
  double fe_error;     /* an estimate of the largest relative rms error of u, v, omega and p */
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
 * *solution. TG_METHOD_RITZ needs none of the three: comm may then be MPI_COMM_NULL, and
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
/* Collective. After MPI_Finalize it leaves the memory of a finite-element solution to the system. */
TG_API void TgSolutionDestroy(TgSolution *solution);

/* ---- Named results: tables whose columns have the names of the program's files ---- */

typedef struct TgResult TgResult;

/* Whole numbers and flags are held as doubles too. */
typedef enum { TG_COLUMN_NUMBER = 0, TG_COLUMN_INTEGER, TG_COLUMN_FLAG, TG_COLUMN_TEXT } TgColumnKind;

/* The result owns the names and the arrays. Later releases may add columns, so look them up by name. */
TG_API TgStatus TgResultSize(const TgResult *result, size_t *rows, size_t *columns);
TG_API TgStatus TgResultColumn(const TgResult *result, size_t index, const char **name, TgColumnKind *kind);
/* (*values)[row], which is NaN where it does not apply. */
TG_API TgStatus TgResultNumbers(const TgResult *result, const char *name, const double **values);
TG_API TgStatus TgResultText(const TgResult *result, const char *name, size_t row, const char **text);
/* The tables that the same work gave, for index = 0, 1, ...; both are NULL after the last. The result owns
 * them. One may be "notes", whose column "note" says why values are missing. */
TG_API TgStatus TgResultPart(const TgResult *result, size_t index, const char **name, const TgResult **part);
TG_API void TgResultDestroy(TgResult *result);

/* ---- A study: any channel, and what is asked of it, by the names of the program's options ---- */

typedef struct TgStudy TgStudy;

/* It starts with the program's defaults. It keeps its walls and terms until a wall or the drive is set. */
TG_API TgStatus TgStudyCreate(TgStudy **study);
TG_API void TgStudyDestroy(TgStudy *study);

/* A name has no dash, and a text is as on the command line: "top" and "1-A*cos(2*pi*x)", "set" and "A=0.3".
 * Each setter copies its arguments, and replaces the name's earlier value. Values are checked when they are
 * used. */
TG_API TgStatus TgStudySet(TgStudy *study, const char *name, const char *text);
TG_API TgStatus TgStudySetNumber(TgStudy *study, const char *name, double value);
TG_API TgStatus TgStudySetNumbers(TgStudy *study, const char *name, size_t count, const double *values);
TG_API TgStatus TgStudyUnset(TgStudy *study, const char *name);

/* These two set "gap", "top" or "bottom". A function is fitted at once, and not called again: to round-off if
 * the tolerance is 0, and else to that share of the smallest gap, or of a wall's range. context may be NULL.
 */
TG_API TgStatus TgStudySetFunction(TgStudy *study, const char *name, TgGapFunction function, void *context,
                                   double tolerance);
/* The sum over n < count of cosines[n] cos(2 pi n x) + sines[n] sin(2 pi n x). */
TG_API TgStatus TgStudySetFourier(TgStudy *study, const char *name, size_t count, const double *cosines,
                                  const double *sines);
/* Samples of "gap", "top" or "bottom" in 0 <= x <= 1, which are fitted as a profile is, but not scaled; the
 * vertices of "polygon" or "bottom_polygon"; or the rows of "profile" or "bottom_profile". */
TG_API TgStatus TgStudySetPoints(TgStudy *study, const char *name, size_t count, const double *x,
                                 const double *y);

/* The map "surface" or "bottom_surface": y[row * columns + column], with x along a row. NaN is a missing
 * point. */
TG_API TgStatus TgStudySetMap(TgStudy *study, const char *name, size_t rows, size_t columns, const double *y);

/* Makes the walls and checks the settings, as each call below does. */
TG_API TgStatus TgStudyCheck(TgStudy *study);
/* What the last of these calls would warn a user of, for index = 0, 1, ...; NULL after the last. */
TG_API TgStatus TgStudyWarning(const TgStudy *study, size_t index, const char **text);

/* Here and below, the caller destroys *result on TG_OK and on TG_INACCURATE; otherwise it is NULL.
 *
 * What needs no mesh, such as "geometry", "flux", "bounds" and "quantities"; docs/library.md lists the
 * tables. These three, and a solve by the method "ritz", start neither MPI, PETSc nor Gmsh; but the intervals
 * of a surface or a rough trace take a solve, as by TgStudySolve. */
TG_API TgStatus TgStudyTable(TgStudy *study, const char *name, TgResult **result);
/* The walls at each x, and the coefficients of eps^order in the fields at each (x, s). For TG_EVERY_ORDER
 * each point has a row for each order to "max_order". */
#define TG_EVERY_ORDER (-1)
TG_API TgStatus TgStudyWalls(TgStudy *study, size_t count, const double *x, TgResult **result);
TG_API TgStatus TgStudyTerm(TgStudy *study, int order, size_t count, const double *x, const double *s,
                            TgResult **result);

/* The Stokes flow at one eps, in this process alone unless there is a communicator. Finite elements start MPI
 * if it is not running, and then end it at exit. TG_GOAL_FIELDS finds only order 0's errors unless "orders"
 * is set. The solution stays as it is when the study changes. */
TG_API TgStatus TgStudySolve(TgStudy *study, TgGoal goal, TgSolution **solution);
/* Writes the periodic quartic mesh at one eps, by "across" and "along", as a Gmsh file that the option "mesh"
 * reads. The result has its size. Not collective. */
TG_API TgStatus TgStudyWriteMesh(TgStudy *study, const char *path, TgResult **result);
/* Searches for the gaps on which the a priori bound is tightest, by the options of the command tighten, and
 * whatever the study's walls. The result is tighten.csv, with the part "trials". It solves as TgStudySolve.
 */
TG_API TgStatus TgStudyTighten(TgStudy *study, TgResult **result);
/* Makes solves, and all calls on their solutions, collective. The study borrows it. The
 * second takes what MPI_Comm_c2f gives, for other languages. */
#ifndef THINGAP_NO_MPI
TG_API TgStatus TgStudySetCommunicator(TgStudy *study, MPI_Comm comm);
#endif
TG_API TgStatus TgStudySetFortranCommunicator(TgStudy *study, int handle);
TG_API TgStatus TgStudyUnsetCommunicator(TgStudy *study);

/* "summary", "errors", "quantities", "verdict", "si", "walls", "eddies" or "separations". A surface has the
 * first five, and "contours". */
TG_API TgStatus TgSolutionTable(const TgSolution *solution, const char *name, TgResult **result);
/* The flow at each (x, s), less the series through that order, which is one of the solve's or TG_WHOLE_FLOW.
 */
#define TG_WHOLE_FLOW (-1)
TG_API TgStatus TgSolutionFields(const TgSolution *solution, int order, size_t count, const double *x,
                                 const double *s, TgResult **result);

/* A surface's gap, pressure and flux at each (x[i], z[j]), in the row j * x_count + i: the columns of its
 * contours.csv. */
TG_API TgStatus TgSolutionSections(const TgSolution *solution, size_t x_count, const double *x,
                                   size_t z_count, const double *z, TgResult **result);

/* How Q, dp and the drag change with the shape of the wall "top" or "bottom", which must be smooth and at
 * rest: by Reynolds' equation, and for a Stokes flow. If the wall rises by t f(x) and the other stays, the
 * derivative in t of each is the sum over the rows of its column times f(x). */
TG_API TgStatus TgStudyGradient(TgStudy *study, const char *wall, TgResult **result);
TG_API TgStatus TgSolutionGradient(const TgSolution *solution, const char *wall, TgResult **result);

/* ---- What needs no channel ---- */

/* Fits the rows of slopes.csv to one channel's "errors" tables, which are given in ascending eps. */
TG_API TgStatus TgFitSlopes(size_t count, const TgResult *const *errors, TgResult **result);
/* Writes the universal matrices and the flux formulas in rationals, to an order of 40 at most, for the cas
 * "sympy" or "maxima". It makes the folder, and replaces its earlier files there. The result is
 * constants.csv, from exact sums. */
TG_API TgStatus TgWriteExactSeries(const char *folder, const char *cas, int max_order, TgResult **result);

/* ---- Progress ---- */

/* message is NULL where long work only asks whether to go on, some 50 times a second at most. Returning false
 * ends the call with TG_FAILED, and leaves its objects fit for use. It must not use those objects itself. */
typedef bool (*TgProgressFunction)(const char *message, void *context);

/* For all later calls of this thread. NULL is none, and context may be NULL. */
TG_API void TgSetProgress(TgProgressFunction function, void *context);

#ifdef __cplusplus
}
#endif

#endif
