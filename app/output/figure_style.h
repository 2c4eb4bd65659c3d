/* What the options of `plot` ask of every picture. */
#ifndef TG_APP_OUTPUT_FIGURE_STYLE_H
#define TG_APP_OUTPUT_FIGURE_STYLE_H

#include "thingap.h"

enum { TG_PIXELS_PER_INCH = 96, TG_LEAST_FIGURE = 100, TG_LARGEST_FIGURE = 4000, TG_LONGEST_TITLE = 400 };

/* All zero is the usual style. */
typedef struct {
  double width, height; /* in pixels; 0 leaves it to the picture */
  bool for_print;       /* the size was given as a length */
  const char *title;    /* a user's text, borrowed; NULL for the picture's own, and "" for none */
  uint32_t kinds;       /* the kinds of panel that were named, as bits; */
  uint32_t models;      /* and the models: Stokes, then each order */
  bool pdf;
} TgFigureStyle;

/* What a panel shows. */
typedef enum {
  TG_PANEL_U,
  TG_PANEL_V,
  TG_PANEL_OMEGA,
  TG_PANEL_P,
  TG_PANEL_PSI,
  TG_PANEL_EDDIES,
  TG_PANEL_SHEAR,
  TG_PANEL_P_TOP,
  TG_PANEL_SHEAR_TOP,
  TG_PANEL_WORST,
  TG_PANEL_Q,
  TG_PANEL_DP,
  TG_PANEL_LOAD,
  TG_PANEL_DRAG,
  TG_PANEL_ERROR,
  TG_PANEL_RATIO,
  TG_PANEL_BOUND_SHARP,
  TG_PANEL_BOUND,
  TG_PANEL_ROOT,
  TG_PANEL_THIN,
  TG_PANEL_RIPPLE,
  TG_PANEL_RHO,
  TG_PANEL_THETA,
  TG_PANEL_KINDS
} TgPanelKind;

/* Their names, in that order. */
#define TG_PANEL_NAMES                                                                                       \
  "u, v, omega, p, psi, eddies, shear, p_top, shear_top, worst, Q, dp, load, drag, error, ratio, "           \
  "bound_sharp, bound, root, thin, ripple, rho, theta"

enum { TG_PANEL_OF_STOKES = -2, TG_PANEL_OF_ALL = -4 };

typedef struct {
  TgPanelKind kind;
  int order; /* of the series, or one of the two above */
} TgPanel;

/* "800x600", "800", "8.6cm" or "3.4x2.5in". */
TgStatus TgFigureParseSize(const char *text, TgFigureStyle *style);

/* Such as "p,omega,stokes,order2". */
TgStatus TgFigureParsePanels(const char *text, TgFigureStyle *style);

/* Drops the panels of other kinds, if the style names a kind among them; and likewise for the models. Returns
 * whether it names either. */
bool TgFigureKeepPanels(const TgFigureStyle *style, int *count, TgPanel *panels);

/* PNG pixels to one of the page. */
double TgFigurePngScale(const TgFigureStyle *style);

#endif
