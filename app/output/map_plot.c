#include "app/output/family_plots.h"

#include "app/output/layout.h"
#include "app/output/level_lines.h"
#include "app/output/plot_style.h"

#include <stdlib.h>

enum { LEVELS = 10, TOLERANCE_LEVEL = 5, FINE_INTERVALS = 120, MOST_CELLS = 1000000, MOST_DOTS = 900 };

/* As multiples of the tolerance; blue below it, and red above. */
static const double multiples[LEVELS] = {0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 25};
static const unsigned colours[LEVELS + 1] = {0x2166ac, 0x3a85bd, 0x62a7cf, 0x92c5de, 0xbbdaea, 0xdfecf4,
                                             0xfde0cf, 0xf7b698, 0xe58368, 0xcb4942, 0xa31429};

/* An error that is a smaller share of its neighbour counts as zero. */
static const double LEAST_RATIO = 1e-6;

/* The cases, and a finer raster that is interpolated between them. */
typedef struct {
  const TgFamilyAxis *x, *y;
  int refine_x, refine_y, columns, rows;
  double *cases; /* [error][x][y]: the largest in size over any third axis */
  double *fine_x, *fine_y, *fine;
} Map;

static void GatherCases(const TgStoredErrors *errors, Map *map)
{
  const size_t cells = (size_t)map->x->count * map->y->count;
  for (size_t i = 0; i < TG_RELATIVE_ERRORS * cells; i++) map->cases[i] = NAN;
  for (size_t i = 0; i < TG_RELATIVE_ERRORS; i++)
    for (size_t row = 0; row < errors->rows; row++) {
      double *cell =
          &map->cases[i * cells + (size_t)map->x->places[row] * map->y->count + map->y->places[row]];
      const double value = errors->percent[i * errors->rows + row];
      if (isnan(*cell) || fabs(value) > fabs(*cell)) *cell = value;
    }
}

/* The error at a place between two neighbours on an axis. Errors mostly follow a power of what is varied, and
 * grow as a square from zero. A case without a value takes its neighbour's. */
static double Blend(const double *ends, double a, double b, double at)
{
  const double t = (at - ends[0]) / (ends[1] - ends[0]);
  if (isnan(a) || isnan(b)) return t < 0.5 ? a : b;
  if (a * b < 0) return a + t * (b - a);
  if (fmin(a / b, b / a) > LEAST_RATIO && ends[0] * ends[1] > 0)
    return a * pow(b / a, log(at / ends[0]) / log(ends[1] / ends[0]));
  return copysign(pow((1 - t) * sqrt(fabs(a)) + t * sqrt(fabs(b)), 2), a + b);
}

static void RefineAxis(const TgFamilyAxis *axis, int refine, double *fine)
{
  for (int i = 0; i <= (axis->count - 1) * refine; i++) {
    const double *at = axis->values + i / refine, t = (double)(i % refine) / refine;
    fine[i] = t == 0 ? at[0] : axis->is_log ? at[0] * pow(at[1] / at[0], t) : at[0] + t * (at[1] - at[0]);
  }
}

static double ErrorAt(const Map *map, int error, int column, int row)
{
  const int i = (int)fmin((double)column / map->refine_x, map->x->count - 2),
            j = (int)fmin((double)row / map->refine_y, map->y->count - 2);
  const double *x = map->x->values + i, *y = map->y->values + j, up = map->fine_y[row];
  const double *left = map->cases + ((size_t)error * map->x->count + i) * map->y->count + j,
               *right = left + map->y->count;
  return fabs(
      Blend(x, Blend(y, left[0], left[1], up), Blend(y, right[0], right[1], up), map->fine_x[column]));
}

/* With -1 where no error is known. */
static void Refine(const Map *map, TgPanelKind kind)
{
  for (int i = 0; i < map->columns * map->rows; i++) map->fine[i] = -1;
  for (int error = 0; error < TG_RELATIVE_ERRORS; error++)
    for (int i = 0;
         i < map->columns * map->rows && (kind == TG_PANEL_WORST || kind == tg_relative_errors[error].kind);
         i++)
      map->fine[i] = fmax(map->fine[i], ErrorAt(map, error, i / map->rows, i % map->rows));
}

static const char *PanelName(TgPanelKind kind)
{
  for (int i = 0; i < TG_RELATIVE_ERRORS; i++)
    if (tg_relative_errors[i].kind == kind) return tg_relative_errors[i].name;
  return "the largest";
}

static TgStatus PrintPanel(TgPlot *plot, const Map *map, TgPanelKind kind, const double *levels, TgBox frame)
{
  TgLoops loops = {0};
  Refine(map, kind);
  const TgStatus status =
      TgLoopsTrace((TgRaster){map->columns, map->rows, map->fine_x, map->fine_y, map->fine}, LEVELS + 1,
                   levels, 0.05, &loops);
  TgPlotPrint(plot, "$bands << END\nNaN NaN 0\n\n");
  for (size_t i = 0; i < loops.count; i++) {
    const int band = TgLoopBand(&loops.loops[i]);
    TgPlotLoop(plot, &loops, &loops.loops[i], 0, band ? colours[band - 1] : 0xffffff);
  }
  TgPlotPrint(plot, "END\n$limit << END\nNaN NaN\n");
  for (size_t i = 0; i < loops.count; i++)
    if (loops.loops[i].level == TOLERANCE_LEVEL + 1) TgPlotLevelLine(plot, &loops, &loops.loops[i], 0);
  TgPlotPrint(plot, "END\n");
  TgLoopsClear(&loops);
  TgPlotFamilyAxis(plot, "x", map->x, frame, true);
  TgPlotFamilyAxis(plot, "y", map->y, frame, true);
  TgPlotPrint(plot, "set title 'Reynolds’ error: %s' offset 0,-0.7\nplot NaN", PanelName(kind));
  TgPlotFilledLoops(plot, "bands");
  TgPlotPrint(plot, ", $limit lw 2.2 lc rgb 'black'%s\nunset label\nunset object\n",
              kind == TG_PANEL_WORST ? ", $cases with points pt 7 ps 0.15 lc rgb '#555555'" : "");
  return status;
}

