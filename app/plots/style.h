/* What the options of `plot` ask of every picture. */
#ifndef TG_APP_PLOTS_STYLE_H
#define TG_APP_PLOTS_STYLE_H

#include "thingap.h"

enum { TG_PIXELS_PER_INCH = 96, TG_LEAST_FIGURE = 100, TG_LARGEST_FIGURE = 4000, TG_LONGEST_TITLE = 400 };

/* What a panel or a curve may show. A new kind needs only its name here. */
#define TG_PANEL_NAMES                                                                                       \
  "u, v, omega, p, psi, eddies, shear, p_top, shear_top, worst, Q, dp, load, drag, error, ratio, "           \
  "bound_sharp, bound, root, thin, ripple, rho, theta, aperture"

/* A set of kinds, and one of models, as bits. */
typedef struct {
  uint64_t kinds, models;
} TgTags;

enum { TG_MODEL_STOKES = 1 };
uint64_t TgModelOfOrder(int order);

/* 0 for NULL, and for a name that is not among TG_PANEL_NAMES. */
uint64_t TgKindOfName(const char *name);

/* All zero is the usual style. */
typedef struct {
  double width, height; /* in pixels; 0 leaves it to the picture */
  bool for_print;       /* the size was given as a length */
  const char *title;    /* a user's text, borrowed; NULL for the picture's own, and "" for none */
  TgTags named;         /* by -panels */
  bool no_direct;       /* leaves out the crosses of the direct solve */
  bool pdf;
} TgFigureStyle;

/* "800x600", "800", "8.6cm" or "3.4x2.5in". */
TgStatus TgFigureParseSize(const char *text, TgFigureStyle *style);

/* Such as "p,omega,stokes,order2". */
TgStatus TgFigureParsePanels(const char *text, TgFigureStyle *style);

#endif
