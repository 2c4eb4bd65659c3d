/* Builds a figure, keeps what the style asks for, and finds its ranges and its legend. */
#include "app/plots/figure.h"

#include <stdlib.h>
#include <string.h>

static void *Copy(const void *item, size_t size)
{
  return memcpy(TgResize(NULL, 1, size), item, size);
}

TgPanel *TgAddPanel(TgFigure *figure, TgPanel panel)
{
  TgPanel **end = &figure->panels;
  while (*end) end = &(*end)->next;
  return *end = Copy(&panel, sizeof panel);
}

static TgTrace *AppendTrace(TgTrace **end, TgTrace trace)
{
  while (*end) end = &(*end)->next;
  return *end = Copy(&trace, sizeof trace);
}

TgTrace *TgAddTrace(TgPanel *panel, TgTrace trace)
{
  return AppendTrace(&panel->traces, trace);
}

TgTrace *TgAddCurve(TgPanel *panel, TgTrace trace, const TgResult *table, const char *x, const char *y)
{
  TgTrace *curve = TgAddTrace(panel, trace);
  for (size_t row = 0; row < TgRowCount(table); row++)
    TgAddMarker(curve, TgCell(table, x, row), TgCell(table, y, row),
                !trace.filled_if || TgCell(table, trace.filled_if, row) != 0);
  return curve;
}

void TgAddLabel(TgPanel *panel, TgTrace label, double x, double y)
{
  label.named = TG_AT_POINT;
  label.is_guide = true;
  TgAddPoint(TgAddTrace(panel, label), x, y);
}

static void AppendEntry(TgTrace **entries, TgPen pen, const char *name)
{
  for (const TgTrace *entry = *entries; entry; entry = entry->next)
    if (!strcmp(entry->name.text, name)) return;
  AppendTrace(entries, (TgTrace){.pen = pen, .name = TgPhraseOf("%s", name)});
}

void TgAddEntry(TgFigure *figure, TgPen pen, const char *name)
{
  AppendEntry(&figure->entries, pen, name);
}

void TgAddCorner(TgTrace *trace, double x, double y)
{
  if (!(trace->count & (trace->count - 1))) /* full at each power of two */
    trace->points = TgResize(trace->points, 2 * trace->count + 1, sizeof *trace->points);
  trace->points[trace->count++] = (TgPoint){x, y, trace->pen.colour, false};
}

void TgAddPoint(TgTrace *trace, double x, double y)
{
  TgAddCorner(trace, fabs(x) <= 1e300 ? x : NAN, fabs(y) <= 1e300 ? y : NAN);
}

void TgAddMarker(TgTrace *trace, double x, double y, bool is_filled)
{
  TgAddPoint(trace, x, y);
  trace->points[trace->count - 1].is_open = !is_filled;
}

void TgAddSegment(TgTrace *trace, double x, double y, double to_x, double to_y)
{
  TgAddCorner(trace, x, y);
  TgAddCorner(trace, to_x, to_y);
  TgAddCorner(trace, NAN, NAN);
}

void TgAddRectangle(TgTrace *trace, TgRange x, TgRange y)
{
  TgAddCorner(trace, x.low, y.low);
  TgAddCorner(trace, x.high, y.low);
  TgAddCorner(trace, x.high, y.high);
  TgAddSegment(trace, x.low, y.high, x.low, y.low);
}

static void DropTrace(TgTrace **link)
{
  TgTrace *trace = *link;
  *link = trace->next;
  free(trace->points);
  free(trace);
}

static void DropPanel(TgPanel **link)
{
  TgPanel *panel = *link;
  *link = panel->next;
  while (panel->traces) DropTrace(&panel->traces);
  free(panel);
}

/* ---- What -panels keeps ---- */

/* `named` has only what the figure holds. What has no tag always stays. */
static bool IsKept(TgTags named, const char *kind, uint64_t model)
{
  return (!kind || !named.kinds || named.kinds & TgKindOfName(kind)) &&
         (!model || !named.models || named.models & model);
}

