/* The reports of a solve, a sweep and a batch. Each has its inputs, the verdict, and then the details. */
#include "app/plots/plots.h"
#include "app/reports/sections.h"

#include <string.h>

enum { MOST_VIOLATIONS = 20, MOST_UNFINISHED = 50, MOST_ANSWERS = 100, MOST_ROWS = 2000 };

/* ---- What they share ---- */

static TgDocument Open(TgFolder *folder, const char *title)
{
  TgDocument document = {.folder = folder};
  TgAddBlock(&document, TG_BLOCK_TITLE, "%s", title);
  TgAddSubject(&document);
  return document;
}

/* Those that say why values are missing. That the paper's bounds are missing is not news. */
static void AddNotes(TgDocument *document)
{
  const json_t *notes = json_object_get(document->folder->record, "notes");
  for (size_t i = 0; json_is_string(json_array_get(notes, i)); i++)
    if (!strstr(json_string_value(json_array_get(notes, i)), "bound_sharp"))
      TgAddParagraph(document, "%s", json_string_value(json_array_get(notes, i)));
}

static void AddFigureIfAny(TgDocument *document, const char *stem, const char *caption)
{
  if (TgFolderHas(document->folder, TgPhraseOf("%s.svg", stem).text))
    TgAddFigure(document, stem, "%s", caption);
}

static void AddSeriesHeading(TgDocument *document, const TgResult *errors)
{
  TgAddBlock(document, TG_BLOCK_HEADING, "The series%s", TgHasBounds(errors) ? " and its bounds" : "");
}

static void AddViolations(TgDocument *document, const TgResult *errors, int violations)
{
  TgAddBlock(document, TG_BLOCK_BAD_NEWS,
             "A BOUND IS VIOLATED inside the theorem's range, in %d of the rows. The theorem rules this "
             "out, so rely on neither the errors nor the bounds of this run, and please report it.",
             violations);
  for (size_t row = 0, listed = 0; row < TgRowCount(errors) && listed < MOST_VIOLATIONS; row++) {
    if (!TgViolatesBound(errors, row)) continue;
    listed++;
    const char *name = TgCellText(errors, "case", row);
    TgAddBlock(document, TG_BLOCK_ITEM,
               "%s%sε = %.4g, order %.0f: err_u %.3e, err_omega %.3e and err_Q %.3e against bound_sharp "
               "%.3e and bound %.3e; err_p %.3e against bound_p %.3e.",
               name, *name ? ", " : "", TgCell(errors, "eps", row), TgCell(errors, "order", row),
               TgCell(errors, "err_u", row), TgCell(errors, "err_omega", row), TgCell(errors, "err_Q", row),
               TgCell(errors, "bound_sharp", row), TgCell(errors, "bound", row), TgCell(errors, "err_p", row),
               TgCell(errors, "bound_p", row));
  }
}

static TgPhrase Times(TgRange range)
{
  return range.low < range.high ? TgPhraseOf("%.3g to %.3g times", range.low, range.high)
                                : TgPhraseOf("%.3g times", range.low);
}

static void AddHowBoundsFare(TgDocument *document, const TgResult *errors, TgRowTally tally)
{
  if (tally.violations) AddViolations(document, errors, tally.violations);
  else if (tally.rows && tally.largest_error == 0)
    TgAddBlock(document, TG_BLOCK_GOOD_NEWS, "The series is exact here: every error is zero.");
  else if (!tally.tested)
    TgAddBlock(document, TG_BLOCK_BAD_NEWS,
               "No trusted row lies inside the theorem's range (ε ≤ r₀/3). The errors are measured all "
               "the same, but outside that range the bounds are only formulas and guarantee nothing.");
  else if (tally.ratio.low > tally.ratio.high || tally.ratio_sharp.low > tally.ratio_sharp.high)
    TgAddBlock(document, TG_BLOCK_GOOD_NEWS,
               "The bounds hold wherever they can be tested: in the %d of %d rows that are trusted and "
               "inside the theorem's range.",
               tally.tested, tally.rows);
  else
    TgAddBlock(document, TG_BLOCK_GOOD_NEWS,
               "The bounds hold wherever they can be tested: in the %d of %d rows that are trusted and "
               "inside the theorem's range. There the computable bound is %s the true error of the "
               "velocity, and the a priori bound %s.",
               tally.tested, tally.rows, Times(tally.ratio_sharp).text, Times(tally.ratio).text);
}

