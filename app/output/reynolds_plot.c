#include "app/output/family_plots.h"

#include "app/output/layout.h"
#include "app/output/plot_style.h"
#include "app/output/stored_table.h"

#include <stdlib.h>

const TgRelativeError tg_relative_errors[TG_RELATIVE_ERRORS] = {{TG_PANEL_Q, "rel_Q", "flux"},
                                                                {TG_PANEL_DP, "rel_dp", "pressure drop"},
                                                                {TG_PANEL_LOAD, "rel_load", "load"},
                                                                {TG_PANEL_DRAG, "rel_drag", "drag"},
                                                                {TG_PANEL_P, "rel_p", "rms pressure"}};

/* In percent. A smaller error is round-off, and would only stretch the axis. */
static const double LEAST_SHOWN = 1e-10;

static TgStatus LoadErrors(const TgSubject *subject, TgStoredErrors *errors)
{
  TgStatus status = TgStoredFamilyLoad(subject, "verdict.csv", &errors->family);
  if (status) return status;
  const TgTable *table = errors->family.table;
  errors->rows = TgTableRows(table);
  errors->percent = calloc(TG_RELATIVE_ERRORS * errors->rows, sizeof *errors->percent);
  if (!errors->percent) return TgOutOfMemory();
  for (size_t row = 0; row < errors->rows && !status; row++) {
    double tolerance = 0;
    status = TgStoredNumber(table, row, "tolerance", &tolerance);
    errors->tolerance = fmax(errors->tolerance, 100 * tolerance);
    for (int i = 0; i < TG_RELATIVE_ERRORS && !status; i++) {
      double *value = &errors->percent[i * errors->rows + row];
      status = TgStoredNumber(table, row, tg_relative_errors[i].column, value);
      *value = isfinite(*value) ? 100 * *value : NAN;
      errors->known[i] |= fabs(*value) > LEAST_SHOWN;
    }
  }
  return status;
}

/* Returns the range of the errors that are shown. *first is the largest at the first point that has one. */
static TgRange PrintErrors(TgPlot *plot, const TgStoredErrors *errors, int count, const int *shown,
                           TgRange *first)
{
  const TgFamilyAxis *axis = errors->family.axes;
  TgRange range = TgRangeEmpty();
  TgPlotPrint(plot, "$errors << END\n");
  for (size_t row = 0; row < errors->rows; row++) {
    double values[1 + TG_RELATIVE_ERRORS] = {axis->values[axis->places[row]]};
    for (int i = 0; i < count; i++) {
      const double size = fabs(errors->percent[shown[i] * errors->rows + row]);
      values[1 + i] = size > LEAST_SHOWN ? size : NAN;
      TgRangeAddPositive(&range, values[1 + i]);
    }
    if (!row) *first = range;
    TgPlotRow(plot, 1 + count, values);
  }
  TgPlotPrint(plot, "END\n");
  return range;
}

static int ChooseErrors(const TgSubject *subject, const TgStoredErrors *errors, int *shown)
{
  TgPanel panels[TG_RELATIVE_ERRORS];
  int count = 0;
  for (int i = 0; i < TG_RELATIVE_ERRORS; i++)
    if (errors->known[i]) panels[count++] = (TgPanel){tg_relative_errors[i].kind, TG_PANEL_OF_ALL};
  count = TgChoosePanels(subject->drawing, count, panels);
  for (int i = 0; i < count; i++)
    for (shown[i] = 0; tg_relative_errors[shown[i]].kind != panels[i].kind;) shown[i]++;
  return count;
}

/* Along eps, beside a line of slope 1 above them and one of slope 2 below: the rates at a step and at a
 * smooth wall. */
static TgStatus DrawCurves(const TgSubject *subject, const TgStoredErrors *errors, const char *stem)
{
  static const char guide[] = "lw 1 lc rgb '#666666' dt", limit[] = "lw 1.8 lc rgb 'black'";
  const TgFamilyAxis *axis = errors->family.axes;
  int shown[TG_RELATIVE_ERRORS];
  const int count = ChooseErrors(subject, errors, shown), guides = axis->is_eps && axis->count > 1 ? 2 : 0;
  const TgPhrase title =
      axis->is_eps ? subject->title : TgTitleWith(subject, TgEpsText(errors->family.eps).text);
  TgPlot *plot = NULL;
  const TgStatus status = TgPlotBegin(subject->drawing,
                                      (TgLayout){.title = title.text,
                                                 .count = 1,
                                                 .columns = 1,
                                                 .width = 700,
                                                 .height = 420,
                                                 .margins = {78, 22, 10, 52},
                                                 .entries = count + guides + 1,
                                                 .entry_characters = 14},
                                      &plot);
  if (status) return status;
  TgRange first = TgRangeEmpty(), range = PrintErrors(plot, errors, count, shown, &first);
  TgRangeAddPositive(&range, errors->tolerance);
  if (guides) TgRangeAddPositive(&range, 2.5 * range.high);
  const TgBox frame = TgPlotPanel(plot, 0);
  TgPlotFamilyAxis(plot, "x", axis, frame, false);
  TgPlotLogAxis(plot, "y", range);
  TgPlotLabelY(plot, frame, "error of Reynolds (%)");
  TgPlotPrint(plot, "unset key\nset clip two\nplot %.9g %s", errors->tolerance, limit);
  for (int slope = 1; slope <= guides && first.low <= first.high; slope++)
    TgPlotPrint(plot, ", %.9g * (x / %.9g)**%d %s (%d,4)", slope == 1 ? 2 * first.high : first.low / 2,
                axis->values[0], slope, guide, slope == 1 ? 8 : 2);
  TgPhrase styles[TG_RELATIVE_ERRORS];
  for (int i = 0; i < count; i++) {
    styles[i] = TgPhraseOf("with linespoints pt %d ps %g lw 1.3 lc rgb 0x%06x", TgCurveMarker(shown[i]),
                           errors->rows > 40 ? 0.3 : 0.55, TgCurveColour(shown[i], TG_RELATIVE_ERRORS));
    TgPlotPrint(plot, ", $errors using 1:%d %s", i + 2, styles[i].text);
  }
  TgPlotPrint(plot, "\n");
  TgPlotBeginLegend(plot);
  for (int i = 0; i < count; i++)
    TgPlotPrint(plot, ", NaN %s title '%s'", styles[i].text, tg_relative_errors[shown[i]].name);
  for (int slope = 1; slope <= guides; slope++)
    TgPlotPrint(plot, ", NaN %s (%d,4) title 'slope %d'", guide, slope == 1 ? 8 : 2, slope);
  TgPlotPrint(plot, ", NaN %s title 'tolerance %g%%'\n", limit, errors->tolerance);
  return TgPlotSave(subject->drawing, plot, status, subject->folder, stem);
}

TgStatus TgDrawReynoldsErrors(const TgSubject *subject, const char *stem)
{
  TgStoredErrors errors = {0};
  TgStatus status = LoadErrors(subject, &errors);
  if (!status && isnormal(errors.tolerance))
    status = errors.family.count > 1 ? TgDrawMap(subject, &errors, stem) : DrawCurves(subject, &errors, stem);
  free(errors.percent);
  TgStoredFamilyClear(&errors.family);
  return status;
}
