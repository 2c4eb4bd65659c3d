#include "app/output/family_plots.h"

#include "app/output/layout.h"
#include "app/output/plot_style.h"
#include "app/output/stored_table.h"

#include <string.h>

enum { QUANTITIES = 6, MOST_CURVES = 4 };

/* Each column is that of quantities.csv, and then that of si.csv. The first of a kind that has values is
 * shown. */
typedef struct {
  TgPanelKind kind;
  const char *name, *columns[2], *unit;
} Quantity;

static const Quantity quantities[QUANTITIES] = {
    {TG_PANEL_Q, "laboratory flux", {"Q_lab", "flux_lab_m2_per_s"}, "m²/s"},
    {TG_PANEL_Q, "flux", {"Q", "flux_m2_per_s"}, "m²/s"},
    {TG_PANEL_DP, "pressure drop", {"dp", "dp_Pa"}, "Pa"},
    {TG_PANEL_LOAD, "load", {"load", "load_N_per_m"}, "N/m"},
    {TG_PANEL_LOAD, "positive load", {"load_positive", "load_positive_N_per_m"}, "N/m"},
    {TG_PANEL_DRAG, "drag", {"drag", "drag_N_per_m"}, "N/m"}};

/* A load under this share of its positive part is zero by symmetry, and that part is shown in its place. */
static const double CANCELLED = 1e-2;

/* A pair of curves for a few of the second axis' values, at the first of any third. */
typedef struct {
  TgStoredFamily family;
  bool in_si;
  int curves;
} Picture;

static int CurvePlace(const Picture *picture, int curve)
{
  return picture->curves > 1 ? curve * (picture->family.axes[1].count - 1) / (picture->curves - 1) : 0;
}

static bool IsOnCurve(const Picture *picture, size_t row, int curve, const char *model)
{
  const TgStoredFamily *family = &picture->family;
  return !strcmp(TgTableNamedCell(family->table, row, "model"), model) &&
         (family->count < 2 || family->axes[1].places[row] == CurvePlace(picture, curve)) &&
         (family->count < 3 || family->axes[2].places[row] == 0);
}

/* Widens the range by one curve, and prints it too unless plot is NULL. */
static TgStatus VisitCurve(TgPlot *plot, const Picture *picture, const Quantity *quantity, int index,
                           double factor, TgRange *range)
{
  const TgFamilyAxis *axis = picture->family.axes;
  TgStatus status = TG_OK;
  if (plot) TgPlotPrint(plot, "$curve%d << END\nNaN NaN\n", index);
  for (size_t row = 0; row < TgTableRows(picture->family.table) && !status; row++) {
    double value = NAN;
    if (!IsOnCurve(picture, row, index / 2, index % 2 ? "reynolds" : "stokes")) continue;
    status = TgStoredNumber(picture->family.table, row, quantity->columns[picture->in_si], &value);
    if (isfinite(value))
      *range = (TgRange){fmin(range->low, factor * value), fmax(range->high, factor * value)};
    if (plot) TgPlotRow(plot, 2, (double[]){axis->values[axis->places[row]], factor * value});
  }
  if (plot) TgPlotPrint(plot, "END\n");
  return status;
}

static TgStatus VisitCurves(TgPlot *plot, const Picture *picture, const Quantity *quantity, double factor,
                            TgRange *range)
{
  TgStatus status = TG_OK;
  *range = TgRangeEmpty();
  for (int i = 0; i < 2 * picture->curves && !status; i++)
    status = VisitCurve(plot, picture, quantity, i, factor, range);
  return status;
}

static TgPhrase CurveStyle(unsigned colour, bool is_reynolds)
{
  return TgPhraseOf("%s lc rgb 0x%06x",
                    is_reynolds ? "with lines lw 1.4 dt (5,3)" : "with linespoints pt 7 ps 0.45 lw 1.4",
                    colour);
}

/* One pair has a colour for each model, and several have one for each pair. */
static unsigned ColourOf(const Picture *picture, int index)
{
  return TgCurveColour(picture->curves > 1 ? index / 2 : index, MOST_CURVES);
}

static TgStatus PrintPanel(TgPlot *plot, const Picture *picture, const Quantity *quantity, TgRange range,
                           TgBox frame)
{
  const TgShownUnit unit =
      picture->in_si ? TgShowSi(quantity->unit, fmax(-range.low, range.high)) : (TgShownUnit){1, ""};
  const TgStatus status = VisitCurves(plot, picture, quantity, unit.factor, &range);
  TgPlotPrint(plot, "unset label\n");
  TgPlotFamilyAxis(plot, "x", picture->family.axes, frame, false);
  TgPlotLinearAxis(plot, "y", TgRangePadded(range), frame.height);
  TgPlotPrint(plot, "unset key\nset title '%s' offset 0,-0.7\nplot NaN",
              TgUnitLabel(quantity->name, unit).text);
  for (int i = 0; i < 2 * picture->curves; i++)
    TgPlotPrint(plot, ", $curve%d %s", i, CurveStyle(ColourOf(picture, i), i % 2).text);
  TgPlotPrint(plot, "\n");
  return status;
}