TgPhrase TgIntervalVerdict(TgRowTally tally)
{
  if (!tally.norms || tally.largest_error == 0) return (TgPhrase){""};
  const TgPhrase edge = TgPhraseOf(", to within fe_error (%d strictly; none misses by over %.1e)",
                                   tally.enclosed, tally.furthest);
  return TgPhraseOf("%d of %d norms lie inside their intervals%s. The intervals hold the true errors, by a "
                    "theorem evaluated in floating point, and are at most %.1e wide, relative.",
                    tally.confirmed, tally.norms, tally.enclosed < tally.norms ? edge.text : "",
                    tally.widest);
}

static void AddBoundVerdict(TgDocument *document, const TgResult *errors)
{
  const TgRowTally tally = TgTallyRows(TgAllRows(errors));
  if (*TgIntervalVerdict(tally).text)
    TgAddBlock(document, tally.confirmed == tally.norms ? TG_BLOCK_GOOD_NEWS : TG_BLOCK_BAD_NEWS, "%s",
               TgIntervalVerdict(tally).text);
  if (TgHasBounds(errors)) AddHowBoundsFare(document, errors, tally);
  if (tally.trusted < tally.rows)
    TgAddParagraph(document,
                   "%d of the %d rows are not trusted: their estimated finite-element error is 1%% or more. "
                   "Without -across and -method, thingap refines until it is small.",
                   tally.rows - tally.trusted, tally.rows);
}

static void AddBoundCells(TgDocument *document, const TgResult *errors, size_t row)
{
  TgAddNumberCells(document, "%.2e", errors, row, "bound_sharp|bound");
  TgAddNumberCell(document, "%.3g", TgCell(errors, "bound_sharp", row) / TgCell(errors, "err_u", row));
  TgAddNumberCell(document, "%.3g", TgCell(errors, "bound", row) / TgCell(errors, "err_u", row));
  if (TgViolatesBound(errors, row)) TgAddBlock(document, TG_BLOCK_STRESSED_CELL, "VIOLATED");
  else if (isnan(TgCell(errors, "bound", row))) TgAddCell(document, "-");
  else TgAddCell(document, TgCell(errors, "within_theorem", row) != 0 ? "inside" : "outside");
}

static const char NORMS[] =
    "Each error is a norm of the true flow minus the series cut off after that order, without "
    "dimensions: (1, ε) for the velocity, L² for vorticity and pressure.";

static void AddRows(TgDocument *document, const TgResult *errors)
{
  const bool has_bounds = TgHasBounds(errors);
  TgAddBlock(document, TG_BLOCK_HEADING, "The rows");
  TgAddParagraph(
      document,
      "%s fe_error is the estimated relative error of the three norms.%s errors.csv has every digit.", NORMS,
      has_bounds ? " The two ratios are the computable and the a priori bound over err_u." : "");
  TgAddHeader(document, TgPhraseOf("%sε|order|err_u|err_omega|err_p|err_Q|fe_error%s",
                                   TgHasColumn(errors, "case") ? "case|" : "",
                                   has_bounds ? "|bound_sharp|bound|sharp ratio|ratio|theorem" : "")
                            .text);
  for (size_t row = 0; row < TgRowCount(errors) && row < MOST_ROWS; row++) {
    if (TgHasColumn(errors, "case")) TgAddCell(document, "%s", TgCellText(errors, "case", row));
    TgAddNumberCells(document, "%.4g", errors, row, "eps|order");
    TgAddNumberCells(document, "%.2e", errors, row, "err_u|err_omega|err_p|err_Q");
    TgAddBlock(document, TgIsTrusted(errors, row) ? TG_BLOCK_CELL : TG_BLOCK_STRESSED_CELL, "%.0e",
               TgCell(errors, "fe_error", row));
    if (has_bounds) AddBoundCells(document, errors, row);
    TgEndRow(document);
  }
  if (TgRowCount(errors) > MOST_ROWS)
    TgAddParagraph(document, "These are the first %d rows; errors.csv has the rest.", MOST_ROWS);
}

