/* The parts of a figure. figure.h builds one, and script.h draws it.
 *
 * Text takes gnuplot's markup, such as "{/:Italic x}", except where it is called plain: only there may a
 * user's text go.
 */
#ifndef TG_APP_PLOTS_DESCRIPTION_H
#define TG_APP_PLOTS_DESCRIPTION_H

#include "text/arrays.h"
#include "text/words.h"
#include "thingap.h"

enum {
  TG_BLUE = 0x0072b2,
  TG_RED = 0xd55e00,
  TG_GREEN = 0x009e73,
  TG_BLACK = 0x000000,
  TG_GREY = 0x444444,
  TG_SHADE = 0xececec,
  TG_WHITE = 0xffffff
};

/* gnuplot's point types. One less than a filled type is the same shape, open. */
enum { TG_PLUS = 1, TG_CROSS = 2, TG_RING = 6, TG_DOT = 7 };

/* A pen of {0} draws nothing, so that its points only widen the axes. */
typedef struct {
  unsigned colour; /* 0xRRGGBB */
  double width;    /* of a line through the points */
  int dash;        /* the length of its dashes */
  int marker;
  double size; /* of the markers */
  bool fills;  /* the points form loops, each filled with the colour that the pen had when they were added */
  bool arrows; /* each two points give an arrowhead: its place, and a point that it aims at */
} TgPen;

typedef struct {
  double x, y;
  unsigned colour;
  bool is_open;
} TgMark;

typedef struct TgTrace {
  TgPen pen;
  TgPhrase name;    /* plain; in the legend, once for all traces of that name that have a point */
  bool in_key;      /* the name stands under its own panel instead */
  bool is_guide;    /* it does not widen the axes */
  const char *kind; /* these two are for -panels, and may be left out */
  uint64_t model;
  size_t count;
  TgMark *marks;
  struct TgTrace *next;
} TgTrace;

typedef struct TgNote {
  TgPhrase text; /* plain */
  double x, y;
  double right, up;  /* a shift from there, in characters */
  const char *align; /* "left" or "right"; by default it is centred */
  unsigned colour;
  bool is_bold;
  uint64_t model;
  struct TgNote *next;
} TgNote;

typedef struct {
  TgPhrase label;
  bool is_plain; /* the label */
  bool is_log;
  bool is_tight; /* it has no margin around its points */
  TgRange range; /* {0} leaves it to the points */
  int step;      /* if not 0, the ticks stand at multiples of it */
} TgAxis;

/* Band i has the values between levels i - 1 and i. The bar shows each at the same height. */
enum { TG_MOST_BANDS = 24 };
typedef struct {
  int bands;
  double levels[TG_MOST_BANDS];
  unsigned colours[TG_MOST_BANDS];
  int ticks;
  struct {
    double share; /* of the bar's height */
    char text[32];
  } tick[TG_MOST_BANDS];
  int power; /* of ten, which the ticks leave out */
} TgColourBar;

typedef struct TgPanel {
  const char *kind; /* one of TG_PANEL_NAMES, or NULL */
  uint64_t model;
  TgPhrase heading, aside; /* above the frame; the second only where there is room */
  TgAxis x, y;
  bool is_map;          /* it is painted all over, so it has no grid, and its ticks point outward */
  int lead_height;      /* if not 0, this is the first panel, with that height and a row to itself */
  double shaded_from;   /* if not 0, the x beyond which the ground is grey */
  const char *if_empty; /* said in a frame that has no point */
  TgColourBar bar;
  TgTrace *traces;
  TgNote *notes;
  struct TgPanel *next;
} TgPanel;

/* Sizes are in pixels, of which the text is 13 high. */
typedef struct {
  TgPhrase title;         /* plain */
  int columns;            /* of panels, at most; 0 gives each kind of panel a row of its own */
  int width, height;      /* of a frame, unless -size asks for another */
  bool labels_rows;       /* only the first panel of a row has the label of its y axis */
  bool shares_y;          /* the range of that axis */
  const char *open_means; /* the legend's words for open markers, if there turn out to be any */
  TgColourBar bar;        /* one for all panels */
  TgPanel *panels;
  TgTrace *entries;
} TgFigure;

#endif
