/* The streamlines of a flow, and close-ups of its small eddies.
 *
 * Those of the whole flow are evenly spaced in psi. Each eddy has its own, spaced by its own strength, so
 * that a weak one shows as well as a strong one.
 */
#include "app/plots/plots.h"

enum { WIDTH = 1030, HEIGHT = 380, CLOSE_UP_HEIGHT = 230, CLOSE_UPS = 4 };
enum { THROUGH_LINES = 11, NEAR_LINES = 7, EDDY_LINES = 5 };

/* An eddy is magnified if it takes less than this share of the width or of the height. */
static const double SMALL_EDDY = 0.07;

/* Where an eddy's outline is drawn, from its rim to its centre: on a wall, and elsewhere, where a grid found
 * the rim. */
static const double WALL_OUTLINE = 1e-5, FREE_OUTLINE = 1e-2;

typedef struct {
  TgPoint centre;
  TgWindow box;
  double psi, rim;
  char letter;    /* of its close-up, or 0 */
  TgWindow label; /* where that stands */
} Eddy;

typedef struct {
  const TgFieldGrid *grid;
  double Q;
  int count;
  Eddy *eddies; /* the strongest first */
  const TgResult *separations;
} Flow;

typedef struct {
  TgPanel *panel;
  TgWindow window;
  double width, height; /* of its frame */
  const Eddy *near;     /* that of a close-up, or NULL */
} View;

/* ---- The eddies ---- */

/* A further centre of an eddy that is already listed. */
static bool IsListed(const Flow *flow, const Eddy *eddy)
{
  for (const Eddy *other = flow->eddies; other < flow->eddies + flow->count; other++)
    if (other->rim == eddy->rim && other->box.y.low == eddy->box.y.low &&
        other->box.y.high == eddy->box.y.high &&
        fabs(remainder(other->box.x.low - eddy->box.x.low, 1)) < 1e-12)
      return true;
  return false;
}

static void ReadEddies(TgFolder *folder, Flow *flow)
{
  const TgResult *table = TgFolderTable(folder, "eddies.csv", "x,y,psi,psi_rim,x_min,x_max,y_min,y_max");
  flow->eddies = TgFolderAllocate(folder, TgRowCount(table), sizeof *flow->eddies);
  for (size_t i = 0; i < TgRowCount(table); i++) {
    const Eddy eddy = {{.x = TgCell(table, "x", i), .y = TgCell(table, "y", i)},
                       {{TgCell(table, "x_min", i), TgCell(table, "x_max", i)},
                        {TgCell(table, "y_min", i), TgCell(table, "y_max", i)}},
                       .psi = TgCell(table, "psi", i),
                       .rim = TgCell(table, "psi_rim", i)};
    if (!isnormal(eddy.psi - eddy.rim) || TgRangeSpan(eddy.box.x) <= 0 || TgRangeSpan(eddy.box.y) <= 0 ||
        TgRangeSize(eddy.box.x) > 2 || TgRangeSize(eddy.box.y) > 1e300)
      TgFolderRefuse(folder, "eddies.csv",
                     TgPhraseOf("line %zu: an eddy needs a strength and a size", i + 2).text);
    if (!IsListed(flow, &eddy)) flow->eddies[flow->count++] = eddy;
  }
}

static bool AreWithin(double factor, double a, double b)
{
  return fabs(a) < factor * fabs(b) && fabs(b) < factor * fabs(a);
}

/* As are mirror images, and the eddies of a wall that repeats itself. A weak eddy is near the solve's own
 * error, and its box comes from a coarse grid. */
static bool AreEqual(const Eddy *a, const Eddy *b)
{
  return AreWithin(1.15, a->psi - a->rim, b->psi - b->rim) &&
         AreWithin(1.6, TgRangeSpan(a->box.x), TgRangeSpan(b->box.x)) &&
         AreWithin(1.6, TgRangeSpan(a->box.y), TgRangeSpan(b->box.y));
}

/* Gives the small eddies their letters, and equal ones the same, unless their boxes would crowd the picture.
 * Returns how many close-ups there are. */