/* Returns whether any panel or trace is named. */
static bool KeepNamed(TgFigure *figure, TgTags asked)
{
  TgTags named = {0};
  for (const TgPanel *panel = figure->panels; panel; panel = panel->next) {
    named.kinds |= asked.kinds & TgKindOfName(panel->kind);
    named.models |= asked.models & panel->model;
    for (const TgTrace *trace = panel->traces; trace; trace = trace->next) {
      named.kinds |= asked.kinds & TgKindOfName(trace->kind);
      named.models |= asked.models & trace->model;
    }
  }
  for (TgPanel **panel = &figure->panels; *panel;)
    if (IsKept(named, (*panel)->kind, (*panel)->model)) panel = &(*panel)->next;
    else DropPanel(panel);
  for (TgPanel *panel = figure->panels; panel; panel = panel->next)
    for (TgTrace **trace = &panel->traces; *trace;)
      if (IsKept(named, (*trace)->kind, (*trace)->model)) trace = &(*trace)->next;
      else DropTrace(trace);
  return named.kinds || named.models;
}

static void NoteAsWhole(TgDrawing *drawing, const char *stem)
{
  const char *const list = drawing->whole.text;
  if (!strstr(TgPhraseOf(" %s,", list).text, TgPhraseOf(" %s,", stem).text))
    drawing->whole = TgPhraseOf("%s%s%s", list, *list ? ", " : "", stem);
}

/* ---- Ranges and legend ---- */

static bool CanShow(const TgAxis *axis, double value)
{
  return axis->is_log ? value >= 1e-300 || isinf(value) : !isnan(value);
}

/* Makes NaN of each point that the axes cannot show, and drops the traces that have no other. */
static void KeepShownPoints(TgPanel *panel)
{
  for (TgTrace **link = &panel->traces; *link;) {
    bool has_point = false;
    for (size_t i = 0; i < (*link)->count; i++) {
      TgPoint *point = &(*link)->points[i];
      if (CanShow(&panel->x, point->x) && CanShow(&panel->y, point->y)) has_point = true;
      else *point = (TgPoint){.x = NAN, .y = NAN};
    }
    if (has_point) link = &(*link)->next;
    else DropTrace(link);
  }
}

TgRange TgTraceRange(TgRange range, const TgTrace *trace, bool along_y)
{
  for (size_t i = 0; i < trace->count; i++)
    TgRangeAdd(&range, along_y ? trace->points[i].y : trace->points[i].x);
  return range;
}

static TgRange Widened(TgRange range, const TgPanel *panel, bool along_y)
{
  for (const TgTrace *trace = panel->traces; trace; trace = trace->next)
    if (!trace->is_guide) range = TgTraceRange(range, trace, along_y);
  return range;
}

TgRange TgRangePadded(TgRange range)
{
  if (range.low > range.high) return (TgRange){-1, 1};
  const double size = fmax(fabs(range.low), fabs(range.high));
  const double margin = range.high - range.low > 1e-4 * size ? 0.04 * (range.high - range.low)
                        : isnormal(size)                     ? 0.1 * size
                                                             : 1;
  return (TgRange){range.low - margin, range.high + margin};
}

static void FitAxis(TgAxis *axis, TgRange points)
{
  if (axis->range.low < axis->range.high) return;
  if (!axis->is_log) axis->range = TgRangePadded(points);
  else if (points.low > points.high) axis->range = (TgRange){0.1, 10};
  else {
    const double decades = log10(points.high) - log10(points.low), least = 0.5;
    const double margin = pow(10, fmax(fmin(0.04 * decades, 4), (least - decades) / 2));
    axis->range = (TgRange){points.low / margin, points.high * margin};
  }
}

