/* Every picture. Each function starts to draw into the folder, from its tables; TgDrawingFinish waits. */
#ifndef TG_APP_PLOTS_PLOTS_H
#define TG_APP_PLOTS_PLOTS_H

#include "app/plots/field_grid.h"

/* ---- Of one flow ---- */

/* Filled contours of the fields, listed as "omega,p", and of the series' errors in them. */
void TgDrawContours(const TgFieldGrid *grid, const char *fields, const char *title, const char *stem);

/* With the eddies shaded, the small ones magnified, and the points of separation. */
void TgDrawStreamlines(const TgFieldGrid *grid);

/* Pressure and shear by Stokes and by Reynolds. */
void TgDrawWalls(TgFolder *folder);

/* Of a surface: gap; and pressure and flux, by Stokes and by Reynolds, with Reynolds' error. */
void TgDrawSurface(TgFolder *folder);

/* The data of each profile against its fitted wall. Returns how many fits the folder holds. */
int TgDrawProfiles(TgFolder *folder);

/* What their files' names start with, for the upper wall and for the lower. */
enum { TG_FIT_SIDES = 2 };
extern const char *const tg_fit_sides[TG_FIT_SIDES];

/* The unit that a fit's record holds under that key. */
TgShownUnit TgFitUnit(const json_t *fit, const char *key);

/* ---- Of a sweep: errors, ladder and gap ---- */

void TgDrawSweep(TgFolder *folder);

/* ---- Of many cases ---- */

/* Reynolds' relative errors in verdict.csv. */
typedef struct {
  const char *kind, *column, *name;
} TgRelativeError;

enum { TG_REL_Q, TG_REL_DP, TG_REL_LOAD, TG_REL_DRAG, TG_REL_P, TG_REL_Q_LAB, TG_RELATIVE_ERRORS };
extern const TgRelativeError tg_relative_errors[TG_RELATIVE_ERRORS];

/* Those, as a map over two axes, or as curves along one. Nothing is drawn if no case has a verdict. */
void TgDrawReynoldsErrors(TgFolder *folder, const char *stem);

/* Flux, pressure drop, load and drag by Stokes and by Reynolds, along the first varied name. */
void TgDrawFamily(TgFolder *folder);

/* Of a batch whose cases differ: the rows of verdict.csv in which Reynolds is worst, from the worst on. A
 * family has its map instead. */
enum { TG_WORST_CASES = 5 };
typedef struct {
  const TgResult *verdict;
  TgParameters parameters;
  int count;
  size_t rows[TG_WORST_CASES];
} TgWorstCases;

TgWorstCases TgFindWorstCases(TgFolder *folder);

/* Reynolds' largest error against each parameter that is a number. Nothing is drawn if none is. */
void TgDrawWorstCases(TgFolder *folder);

/* tightness.csv, checked; NULL if the folder has none. And its picture. */
const TgResult *TgFolderTightness(TgFolder *folder);
void TgDrawTightness(TgFolder *folder);

/* Every row of a batch's errors.csv, and its bounds where there are any. */
void TgDrawAllRows(TgFolder *folder);

/* ---- Of the paper ---- */

void TgDrawConstants(TgFolder *folder);
void TgDrawPoint(TgFolder *folder);
void TgDrawGrowth(TgFolder *folder);
void TgDrawWorstGaps(TgFolder *folder);

#endif
