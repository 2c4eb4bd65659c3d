#include "app/output/sweep_report.h"

#include "app/batch/slopes.h"
#include "app/output/profile_plot.h"
#include "app/output/results_blocks.h"
#include "app/output/stored_sweep.h"
#include "app/output/stored_table.h"

#include <math.h>

static const char *Shortened(const json_t *formula)
{
  return json_is_string(formula) && json_string_length(formula) <= 200
             ? json_string_value(formula)
             : "(a long formula, given in sweep.json)";
}

static void AddRescaling(TgDocument *document, const TgStoredSweep *sweep)
{
  const json_t *rescaled = json_object_get(sweep->record, "rescaled");
  if (!rescaled) return;
  const double h_max = json_number_value(json_object_get(rescaled, "h_max"));
  const double first = h_max * sweep->results.cases[0].eps,
               last = h_max * sweep->results.cases[sweep->results.count - 1].eps;
  TgDocumentAdd(
      document, TG_BLOCK_PARAGRAPH,
      "h reaches %.10g, and the theorem needs h ≤ 1. The same flow is described by the gap %s with every ε "
      "multiplied by %.10g, so ε = %.6g%s. Run that for bounds that are guarantees.",
      h_max, Shortened(json_object_get(rescaled, "gap")), h_max, first,
      last > first ? TgPhraseOf(" to %.6g", last).text : "");
}

static TgPhrase DriveText(const json_t *record)
{
  const json_t *flux = json_object_get(record, "flux");
  const double dp = json_number_value(json_object_get(record, "dp"));
  if (flux) return TgPhraseOf(" The flux is held at %g.", json_number_value(flux));
  return dp != 0 ? TgPhraseOf(" The pressure falls by %g over a period.", dp) : (TgPhrase){""};
}

static void AddGap(TgDocument *document, const TgStoredSweep *sweep)
{
  const json_t *record = sweep->record, *bottom = json_object_get(record, "bottom");
  const bool has_theorem = TgResultsHaveBounds(sweep->results);
  TgDocumentAdd(document, TG_BLOCK_HEADING, "The gap");
  TgDocumentAddFigure(document, "gap",
                      "h(x) = %s%s%s. The lower wall moves at V₀ = %g, and the upper one at V₁ = %g.%s",
                      Shortened(json_object_get(record, "gap")), bottom ? ", above b(x) = " : "",
                      bottom ? Shortened(bottom) : "", json_number_value(json_object_get(record, "v0")),
                      json_number_value(json_object_get(record, "v1")), DriveText(record).text);
  TgDocumentAddHeader(
      document,
      TgPhraseOf("smallest h|largest h|I₁|I₂|I₃%s", has_theorem ? "|r₀|largest ε in the theorem" : "").text);
  static const char *const keys[] = {"h_min", "h_max", "I1", "I2", "I3"};
  for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
    TgAddNumberCell(document, "%.6g", TgStoredSweepGeometry(sweep, keys[i]));
  if (has_theorem) {
    TgAddNumberCell(document, "%.6g", TgStoredSweepRadius(sweep, 0));
    TgAddNumberCell(document, "%.6g", TgStoredSweepLimit(sweep));
  }
  TgDocumentEndRow(document);
}

/* At the smallest and the largest eps: the error of the lowest order, and the best order. */
static void AddBestOrders(TgDocument *document, TgResults results)
{
  const int step = results.count > 1 ? results.count - 1 : 1;
  for (int i = 0; i < results.count; i += step) {
    const TgCaseRow *first = results.outcomes[i].rows, *best = first;
    for (const TgCaseRow *row = first; row < first + results.outcomes[i].row_count; row++)
      if (TgRowIsTrusted(row) && row->errors.u < best->errors.u) best = row;
    if (!TgRowIsTrusted(first) || !(first->errors.u > 0)) continue;
    TgDocumentAdd(
        document, TG_BLOCK_ITEM, "At ε = %.4g, %s has a velocity error of %.3g and a flux error of %.3g.%s",
        results.cases[i].eps,
        first->errors.order ? TgPhraseOf("the series of order %d", first->errors.order).text
                            : "Reynolds' approximation (order 0)",
        first->errors.u, first->errors.Q,
        best > first ? TgPhraseOf(" The best of the orders measured is %d, with a velocity error of %.3g.",
                                  best->errors.order, best->errors.u)
                           .text
        : results.outcomes[i].row_count > 1 ? " No higher order that was measured does better."
                                            : "");
  }
}