/* ---- A sweep ---- */

static const char *Shortened(const json_t *formula)
{
  return json_is_string(formula) && json_string_length(formula) <= 200
             ? json_string_value(formula)
             : "(a long formula, given in sweep.json)";
}

/* A folder of an earlier release, which did not rescale, has no limit on eps for such a gap. */
static void AddRescaling(TgDocument *document)
{
  const json_t *geometry = TgFolderJson(document->folder, "geometry.json");
  if (json_object_get(geometry, "rescaled") && TgJsonNumberAt(geometry, "eps_limit") > 0)
    TgAddParagraph(
        document,
        "h reaches %.4g, so the theorem was applied to the same channel with h ≤ 1, and its bounds "
        "were converted back to your units.",
        TgJsonNumberAt(geometry, "h_max"));
}

/* At the eps whose rows start there: the error of the lowest order, and the best order. */
static void AddBestOrder(TgDocument *document, const TgResult *errors, size_t first, int orders)
{
  if (!TgIsTrusted(errors, first) || !(TgCell(errors, "err_u", first) > 0)) return;
  size_t best = first;
  for (size_t row = first; row < first + orders; row++)
    if (TgIsTrusted(errors, row) && TgCell(errors, "err_u", row) < TgCell(errors, "err_u", best)) best = row;
  const double order = TgCell(errors, "order", first);
  const TgPhrase better =
      TgPhraseOf(" The best of the orders measured is %.0f, with a velocity error of %.3g.",
                 TgCell(errors, "order", best), TgCell(errors, "err_u", best));
  TgAddBlock(
      document, TG_BLOCK_ITEM, "At ε = %.4g, %s has a velocity error of %.3g and a flux error of %.3g.%s",
      TgCell(errors, "eps", first),
      order > 0 ? TgPhraseOf("the series of order %.0f", order).text : "Reynolds' approximation (order 0)",
      TgCell(errors, "err_u", first), TgCell(errors, "err_Q", first),
      best > first ? better.text
      : orders > 1 ? " No higher order that was measured does better."
                   : "");
}

static void AddProfile(TgDocument *document, const char *side)
{
  const TgPhrase name = TgPhraseOf("%sprofile_fit.json", side);
  if (!TgFolderHas(document->folder, name.text)) return;
  const json_t *fit = TgFolderJson(document->folder, name.text);
  TgAddBlock(document, TG_BLOCK_HEADING, "The %sprofile", *side ? "lower " : "");
  TgAddFigure(document, TgPhraseOf("%sprofile_fit", side).text,
              "Every error and bound in this report is for the fitted wall, not for the data.");
  const TgShownUnit unit = TgFitUnit(fit, "gap_unit");
  TgAddHeader(document,
              TgPhraseOf("rows|%s|%s|%s|%s", TgUnitLabel("period", TgFitUnit(fit, "x_unit")).text,
                         TgUnitLabel("smallest gap", unit).text, TgUnitLabel("largest gap", unit).text,
                         TgUnitLabel("rms residual", unit).text)
                  .text);
  static const char *const keys[] = {"rows", "period", "gap_min", "gap_max", "residual_rms"};
  for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
    TgAddCell(document, "%.7g", TgJsonNumberAt(fit, keys[i]));
  TgEndRow(document);
}

static TgPhrase DriveText(const json_t *record)
{
  const json_t *flux = json_object_get(record, "flux");
  const double dp = json_number_value(json_object_get(record, "dp"));
  if (flux) return TgPhraseOf(" The flux is held at %g.", json_number_value(flux));
  return dp != 0 ? TgPhraseOf(" The pressure falls by %g over a period.", dp) : (TgPhrase){""};
}

/* JSON has null for infinity. */
static void AddGeometryCell(TgDocument *document, const json_t *value)
{
  TgAddCell(document, "%.6g", json_is_number(value) ? json_number_value(value) : INFINITY);
}

