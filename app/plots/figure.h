/* The one description of a picture: a figure has panels, a panel has axes and traces, and a trace has points.
 *
 *   TgFigure figure = {.title = TgFolderTitle(folder, ""), .columns = 1, .width = 700, .height = 400};
 *   TgPanel *panel = TgAddPanel(&figure, (TgPanel){.kind = "p", .x.label = {"x"}, .y.label = {"pressure"}});
 *   TgAddCurve(panel, (TgTrace){.pen = {.width = 1.5}, .name = {"Stokes"}}, walls, "x", "p_top");
 *   TgFigureSave(&figure, folder, "pressure");
 *
 * The ranges, ticks, margins and legend follow from that, as does what -panels, -size and -title do. Points
 * and ranges are numbers as the tables store them: only an axis' ticks are in its unit.
 *
 * Text takes gnuplot's markup, such as "{/:Italic x}", except where it is called plain: only there may a
 * user's text go.
 */
#ifndef TG_APP_PLOTS_FIGURE_H
#define TG_APP_PLOTS_FIGURE_H

#include "app/plots/captions.h"

enum { TG_BLUE = 0x0072b2, TG_RED = 0xd55e00, TG_GREEN = 0x009e73 };
enum { TG_BLACK = 0x000000, TG_GREY = 0x444444, TG_WHITE = 0xffffff };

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
  bool arrows; /* each segment gives an arrowhead: its place, and a point that it aims at */
} TgPen;

typedef struct {
  double x, y;
  unsigned colour;
  bool is_open;
} TgPoint;

typedef struct TgTrace {
  TgPen pen;
  TgPhrase name; /* plain; in the legend, once for all traces of that name that have a point */
  enum { TG_IN_LEGEND, TG_UNDER_PANEL, TG_AT_POINT } named;
  double right, up;  /* of a name at its point: a shift from there, in characters, */
  const char *align; /* "left" or "right", if it is not to be centred, */
  bool is_bold;      /* and its weight */
  bool is_guide;     /* it does not widen the axes */
  const char *kind;  /* these two are for -panels, and may be left out */
  uint64_t model;
  const char *filled_if; /* for TgAddCurve: a column that is 0 where the marker is open */
  size_t count;
  TgPoint *points;
  struct TgTrace *next;
} TgTrace;

typedef struct {
  TgPhrase label;
  TgShownUnit unit; /* may be left out */
  bool is_plain;    /* the label */
  bool is_log;
  TgRange range; /* {0} leaves it to the points */
  int step;      /* if not 0, the ticks stand at multiples of it */
} TgAxis;

/* Band i has the values between levels i - 1 and i. The bar shows each at the same height. */
enum { TG_MOST_BANDS = 24 };
typedef struct {
  int bands;
  double levels[TG_MOST_BANDS];
  unsigned colours[TG_MOST_BANDS];
  int steps;                     /* from the foot of the bar to its top, all equal */
  TgPhrase ticks[TG_MOST_BANDS]; /* at each end of those */
  int power;                     /* of ten, which the ticks leave out */
} TgColourBar;

typedef struct TgPanel {
  const char *kind; /* one of TG_PANEL_NAMES, or NULL */
  uint64_t model;
  TgPhrase heading, aside; /* above the frame; the second only where there is room */
  TgAxis x, y;
  bool is_map;          /* it is painted all over, so it has no grid, and its ticks point outward */
  int lead_height;      /* if not 0, this is the first panel, with that height and a row to itself */
  const char *if_empty; /* said in a frame that has no point */
  TgColourBar bar;
  TgTrace *traces;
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

/* ---- figure.c ---- */

/* Each adds a copy, which the figure owns. A curve has a point for each row of a table. */
TgPanel *TgAddPanel(TgFigure *figure, TgPanel panel);
TgTrace *TgAddTrace(TgPanel *panel, TgTrace trace);
TgTrace *TgAddCurve(TgPanel *panel, TgTrace trace, const TgResult *table, const char *x, const char *y);
void TgAddLabel(TgPanel *panel, TgTrace label, double x, double y);

/* An entry of the legend that is no trace's name. These come last. */
void TgAddEntry(TgFigure *figure, TgPen pen, const char *name);

/* A point that the axes cannot show, such as NaN, is a gap in the line. */
void TgAddPoint(TgTrace *trace, double x, double y);
void TgAddMarker(TgTrace *trace, double x, double y, bool is_filled);

/* These may reach to infinity, which is beyond the frame. The last two end with a gap. */
void TgAddCorner(TgTrace *trace, double x, double y);
void TgAddSegment(TgTrace *trace, double x, double y, double to_x, double to_y);
void TgAddRectangle(TgTrace *trace, TgRange x, TgRange y);

/* Starts to draw stem.svg and its siblings in the folder, and frees the figure. One with no panel is not
 * drawn. */
void TgFigureSave(TgFigure *figure, TgFolder *folder, const char *stem);

/* For curve `index` of `count`: a colour that is distinct also to colour-blind readers, and a filled marker.
 */
TgPen TgCurvePen(int index, int count, double width, double size);

/* The same for one of these orders, with its name and its model. */
TgTrace TgOrderTrace(TgOrderList orders, int index, double width, double size);

/* At t from 0 to 1, between evenly spaced colours. */
unsigned TgBlendColours(int count, const unsigned *stops, double t);

/* Widened to hold the trace's points. */
TgRange TgTraceRange(TgRange range, const TgTrace *trace, bool along_y);

/* With a margin; and with a width even if it has none. */
TgRange TgRangePadded(TgRange range);

/* ---- script.c ---- */

/* The figure has a panel, each axis has its range, and the entries are the whole legend. The caller frees
 * script->text, even after a failure. */
TgStatus TgWriteScript(const TgFigure *figure, const TgFigureStyle *style, TgScript *script);

#endif