static int ChooseCloseUps(const Flow *flow, const Eddy **chosen)
{
  enum { MOST_MARKED = 20 };
  const TgWindow whole = flow->grid->whole;
  int count = 0;
  for (Eddy *eddy = flow->eddies; eddy < flow->eddies + flow->count; eddy++) {
    if (TgRangeSpan(eddy->box.x) >= SMALL_EDDY * TgRangeSpan(whole.x) &&
        TgRangeSpan(eddy->box.y) >= SMALL_EDDY * TgRangeSpan(whole.y))
      continue;
    int i = 0;
    while (i < count && !AreEqual(chosen[i], eddy)) i++;
    if (i == CLOSE_UPS || (i < count && flow->count > MOST_MARKED)) continue;
    if (i == count) chosen[count++] = eddy;
    eddy->letter = (char)('A' + i);
  }
  return count;
}

static TgWindow Around(const Eddy *eddy, double margin)
{
  const TgWindow box = eddy->box;
  const double dx = margin * TgRangeSpan(box.x), dy = margin * TgRangeSpan(box.y);
  return (TgWindow){{box.x.low - dx, box.x.high + dx}, {box.y.low - dy, box.y.high + dy}};
}

/* ---- One view ---- */

/* (psi - zero)/unit in a part of the view. Where unit > 0, its loops run with the fluid. */
static TgRaster Sample(const Flow *flow, View view, TgWindow part, double zero, double unit)
{
  return TgSampleField(flow->grid, "psi", zero, 1 / unit, part,
                       view.width * TgRangeSpan(part.x) / TgRangeSpan(view.window.x),
                       view.height * TgRangeSpan(part.y) / TgRangeSpan(view.window.y));
}

/* Those of the flow past the eddies; or, in an eddy's close-up, at growing distances in psi from its rim. */
static void AddOuterLines(const Flow *flow, View view)
{
  const Eddy *near = view.near;
  TgRange through = TgColumnRange(flow->grid->table, "psi");
  if (flow->count)
    through = (TgRange){fmin(fmin(0, flow->Q), flow->eddies->rim), fmax(fmax(0, flow->Q), flow->eddies->rim)};
  const double unit = near ? near->rim - near->psi : TgRangeSpan(through);
  if (!isnormal(unit)) return;
  double levels[THROUGH_LINES];
  for (int i = 0; i < THROUGH_LINES; i++) levels[i] = near ? 2 * pow(4, i) : (i + 0.5) / THROUGH_LINES;
  const TgRaster raster = Sample(flow, view, view.window, near ? near->rim : through.low, unit);
  TgAddLevelLines(view.panel, (TgPen){TG_GREY, .width = 0.8}, raster, near ? NEAR_LINES : THROUGH_LINES,
                  levels, view.window.x.low + (near ? 0.5 : 0.04) * TgRangeSpan(view.window.x), unit);
  free(raster.values);
}

/* Of the eddies that turn one way. */
typedef struct {
  TgTrace *fills, *lines, *arrows;
} EddyTraces;