static void PrintLegend(TgPlot *plot, const Picture *picture)
{
  const TgFamilyAxis *second = &picture->family.axes[1];
  TgPlotBeginLegend(plot);
  for (int i = 0; i < 2; i++)
    TgPlotPrint(plot, ", NaN %s title '%s'",
                CurveStyle(picture->curves > 1 ? 0x444444 : ColourOf(picture, i), i).text,
                i ? "Reynolds" : "Stokes");
  for (int curve = 0; picture->curves > 1 && curve < picture->curves; curve++)
    TgPlotPrint(plot, ", NaN lw 3 lc rgb 0x%06x title %s", ColourOf(picture, 2 * curve),
                TgPlotQuote(TgPhraseOf("%s = %.4g %s", second->name.text,
                                       second->values[CurvePlace(picture, curve)], second->unit.symbol)
                                .text)
                    .text);
  TgPlotPrint(plot, "\n");
}

/* Of -dp and -flux, the one that was given is no result. */
static TgStatus ListPanels(const TgSubject *subject, const Picture *picture, const Quantity **shown,
                           TgRange *ranges, TgPanel *panels, int *count)
{
  const json_t *varied = json_object_get(subject->record, "varied");
  bool has_flux = json_object_get(json_object_get(subject->record, "options"), "flux");
  for (size_t i = 0; json_is_string(json_array_get(varied, i)); i++)
    has_flux |= !strcmp(json_string_value(json_array_get(varied, i)), "flux");
  TgStatus status = TG_OK;
  for (const Quantity *quantity = quantities; quantity < quantities + QUANTITIES && !status; quantity++) {
    const TgPanelKind kind = quantity->kind;
    TgRange range = TgRangeEmpty();
    if (kind == (has_flux ? TG_PANEL_Q : TG_PANEL_DP)) continue;
    status = VisitCurves(NULL, picture, quantity, 1, &range);
    if (status || range.low > range.high) continue;
    if (shown[kind] &&
        !(kind == TG_PANEL_LOAD && fmax(-ranges[kind].low, ranges[kind].high) < CANCELLED * range.high))
      continue;
    if (!shown[kind]) panels[(*count)++] = (TgPanel){kind, TG_PANEL_OF_ALL};
    shown[kind] = quantity;
    ranges[kind] = range;
  }
  return status;
}

static TgStatus Draw(const TgSubject *subject, const Picture *picture)
{
  const TgStoredFamily *family = &picture->family;
  const Quantity *shown[TG_PANEL_KINDS] = {0};
  TgRange ranges[TG_PANEL_KINDS] = {{0}}, eps = family->eps;
  TgPanel panels[QUANTITIES];
  int count = 0;
  TgStatus status = ListPanels(subject, picture, shown, ranges, panels, &count);
  if (status || !count) return status;
  count = TgChoosePanels(subject->drawing, count, panels);
  if (family->count > 2) eps.high = eps.low;
  const TgPhrase title = family->count == 2 && family->axes[1].is_eps
                             ? subject->title
                             : TgTitleWith(subject, TgEpsText(eps).text);
  TgPlot *plot = NULL;
  status = TgPlotBegin(subject->drawing,
                       (TgLayout){.title = title.text,
                                  .count = count,
                                  .columns = 3,
                                  .width = 286,
                                  .height = 280,
                                  .margins = {72, 16, 26, 50},
                                  .entries = 2 + (picture->curves > 1) * picture->curves,
                                  .entry_characters = picture->curves > 1 ? 18 : 8},
                       &plot);
  for (int i = 0; i < count && !status; i++)
    status = PrintPanel(plot, picture, shown[panels[i].kind], ranges[panels[i].kind], TgPlotPanel(plot, i));
  if (!status) PrintLegend(plot, picture);
  return TgPlotSave(subject->drawing, plot, status, subject->folder, "family");
}

TgStatus TgDrawFamily(const TgSubject *subject)
{
  Picture picture = {.in_si = TgIsStored(subject->folder, "si.csv")};
  TgStatus status = TgStoredFamilyLoad(subject, picture.in_si ? "si.csv" : "quantities.csv", &picture.family);
  picture.curves = picture.family.count > 1 ? (int)fmin(MOST_CURVES, picture.family.axes[1].count) : 1;
  if (!status) status = Draw(subject, &picture);
  TgStoredFamilyClear(&picture.family);
  return status;
}