static void AddGap(TgDocument *document, const json_t *record, bool has_theorem)
{
  const json_t *geometry = TgFolderJson(document->folder, "geometry.json"),
               *bottom = json_object_get(record, "bottom");
  TgAddBlock(document, TG_BLOCK_HEADING, "The gap");
  TgAddFigure(document, "gap",
              "h(x) = %s%s%s. The lower wall moves at V₀ = %g, and the upper one at V₁ = %g.%s",
              Shortened(json_object_get(record, "gap")), bottom ? ", above b(x) = " : "",
              bottom ? Shortened(bottom) : "", TgJsonNumberAt(record, "v0"), TgJsonNumberAt(record, "v1"),
              DriveText(record).text);
  TgAddHeader(
      document,
      TgPhraseOf("smallest h|largest h|I₁|I₂|I₃%s", has_theorem ? "|r₀|largest ε in the theorem" : "").text);
  static const char *const keys[] = {"h_min", "h_max", "I1", "I2", "I3"};
  for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
    AddGeometryCell(document, json_object_get(geometry, keys[i]));
  if (has_theorem) {
    AddGeometryCell(document, json_array_get(json_object_get(geometry, "r_k"), 0));
    AddGeometryCell(document, json_object_get(geometry, "eps_limit"));
  }
  TgEndRow(document);
}

void TgAddSlopes(TgDocument *document, const TgResult *sweep)
{
  const TgOrderList orders = TgOrdersOf(sweep);
  const bool has_bounds = TgHasBounds(sweep);
  TgAddHeader(document, TgPhraseOf("order|points|slope_u|slope_omega|slope_p%s",
                                   has_bounds ? "|min bound/err_u|its root" : "")
                            .text);
  for (int k = 0; k < orders.count; k++) {
    const TgOrderFit fit = TgFitOrder(TgAllRows(sweep), orders.values[k], TG_FITTED_POINTS);
    TgAddCell(document, "%d", orders.values[k]);
    TgAddCell(document, "%d", fit.points);
    for (int i = 0; i < TG_NORMS; i++) TgAddNumberCell(document, "%.3f", fit.lines[i].slope);
    if (has_bounds) TgAddNumberCell(document, "%.4g", fit.min_ratio);
    if (has_bounds) TgAddNumberCell(document, "%.2f", fit.min_ratio_root);
    TgEndRow(document);
  }
}

static void AddErrors(TgDocument *document, const TgResult *errors, bool has_several_eps)
{
  const bool has_bounds = TgHasBounds(errors), has_intervals = !isnan(TgCell(errors, "err_u_hi", 0));
  TgAddBlock(document, TG_BLOCK_HEADING, "True errors");
  if (isnan(TgCell(errors, "err_u", 0)))
    TgAddFigure(document, "errors", "Reynolds' errors. At a step they fall like ε, and not like its square.");
  else
    TgAddFigure(document, "errors", "The Stokes flow minus the series%s.",
                has_bounds ? ", with the theorem's a priori bounds" : "");
  if (has_several_eps) {
    TgAddParagraph(document,
                   "Slopes are fitted to the %d smallest trusted ε, and tend to order + 2 as ε shrinks.%s",
                   TG_FITTED_POINTS,
                   has_bounds ? " The last two columns are the smallest ratio of the a priori bound to err_u "
                                "over those points, and its root of degree order + 2."
                              : "");
    TgAddSlopes(document, errors);
  }
  if (!has_bounds) return;
  TgAddBlock(document, TG_BLOCK_HEADING, "How tight the bounds are");
  TgAddFigure(document, "ladder",
              "The true error of the velocity%s; the computable bound, which evaluates norms of this gap's "
              "terms; and the a priori bound, which needs only I₁, I₃ and rₖ. Below, each over the error.",
              has_intervals ? "; the upper end of its interval" : "");
}