/* In each period that the view shows. */
static void AddEddy(const Flow *flow, View view, const Eddy *eddy, EddyTraces traces)
{
  enum { ROOM_FOR_ARROWS = 50, PIXELS_A_LINE = 10 };
  const double pixels = fmin(view.width * TgRangeSpan(eddy->box.x) / TgRangeSpan(view.window.x),
                             view.height * TgRangeSpan(eddy->box.y) / TgRangeSpan(view.window.y));
  const int count = (int)fmin(EDDY_LINES, 1 + pixels / PIXELS_A_LINE);
  double levels[EDDY_LINES] = {eddy->rim == 0 || eddy->rim == flow->Q ? WALL_OUTLINE : FREE_OUTLINE};
  for (int i = 1; i < count; i++) levels[i] = (i - 0.5) / (count - 1);
  const TgRaster raster = Sample(flow, view, Around(eddy, 0.02), eddy->rim, eddy->psi - eddy->rim);
  TgLoop *loops = TgTraceLevels(raster, count, levels);
  for (const TgLoop *loop = loops, *outline = NULL; loop->line.count; loop++) {
    const bool circles_centre = TgLoopEncloses(loop, eddy->centre);
    if (!outline && circles_centre) outline = loop;
    else if (!outline || !loop->level || !TgLoopEncloses(outline, *loop->line.points)) continue;
    for (int shift = -1; shift <= 1; shift++) {
      if (eddy->box.x.high + shift < view.window.x.low || eddy->box.x.low + shift > view.window.x.high)
        continue;
      if (loop == outline) TgAddLoop(traces.fills, loop, shift);
      TgAddLoop(traces.lines, loop, shift);
    }
    if (loop->level == 2 && circles_centre && pixels > ROOM_FOR_ARROWS)
      TgAddArrows(traces.arrows, loop, eddy->centre.x, eddy->psi - eddy->rim);
  }
  TgLoopsDestroy(loops);
  free(raster.values);
}

/* A close-up leaves out the eddies that are far larger than it. */
static void AddEddies(const Flow *flow, View view)
{
  static const TgTrace fills[2] = {{{0xcfe5f5, .fills = true}, .name = {"clockwise eddy"}},
                                   {{0xfde0c5, .fills = true}, .name = {"anticlockwise eddy"}}};
  static const unsigned strokes[2] = {TG_BLUE, TG_RED};
  EddyTraces traces[2];
  for (int turn = 0; turn < 2; turn++) traces[turn].fills = TgAddTrace(view.panel, fills[turn]);
  for (int turn = 0; turn < 2; turn++) {
    traces[turn].lines = TgAddTrace(view.panel, (TgTrace){.pen = {strokes[turn], .width = 0.8}});
    traces[turn].arrows = TgAddTrace(view.panel, (TgTrace){.pen = {strokes[turn], .arrows = true}});
  }
  const double span = TgRangeSpan(view.window.x);
  for (const Eddy *eddy = flow->eddies; eddy < flow->eddies + flow->count; eddy++)
    if (!view.near || (TgRangeSpan(eddy->box.x) < span && fabs(eddy->centre.x - view.near->centre.x) < span))
      AddEddy(flow, view, eddy, traces[eddy->psi > eddy->rim]);
}

static void AddSeparations(const Flow *flow, View view)
{
  const TgResult *table = flow->separations;
  const double size = TgRowCount(table) > 40 && !view.near ? 0.25 : 0.55;
  TgTrace *leaves =
      TgAddTrace(view.panel, (TgTrace){{TG_BLACK, .marker = TG_DOT, .size = size}, .name = {"separation"}});
  TgTrace *blanks = TgAddTrace(view.panel, (TgTrace){.pen = {TG_WHITE, .marker = TG_DOT, .size = size}});
  TgTrace *rings = TgAddTrace(
      view.panel, (TgTrace){{TG_BLACK, .marker = TG_RING, .size = size}, .name = {"reattachment"}});
  for (size_t row = 0; row < TgRowCount(table); row++)
    for (int period = -1; period <= 1; period++) {
      const double x = TgCell(table, "x", row) + period, y = TgCell(table, "y", row);
      const bool separates = !strcmp(TgCellText(table, "kind", row), "separation");
      TgAddPoint(separates ? leaves : rings, x, y);
      if (!separates) TgAddPoint(blanks, x, y);
    }
}

static void AddView(const Flow *flow, View view)
{
  AddOuterLines(flow, view);
  AddEddies(flow, view);
  TgAddWalls(view.panel, flow->grid);
  AddSeparations(flow, view);
}

/* ---- The page ---- */

static bool Overlap(TgWindow a, TgWindow b)
{
  return a.x.low < b.x.high && b.x.low < a.x.high && a.y.low < b.y.high && b.y.low < a.y.high;
}