static void AddSlopes(TgDocument *document, TgResults results)
{
  TgDocumentAdd(document, TG_BLOCK_PARAGRAPH,
                "Slopes are fitted to the %d smallest trusted ε, and tend to order + 2 as ε shrinks. The "
                "last two columns are "
                "the smallest ratio of the a priori bound to err_u over those points, and its root of degree "
                "order + 2.",
                TG_SLOPE_POINTS);
  TgDocumentAddHeader(document, "order|points|slope of u|slope of ω|slope of p|smallest ratio|its root");
  for (int row = 0; row < results.outcomes[0].row_count; row++) {
    const TgSlopes slopes = TgSlopesFit(results.count, results.cases, results.outcomes, row, TG_SLOPE_POINTS);
    TgAddNumberCell(document, "%.0f", results.outcomes[0].rows[row].errors.order);
    TgAddNumberCell(document, "%.0f", slopes.points);
    TgAddNumberCell(document, "%.3f", slopes.slope_u);
    TgAddNumberCell(document, "%.3f", slopes.slope_omega);
    TgAddNumberCell(document, "%.3f", slopes.slope_p);
    TgAddNumberCell(document, "%.4g", slopes.min_ratio);
    TgAddNumberCell(document, "%.2f", slopes.min_ratio_root);
    TgDocumentEndRow(document);
  }
}

static TgStatus WriteReport(const TgStoredSweep *sweep, const char *folder)
{
  TgDocument document = {0};
  TgDocumentAdd(&document, TG_BLOCK_TITLE, "Errors and bounds of the lubrication series");
  TgStatus status = TgAddAnswers(&document, folder);
  TgAddBoundVerdict(&document, sweep->results);
  AddRescaling(&document, sweep);
  AddBestOrders(&document, sweep->results);
  TgAddProfileSection(&document, folder);
  AddGap(&document, sweep);
  TgDocumentAdd(&document, TG_BLOCK_HEADING, "True errors");
  const bool has_bounds = TgResultsHaveBounds(sweep->results);
  if (isnan(sweep->results.outcomes->rows->errors.u))
    TgDocumentAddFigure(&document, "errors",
                        "Reynolds' errors. At a step they fall like ε, and not like its square.");
  else
    TgDocumentAddFigure(&document, "errors", "The Stokes flow minus the series%s.",
                        has_bounds ? ", with the theorem's a priori bounds" : "");
  if (sweep->results.count > 1) AddSlopes(&document, sweep->results);
  if (TgIsStored(folder, "ladder.svg")) {
    TgDocumentAdd(&document, TG_BLOCK_HEADING, "How tight the bounds are");
    TgDocumentAddFigure(&document, "ladder", "The true error of the velocity%s%s.",
                        sweep->results.outcomes->rows->enclosed ? "; the upper end of its interval" : "",
                        has_bounds
                            ? "; the computable bound, which evaluates norms of this gap's terms; and "
                              "the a priori bound, which needs only I₁, I₃ and rₖ. Below, each over the error"
                            : "");
  }
  TgAddRowsSection(&document, sweep->results);
  if (!status) status = TgDocumentWriteHtml(&document, folder);
  TgDocumentFree(&document);
  return status;
}

TgStatus TgWriteSweepReport(const char *folder)
{
  TgStoredSweep sweep;
  TgStatus status = TgStoredSweepLoad(folder, &sweep);
  if (!status) status = WriteReport(&sweep, folder);
  TgStoredSweepClear(&sweep);
  return status;
}