void TgReportSweep(TgFolder *folder)
{
  TgDrawSweep(folder);
  const TgResult *errors = TgFolderSweep(folder, "errors.csv");
  const json_t *record = TgFolderJson(folder, "sweep.json");
  const int orders = TgOrdersOf(errors).count;
  const size_t last = TgRowCount(errors) - orders;
  TgDocument document = Open(folder, "The errors of lubrication theory");
  TgAddAnswers(&document, MOST_ANSWERS);
  AddSeriesHeading(&document, errors);
  AddBoundVerdict(&document, errors);
  AddRescaling(&document);
  AddBestOrder(&document, errors, 0, orders);
  if (last) AddBestOrder(&document, errors, last, orders);
  for (int i = 0; i < TG_FIT_SIDES; i++) AddProfile(&document, tg_fit_sides[i]);
  AddGap(&document, record, TgHasBounds(errors));
  AddErrors(&document, errors, last > 0);
  AddRows(&document, errors);
  TgWriteHtml(&document);
}

/* ---- A solve ---- */

static void AddOrders(TgDocument *document)
{
  static const char *const keys[] = {"err_u", "err_omega", "err_p", "err_Q"};
  const json_t *errors = json_object_get(TgFolderJson(document->folder, "summary.json"), "errors");
  if (!json_is_number(json_object_get(json_array_get(errors, 0), "err_u"))) return;
  TgAddBlock(document, TG_BLOCK_HEADING, "The series");
  TgAddParagraph(document, "%s Order 0 is Reynolds.", NORMS);
  TgAddHeader(document, "order|err_u|err_omega|err_p|err_Q");
  for (size_t row = 0; row < json_array_size(errors); row++) {
    TgAddCell(document, "%.0f", TgJsonNumberAt(json_array_get(errors, row), "order"));
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
      const json_t *error = json_object_get(json_array_get(errors, row), keys[i]);
      TgAddNumberCell(document, "%.2e", json_is_number(error) ? json_number_value(error) : NAN);
    }
    TgEndRow(document);
  }
}

void TgReportSolve(TgFolder *folder)
{
  const TgFieldGrid grid = TgFieldGridRead(folder, "contours.csv", true);
  const TgPhrase title = TgFolderTitle(folder, "");
  TgDrawWalls(folder);
  TgDrawContours(folder, &grid, "omega", title.text, "vorticity");
  TgDrawContours(folder, &grid, "p", title.text, "pressure");
  TgDrawContours(folder, &grid, "u,v", title.text, "velocity");
  if (TgHasColumn(grid.table, "psi")) TgDrawStreamlines(folder, &grid);
  TgFolderAccept(folder, TgDrawingFinish(folder->drawing, folder->status));

  TgDocument document = Open(folder, "The flow in one channel");
  TgAddAnswers(&document, MOST_ANSWERS);
  AddNotes(&document);
  TgAddBlock(&document, TG_BLOCK_HEADING, "The flow");
  AddFigureIfAny(&document, "walls",
                 "Pressure and shear along the walls, beside Reynolds'. In these pictures the pressure is "
                 "measured from its mean.");
  AddFigureIfAny(&document, "streamlines", "Streamlines. Any eddies are shaded, and listed in eddies.csv.");
  AddFigureIfAny(&document, "pressure", "The pressure.");
  AddFigureIfAny(&document, "velocity", "The velocity.");
  AddFigureIfAny(&document, "vorticity", "The vorticity.");
  for (int i = 0; i < TG_FIT_SIDES; i++) AddProfile(&document, tg_fit_sides[i]);
  if (TgFolderHas(folder, "summary.json")) AddOrders(&document);
  TgWriteHtml(&document);
}

/* ---- A batch ---- */

static size_t CountStatus(const TgResult *cases, const char *status)
{
  size_t count = 0;
  for (size_t row = 0; row < TgRowCount(cases); row++)
    count += !strcmp(TgCellText(cases, "status", row), status);
  return count;
}

static void AddUnfinished(TgDocument *document, const TgResult *cases)
{
  const size_t rows = TgRowCount(cases), unfinished = rows - CountStatus(cases, "done");
  if (!unfinished) return;
  TgAddBlock(document, TG_BLOCK_BAD_NEWS,
             "%zu of the %zu solves failed or fell short of their digits. cases.csv lists them all.",
             unfinished, rows);
  for (size_t row = 0, listed = 0; row < rows; row++)
    if (strcmp(TgCellText(cases, "status", row), "done") != 0 && listed++ < MOST_UNFINISHED)
      TgAddBlock(document, TG_BLOCK_ITEM, "%s, ε = %s, %s: %s", TgCellText(cases, "case", row),
                 TgCellText(cases, "eps", row), TgCellText(cases, "status", row),
                 TgCellText(cases, "message", row));
}