static void FitAxes(TgFigure *figure)
{
  TgRange shared = TgRangeEmpty();
  for (TgPanel *panel = figure->panels; panel; panel = panel->next) {
    KeepShownPoints(panel);
    if (figure->shares_y) shared = Widened(shared, panel, true);
  }
  for (TgPanel *panel = figure->panels; panel; panel = panel->next) {
    const TgRange along = Widened(TgRangeEmpty(), panel, false);
    if (along.low <= along.high) panel->if_empty = NULL;
    FitAxis(&panel->x, along);
    FitAxis(&panel->y, figure->shares_y ? shared : Widened(TgRangeEmpty(), panel, true));
  }
}

static void CompleteLegend(TgFigure *figure)
{
  TgTrace *names = NULL, **end = &names;
  for (const TgPanel *panel = figure->panels; panel; panel = panel->next)
    for (const TgTrace *trace = panel->traces; trace; trace = trace->next) {
      if (*trace->name.text && trace->named == TG_IN_LEGEND)
        AppendEntry(&names, trace->pen, trace->name.text);
      for (size_t i = 0; i < trace->count && figure->open_means; i++)
        if (trace->points[i].is_open)
          TgAddEntry(figure, (TgPen){TG_GREY, .marker = TG_RING, .size = 0.55}, figure->open_means);
    }
  while (*end) end = &(*end)->next;
  *end = figure->entries;
  figure->entries = names;
}

void TgFigureSave(TgFigure *figure, TgFolder *folder, const char *stem)
{
  const TgFigureStyle *style = &folder->drawing->style;
  const bool is_named = KeepNamed(figure, style->named);
  if (figure->panels && !folder->status) {
    if (!is_named && (style->named.kinds || style->named.models)) NoteAsWhole(folder->drawing, stem);
    FitAxes(figure);
    CompleteLegend(figure);
    TgScript script = {0};
    if (TgFolderAccept(folder, TgWriteScript(figure, style, &script)))
      TgFolderAccept(folder, TgDrawingStart(folder->drawing, &script, folder->path.text, stem));
    free(script.text);
  }
  while (figure->panels) DropPanel(&figure->panels);
  while (figure->entries) DropTrace(&figure->entries);
}

/* ---- Colours and markers ---- */

unsigned TgBlendColours(int count, const unsigned *stops, double t)
{
  const int stop = (int)fmin(count - 2, t * (count - 1));
  const double share = t * (count - 1) - stop;
  unsigned colour = 0;
  for (unsigned shift = 0; shift < 24; shift += 8)
    colour |= (unsigned)lround((1 - share) * (stops[stop] >> shift & 0xffU) +
                               share * (stops[stop + 1] >> shift & 0xffU))
              << shift;
  return colour;
}

TgPen TgCurvePen(int index, int count, double width, double size)
{
  enum { FEW = 7, STOPS = 5, SHAPES = 6 };
  static const unsigned okabe_ito[FEW] = {TG_BLUE, TG_RED, 0x009e73, 0xcc79a7, 0x222222, 0xe69f00, 0x56b4e9};
  static const unsigned dark_viridis[STOPS] = {0x440154, 0x3e4a89, 0x26828e, 0x35b779, 0xbdc81e};
  static const int shapes[SHAPES] = {TG_DOT, 5, 9, 13, 11, 15};
  return (TgPen){count <= FEW ? okabe_ito[index] : TgBlendColours(STOPS, dark_viridis, index / (count - 1.0)),
                 width, .marker = size > 0 ? shapes[index % SHAPES] : 0, .size = size};
}

/* Of many orders, only the first has the word. */
TgTrace TgOrderTrace(TgOrderList orders, int index, double width, double size)
{
  return (TgTrace){TgCurvePen(index, orders.count, width, size),
                   TgPhraseOf("%s%d", orders.count <= 7 || !index ? "order " : "", orders.values[index]),
                   .model = TgModelOfOrder(orders.values[index])};
}