/* Whether a letter there would be inside the frame, and clear of every box and of the other letters. */
static bool IsFree(const Flow *flow, TgWindow letter)
{
  const TgWindow whole = flow->grid->whole;
  bool is_free = letter.x.low > whole.x.low && letter.x.high < whole.x.high && letter.y.low > whole.y.low &&
                 letter.y.high < whole.y.high;
  for (const Eddy *eddy = flow->eddies; eddy < flow->eddies + flow->count && is_free; eddy++)
    is_free = !eddy->letter || !(Overlap(letter, Around(eddy, 0.4)) || Overlap(letter, eddy->label));
  return is_free;
}

/* The box of its close-up, and its letter at the nearest free place: below, above, left or right of it. */
static void MarkEddy(const Flow *flow, TgPanel *panel, Eddy *eddy)
{
  enum { SIDES = 4, TRIES = 12 * SIDES, GREEN = 0x007a58 };
  const TgWindow box = Around(eddy, 0.4), whole = flow->grid->whole;
  const double wide = 7 * TgRangeSpan(whole.x) / WIDTH, high = 9 * TgRangeSpan(whole.y) / HEIGHT; /* halves */
  TgAddRectangle(TgAddTrace(panel, (TgTrace){.pen = {GREEN, .width = 1.2}}), box.x, box.y);
  for (int i = 0; i < TRIES; i++) {
    const double away = 1.2 + floor((double)i / SIDES);
    const double x = (double[]){eddy->centre.x, eddy->centre.x, box.x.low - away * wide,
                                box.x.high + away * wide}[i % SIDES],
                 y = (double[]){box.y.low - away * high, box.y.high + away * high, eddy->centre.y,
                                eddy->centre.y}[i % SIDES];
    const TgWindow label = {{x - wide, x + wide}, {y - high, y + high}};
    if (!IsFree(flow, label)) continue;
    eddy->label = label;
    TgAddLabel(panel, (TgTrace){.pen.colour = GREEN, .name = {{eddy->letter}}, .is_bold = true}, x, y);
    return;
  }
}

void TgDrawStreamlines(const TgFieldGrid *grid)
{
  TgFolder *folder = grid->folder;
  Flow flow = {grid, TgCell(TgFolderTable(folder, grid->name, "psi"), "psi", grid->rows - 1),
               .separations = TgFolderTable(folder, "separations.csv", "x,y")};
  ReadEddies(folder, &flow);
  if (folder->status) return;
  const uint64_t named = folder->drawing->style.named.kinds & (TgKindOfName("psi") | TgKindOfName("eddies"));
  const Eddy *close[CLOSE_UPS];
  const int count = named == TgKindOfName("psi") ? 0 : ChooseCloseUps(&flow, close);
  const int columns = count > 3 ? CLOSE_UPS : 3;
  TgFigure figure = {.title = TgFolderTitle(folder, ""),
                     .columns = columns,
                     .width = (WIDTH + 92) / columns - 92,
                     .height = CLOSE_UP_HEIGHT};

  TgPanel *whole = TgAddWindow(&figure, grid, grid->whole,
                               (TgPanel){.kind = "psi", .model = TG_MODEL_STOKES, .lead_height = HEIGHT});
  AddView(&flow, (View){whole, grid->whole, WIDTH, HEIGHT, NULL});
  for (int i = 0; i < flow.count; i++)
    if (flow.eddies[i].letter) MarkEddy(&flow, whole, &flow.eddies[i]);

  const TgShownUnit unit = TgShowUnit(folder, TG_UNIT_FLUX, 1);
  for (int i = 0; i < count; i++) {
    const TgWindow window = Around(close[i], 0.4);
    const TgPhrase heading = TgPhraseOf("{/:Bold %c}   Δ{/:Italic ψ} = %s", close[i]->letter,
                                        TgAmount(fabs(close[i]->psi - close[i]->rim), unit, 2).text);
    TgPanel *panel = TgAddWindow(&figure, grid, window,
                                 (TgPanel){.kind = "eddies", .model = TG_MODEL_STOKES, .heading = heading});
    AddView(&flow, (View){panel, window, figure.width, figure.height, close[i]});
  }
  TgFigureSave(&figure, folder, "streamlines");
}