static void AddWorstCases(TgDocument *document)
{
  const TgWorstCases worst = TgFindWorstCases(document->folder);
  if (!worst.count) return;
  TgAddBlock(document, TG_BLOCK_HEADING, "The worst cases");
  TgAddBlock(document, TG_BLOCK_HEADER_CELL, "rank");
  TgAddBlock(document, TG_BLOCK_HEADER_CELL, "case");
  for (int i = 0; i < worst.name_count; i++)
    TgAddBlock(document, TG_BLOCK_HEADER_CELL, "%.40s", worst.names[i]);
  TgAddHeader(document, "Reynolds' largest error");
  for (int rank = 0; rank < worst.count; rank++) {
    const size_t row = worst.rows[rank];
    TgAddCell(document, "%d", rank + 1);
    TgAddCell(document, "%.60s", TgCellText(worst.verdict, "case", row));
    for (int i = 0; i < worst.name_count; i++) {
      const double value = TgCell(worst.parameters, worst.names[i], row);
      if (isnan(value)) TgAddCell(document, "%.60s", TgCellText(worst.parameters, worst.names[i], row));
      else TgAddCell(document, "%.6g", value);
    }
    const double error = TgCell(worst.verdict, "worst", row);
    TgAddBlock(document,
               error > TgCell(worst.verdict, "tolerance", row) ? TG_BLOCK_STRESSED_CELL : TG_BLOCK_CELL, "%s",
               TgPercent(error, false).text);
    TgEndRow(document);
  }
  AddFigureIfAny(document, "worst", "Every case, against each number that differs among them.");
}

static void AddTightness(TgDocument *document, const TgResult *table)
{
  TgAddBlock(document, TG_BLOCK_HEADING, "Tightness against %s", TgCellText(table, "parameter", 0));
  TgAddFigure(
      document, "tightness",
      "The smallest ratio of each bound to the true error, over the trusted ε inside the theorem's range, or "
      "over all ε where there are none. The root is the factor by which ρₖ could at most grow.");
  TgAddHeader(document, "order|tightest value|a priori ratio|its root|computable ratio there");
  const TgOrderList orders = TgOrdersOf(table);
  for (int k = 0; k < orders.count; k++) {
    size_t best = TgRowCount(table); /* whose cells are NaN */
    for (size_t row = 0; row < TgRowCount(table); row++)
      if (TgCell(table, "order", row) == orders.values[k] && TgCell(table, "trusted", row) == 1 &&
          TgCell(table, "within_theorem", row) == 1 && TgCell(table, "ratio", row) > 0 &&
          !(TgCell(table, "ratio", row) >= TgCell(table, "ratio", best)))
        best = row;
    TgAddCell(document, "%d", orders.values[k]);
    TgAddNumberCells(document, "%.4g", table, best, "value|ratio");
    TgAddNumberCell(document, "%.4g", pow(TgCell(table, "ratio", best), 1.0 / (orders.values[k] + 2)));
    TgAddNumberCells(document, "%.4g", table, best, "ratio_sharp");
    TgEndRow(document);
  }
}

