/* The forces on the walls, from the pressure and the vorticity along them. NaN does not apply.
 *
 * The pressure is p = (a periodic part) - dp x. What the verdict judges does not depend on where the period
 * is cut, so forces along x are those of the periodic part, which is their mean over all cuts. */
#ifndef TG_VALIDATE_FLOW_LOADS_H
#define TG_VALIDATE_FLOW_LOADS_H

#include "validate/solve/solution.h"

/* An integral is over x. Loads and extremes are those of p - p(X) on the wall that TgChannelLoadsTop names,
 * for the ambient place X. They are over the period that starts at X; for X = 1, over the one that ends
 * there. */
typedef struct {
  double Q, dp;
  double shear_bottom;        /* the mean of u_y */
  double drag, drag_top;      /* the force along x on the lower wall, and on the upper */
  double load, load_positive; /* the pressure's integral; and that without its negative values */
  double p_min, p_max;
  double p_min_opposite; /* as p_min, on the other wall; of a solved flow alone */
  double p_fall; /* the most by which p differs within any one period, on the walls where it is finite */
  double conductance, aperture; /* with both walls at rest: Q/dp, and (12 Q/dp)^(1/3) */
  double p_start;               /* p(X) itself */
  double p_rms;                 /* over the fluid in 0 < x < 1, about its mean */
  double p_size;                /* the root of (the rms of the periodic part)^2 + dp^2/12 */
  /* The integrals of the pressure times cos(2 pi x) and sin(2 pi x), which are a journal's load. */
  double load_cos, load_sin, load_positive_cos, load_positive_sin;
} TgQuantities;

/* Values at the TG_PANEL_NODES Gauss points of each panel, as [panel][node]. No panel spans a corner. */
typedef struct {
  int count;
  const double *breaks;    /* [count + 1], from 0 to 1 */
  const double *p, *omega; /* on the lower wall */
  const double *loaded;    /* p on the wall that bears the load */
  double ambient;          /* and there at the ambient place */
  const double *opposite;  /* p on the other wall, or NULL */
  const double *finite[2]; /* p on each wall that counts for p_fall, or NULL */
} TgWallValues;

/* Keeps Q, dp and shear_bottom, and sets the lower wall's drag, the loads and the pressures. */
void TgWallLoads(const TgSeries *series, const TgWallValues *values, TgQuantities *quantities);

/* Collective. The same from a solution's samples. What TgNoteOmissions names is NaN. */
TgStatus TgSolutionLoads(const TgSolution *solution, TgQuantities *quantities);

/* For each kind of result that is left out, a sentence that says why; NULL for the others. */
enum { TG_OMISSIONS = 4 };
typedef struct {
  const char *notes[TG_OMISSIONS];
} TgOmissions;

/* Adds those of this channel. */
void TgNoteOmissions(const TgChannel *channel, double eps, TgOmissions *omissions);

#endif
