/* A surface as a study's problem. surface_walls.c reads it, surface_pressure.c judges its pressure,
 * surface_tables.c turns its law into the tables that a channel has, and surface_flow.c solves and samples
 * it. */
#ifndef TG_STUDY_SURFACES_H
#define TG_STUDY_SURFACES_H

#include "geometry/map/maps.h"
#include "geometry/map/sheet.h"
#include "study/private.h"
#include "surface/surface.h"

/* Maps, or sheets, or the smooth curves of a channel that is driven at an angle. */
struct TgSurfaceWalls {
  int users;
  TgMaps maps;
  bool is_mirrored;
  bool is_trace; /* the maps are the rows of the problem's own channel */
  TgSheet *bottom, *upper;
  bool upper_is_gap;
  TgChannel channel;
  TgSurfaceFormulas formulas;
  bool is_flat[2];  /* the lower wall, and the upper */
  TgRange gap;      /* of pixels or samples */
  json_t *names[2]; /* for TgWallName, where there is no channel: of the lower wall, and of the gap */
};

/* What one solve is of, and what its numbers are told for. */
typedef struct {
  TgSurfaceWalls *walls;
  double eps, period_z;
  double along[2]; /* the drive's direction */
  TgDrive drive;   /* in the frame of the flow, where one wall is at rest */
  TgStatement stated;
  TgSurfaceSlider slider;
  int digits;
  TgScales scales;
  double density; /* 0 if it is not given */
  double tolerance;
} TgSurfaceCase;

/* It borrows the problem's walls. */
TgSurfaceCase TgSurfaceCaseOf(const TgProblem *problem, double eps);

/* Refuses `what`, such as "the series", with the reason. */
TgStatus TgRefuseForSurface(const char *what);

/* ---- surface_pressure.c ---- */

/* Adds to the rows of the part "models", from samples on an even grid over the whole sample. Collective. */
TgStatus TgPutSurfacePressures(MPI_Comm comm, const TgSurface *surface, const TgSurfaceCase *item,
                               TgResult *numbers);

typedef struct {
  double error; /* Reynolds', over the size of Stokes' pressure; NaN if neither can be told from zero */
  double doubt; /* an estimate of how far that may be off */
  double range; /* at least that of either model's samples */
} TgSurfacePressure;

/* dp is each model's, along the drive. */
TgSurfacePressure TgJudgeSurfacePressure(const TgSurfaceCase *item, const TgResult *numbers,
                                         const double dp[TG_SURFACE_MODELS]);

/* ---- surface_tables.c ---- */

/* What the store keeps. It is the law, so it serves every drive. */
void TgPutSurfaceNumbers(TgResult *numbers, const TgSurfaceSummary *summary);

/* Takes from a vector its part along any direction in which no path is open. */
void TgKeepOpenPart(const TgResult *numbers, double vector[2]);

/* Refuses a drive for which the law has no flow. */
TgStatus TgCheckSurfaceDrive(const TgSurfaceCase *item, const TgResult *numbers);

/* The drive of the fields, by one model. */
TgSurfaceDrive TgDriveOfSurface(const TgSurfaceCase *item, const TgResult *numbers, TgSurfaceModel model);

/* Appends to the parts "bounds", "quantities", "verdict", "notes" and, with a viscosity, "si". */
void TgAddSurfaceTables(TgResult *tables, const TgSurfaceCase *item, const TgResult *numbers);

/* ---- surface_flow.c ---- */

/* As TgSolveForecast and TgSolveFlow. */
TgStatus TgForecastSurface(const TgSurfaceCase *item, int ranks, TgForecast *forecast);
TgStatus TgSolveSurface(const TgStudy *study, double eps, TgSolution **solution);

/* Both are NULL for the solution of a channel. */
const TgSurfaceCase *TgCaseOfSurface(const TgSolution *solution);
const TgResult *TgNumbersOfSurface(const TgSolution *solution);

/* Collective. */
TgStatus TgWriteSurfaceVtu(const TgSolution *solution, const char *folder);

/* TgSolutionTable; and TgStudyTable for a table that takes a solve at each eps. */
TgStatus TgTabulateSurface(const TgSolution *solution, const char *name, TgResult *result);
TgStatus TgTabulateSurfaceSolves(TgStudy *study, const char *name, TgResult *result);

#endif