static void PrintColourBar(TgPlot *plot, TgBox frame, const double *levels)
{
  enum { ROOM_FOR_ALL = 150 };
  TgPlotColourBar(plot, frame, LEVELS + 1, colours);
  for (int i = 0; i < LEVELS; i++)
    if (frame.height >= ROOM_FOR_ALL || i % 2 == TOLERANCE_LEVEL % 2)
      TgPlotBarLabel(plot, frame, (i + 1.0) / (LEVELS + 1),
                     TgPhraseOf(i == TOLERANCE_LEVEL ? "{/:Bold %g%%}" : "%g%%", levels[i + 1]).text);
}

static TgPhrase Title(const TgSubject *subject, const TgStoredFamily *family)
{
  if (family->count > 2)
    return TgTitleWith(subject, TgPhraseOf("the worst of %s", TgEpsText(family->eps).text).text);
  return family->axes[1].is_eps ? subject->title : TgTitleWith(subject, TgEpsText(family->eps).text);
}

static TgStatus Print(const TgSubject *subject, const TgStoredErrors *errors, const Map *map, TgPlot **plot)
{
  TgPanel panels[TG_RELATIVE_ERRORS + 1] = {{TG_PANEL_WORST, TG_PANEL_OF_ALL}};
  int count = 1;
  for (int i = 0; i < TG_RELATIVE_ERRORS; i++)
    if (errors->known[i]) panels[count++] = (TgPanel){tg_relative_errors[i].kind, TG_PANEL_OF_ALL};
  count = TgChoosePanels(subject->drawing, count, panels);
  double levels[LEVELS + 1] = {-0.5};
  for (int i = 0; i < LEVELS; i++) levels[i + 1] = multiples[i] * errors->tolerance;
  const TgPhrase title = Title(subject, &errors->family);
  TgStatus status = TgPlotBegin(subject->drawing,
                                (TgLayout){.title = title.text,
                                           .count = count,
                                           .columns = count == 4 ? 2 : 3,
                                           .width = count == 1 ? 420 : 268,
                                           .height = count == 1 ? 360 : 250,
                                           .margins = {70, 14, 26, 50},
                                           .beside = 62,
                                           .entries = 2,
                                           .entry_characters = 14},
                                plot);
  if (status) return status;
  TgPlotPrint(*plot, "unset key\nunset grid\nset tics front out nomirror\nset border front\nset clip "
                     "two\n$cases << END\nNaN NaN\n");
  for (size_t row = 0; row < errors->rows && map->x->count * map->y->count <= MOST_DOTS; row++)
    TgPlotRow(*plot, 2, (double[]){map->x->values[map->x->places[row]], map->y->values[map->y->places[row]]});
  TgPlotPrint(*plot, "END\n");
  for (int i = 0; i < count && !status; i++) {
    const TgBox frame = TgPlotPanel(*plot, i);
    if (i == (*plot)->page.columns - 1) PrintColourBar(*plot, frame, levels);
    status = PrintPanel(*plot, map, panels[i].kind, levels, frame);
  }
  TgPlotBeginLegend(*plot);
  TgPlotPrint(*plot, ", NaN lw 2.2 lc rgb 'black' title 'tolerance %g%%'%s\n", errors->tolerance,
              panels[0].kind == TG_PANEL_WORST
                  ? ", NaN with points pt 7 ps 0.15 lc rgb '#555555' title 'a solved case'"
                  : "");
  return status;
}

TgStatus TgDrawMap(const TgSubject *subject, const TgStoredErrors *errors, const char *stem)
{
  Map map = {.x = &errors->family.axes[0], .y = &errors->family.axes[1]};
  const size_t cells = (size_t)map.x->count * map.y->count;
  if (cells > MOST_CELLS)
    return TgFail(TG_BAD_INPUT, "%s: the rows are not a grid", TgTablePath(errors->family.table));
  map.refine_x = 1 + FINE_INTERVALS / map.x->count;
  map.refine_y = 1 + FINE_INTERVALS / map.y->count;
  map.columns = (map.x->count - 1) * map.refine_x + 1;
  map.rows = (map.y->count - 1) * map.refine_y + 1;
  map.cases = calloc(TG_RELATIVE_ERRORS * cells + (size_t)(map.columns + 1) * (map.rows + 1), sizeof(double));
  if (!map.cases) return TgOutOfMemory();
  map.fine_x = map.cases + TG_RELATIVE_ERRORS * cells;
  map.fine_y = map.fine_x + map.columns;
  map.fine = map.fine_y + map.rows;
  GatherCases(errors, &map);
  RefineAxis(map.x, map.refine_x, map.fine_x);
  RefineAxis(map.y, map.refine_y, map.fine_y);
  TgPlot *plot = NULL;
  const TgStatus status = Print(subject, errors, &map, &plot);
  free(map.cases);
  return TgPlotSave(subject->drawing, plot, status, subject->folder, stem);
}