/* Both tables are in the same order, but a case that failed has no errors. */
static void AddCases(TgDocument *document, const TgResult *cases, const TgResult *errors)
{
  TgAddBlock(document, TG_BLOCK_HEADING, "The cases");
  TgAddParagraph(document,
                 "The ratios are the smallest of each bound over the true error of the velocity, among the "
                 "trusted rows inside the theorem's range.");
  TgAddHeader(document, "case|h(x)|V₀|V₁|rows|trusted and inside|computable ratio|a priori ratio");
  for (size_t row = 0, next = 0; row < TgRowCount(cases); row = TgRowsOfCase(cases, row).end) {
    const char *name = TgCellText(cases, "case", row), *gap = TgCellText(cases, "gap", row);
    const size_t first = next;
    if (!strcmp(name, TgCellText(errors, "case", first))) next = TgRowsOfCase(errors, first).end;
    const TgRowTally tally = TgTallyRows((TgRows){errors, first, next});
    TgAddCell(document, "%s", name);
    TgAddCell(document, "%.60s%s", gap, strlen(gap) > 60 ? "…" : "");
    TgAddNumberCells(document, "%.15g", cases, row, "v0|v1");
    TgAddCell(document, "%d", tally.rows);
    TgAddCell(document, "%d", tally.tested);
    TgAddNumberCell(document, "%.3g", isfinite(tally.ratio_sharp.low) ? tally.ratio_sharp.low : NAN);
    TgAddNumberCell(document, "%.3g", isfinite(tally.ratio.low) ? tally.ratio.low : NAN);
    TgEndRow(document);
  }
}

void TgReportBatch(TgFolder *folder)
{
  const TgResult *cases = TgFolderTable(folder, "cases.csv", "eps");
  if (CountStatus(cases, "failed") < TgRowCount(cases)) TgFolderTable(folder, "errors.csv", "");
  const TgResult *errors = TgFolderErrors(folder, "errors.csv"), *tightness = TgFolderTightness(folder);
  if (json_object_get(folder->record, "varied") && TgFolderHas(folder, "verdict.csv")) {
    TgDrawReynoldsErrors(folder, "map");
    TgDrawFamily(folder);
  }
  TgDrawWorstCases(folder);
  TgDrawTightness(folder);
  TgDrawAllRows(folder);
  TgFolderAccept(folder, TgDrawingFinish(folder->drawing, folder->status));

  TgDocument document = Open(folder, "The errors of lubrication theory, case by case");
  AddUnfinished(&document, cases);
  TgAddAnswers(&document, MOST_ANSWERS);
  AddFigureIfAny(&document, "map", "Reynolds' relative errors. The black line is the tolerance.");
  AddFigureIfAny(&document, "family", "The true flow beside Reynolds.");
  AddWorstCases(&document);
  AddSeriesHeading(&document, errors);
  AddBoundVerdict(&document, errors);
  if (TgRowCount(tightness)) AddTightness(&document, tightness);
  if (TgHasBounds(errors)) AddCases(&document, cases, errors);
  TgAddFigure(&document, "errors", "Every row whose error is not zero.%s",
              TgHasBounds(errors) ? " A bound holds where its point lies above the dotted line." : "");
  if (TgRowCount(errors)) AddRows(&document, errors);
  TgWriteHtml(&document);
}

/* ---- Surfaces ---- */

void TgReportSurfaces(TgFolder *folder)
{
  static const char *const figures[][2] = {
      {"gap", "The gap between the walls."},
      {"pressure", "The pressure, averaged across the gap."},
      {"flux", "The flux per unit width, and its streamlines. Its error is the length of the difference."},
      {"errors", "Reynolds' relative errors."},
      {"map", "Reynolds' relative errors. The black line is the tolerance."},
      {"family", "Stokes beside Reynolds."}};
  const char *command = TgTextAt(folder->record, "command");
  const bool is_solve = !strcmp(command, "solve");
  if (is_solve) TgDrawSurface(folder);
  else if (!strcmp(command, "sweep") && TgFolderHas(folder, "verdict.csv")) {
    TgDrawReynoldsErrors(folder, json_object_get(folder->record, "varied") ? "map" : "errors");
    TgDrawFamily(folder);
  } else TgDrawWorstCases(folder);
  TgFolderAccept(folder, TgDrawingFinish(folder->drawing, folder->status));

  TgDocument document = Open(folder, "The flow between two surfaces");
  if (!is_solve) AddUnfinished(&document, TgFolderTableIfAny(folder, "cases.csv", "eps"));
  TgAddAnswers(&document, MOST_ANSWERS);
  AddNotes(&document);
  for (size_t i = is_solve ? 0 : 3; i < (is_solve ? 3 : 6); i++)
    AddFigureIfAny(&document, figures[i][0], figures[i][1]);
  if (!is_solve) AddWorstCases(&document);
  TgWriteHtml(&document);
}
