/* The reports of a solve, a sweep and a batch. Each has its inputs, the verdict, and then the details. */
#include "app/plots/plots.h"
#include "app/reports/sections.h"

enum { MOST_VIOLATIONS = 20, MOST_UNFINISHED = 50 };

static const char NORMS[] = "The series corrects Reynolds, its order 0, in powers of ε. Each error is a norm "
                            "of the true flow minus the series cut off after that order, without "
                            "dimensions: (1, ε) for the velocity, L² for vorticity and pressure.";

/* ---- What they share ---- */

/* The record of an earlier release does not say what was solved, but a picture's title does. */
static TgDocument Open(TgFolder *folder, const char *title)
{
  TgDocument document = {.folder = folder};
  const char *solved = TgTextAt(folder->record, "solved");
  TgAddBlock(&document, TG_BLOCK_TITLE, "%s", title);
  TgAddParagraph(&document, "%s", solved ? solved : TgFolderTitle(folder, "").text);
  return document;
}

void TgAddNotes(TgDocument *document, bool with_asides)
{
  for (int are_asides = 0; are_asides <= with_asides; are_asides++) {
    const json_t *notes = json_object_get(document->folder->record, are_asides ? "asides" : "notes");
    for (size_t i = 0; json_is_string(json_array_get(notes, i)); i++)
      TgAddLine(document, "%s", json_string_value(json_array_get(notes, i)));
  }
}

static void AddViolations(TgDocument *document, const TgResult *errors, int violations)
{
  TgAddBlock(
      document, TG_BLOCK_BAD_NEWS,
      "A BOUND IS VIOLATED inside the theorem's range, in %d of the rows. The theorem rules this "
      "out, so rely on neither the errors nor the bounds of this run, and please report it with errors.csv.",
      violations);
  for (size_t row = 0, listed = 0; row < TgRowCount(errors); row++) {
    const char *name = TgCellText(errors, "case", row);
    if (TgViolatesBound(errors, row) && listed++ < MOST_VIOLATIONS)
      TgAddBlock(document, TG_BLOCK_ITEM, "%s%sε = %.4g, order %.0f", name, *name ? ", " : "",
                 TgCell(errors, "eps", row), TgCell(errors, "order", row));
  }
}

static TgPhrase Times(TgRange range)
{
  return range.low < range.high ? TgPhraseOf("%.3g to %.3g times", range.low, range.high)
                                : TgPhraseOf("%.3g times", range.low);
}

static void AddHowBoundsFare(TgDocument *document, const TgResult *errors, TgRowTally tally)
{
  const TgPhrase ratios = TgPhraseOf(
      " There the computable bound is %s the true error of the velocity, and the a priori bound %s.",
      Times(tally.ratio_sharp).text, Times(tally.ratio).text);
  if (tally.violations) AddViolations(document, errors, tally.violations);
  else if (tally.rows && tally.largest_error == 0)
    TgAddBlock(document, TG_BLOCK_GOOD_NEWS, "The series is exact here: every error is zero.");
  else if (!tally.tested)
    TgAddBlock(document, TG_BLOCK_BAD_NEWS,
               "No trusted row lies inside the theorem's range (ε ≤ r₀/3). The errors are measured all "
               "the same, but outside that range the bounds are only formulas and guarantee nothing.");
  else
    TgAddBlock(document, TG_BLOCK_GOOD_NEWS,
               "The bounds hold wherever they can be tested: in the %d of %d rows that are trusted and "
               "inside the theorem's range.%s",
               tally.tested, tally.rows,
               isfinite(tally.ratio.low + tally.ratio_sharp.low) ? ratios.text : "");
}

void TgAddIntervalVerdict(TgDocument *document, const TgResult *errors, bool always)
{
  const TgRowTally tally = TgTallyRows(TgAllRows(errors));
  const bool is_good = tally.confirmed == tally.norms;
  if (!tally.norms || tally.largest_error == 0 || (is_good && !always)) return;
  const TgPhrase edge = TgPhraseOf(", to within fe_error (%d strictly; none misses by over %.1e)",
                                   tally.enclosed, tally.furthest);
  TgAddBlock(document, is_good ? TG_BLOCK_PARAGRAPH : TG_BLOCK_BAD_NEWS,
             "%s%d of %d norms lie inside their intervals%s. The intervals hold the true errors, by a "
             "theorem evaluated in floating point, and are at most %.1e wide, relative.",
             is_good ? "" : "Only ", tally.confirmed, tally.norms,
             tally.enclosed < tally.norms ? edge.text : "", tally.widest);
}

static void OpenSeries(TgDocument *document, const TgResult *errors)
{
  const TgRowTally tally = TgTallyRows(TgAllRows(errors));
  TgAddBlock(document, TG_BLOCK_HEADING, "The series%s", TgHasBounds(errors) ? " and its bounds" : "");
  if (TgHasBounds(errors)) AddHowBoundsFare(document, errors, tally);
  TgAddParagraph(document, "%s", NORMS);
  TgAddIntervalVerdict(document, errors, true);
  if (tally.trusted < tally.rows)
    TgAddParagraph(document,
                   "%d of the %d rows are not trusted: their estimated finite-element error is 1%% or more. "
                   "Without -across and -method, thingap refines until it is small.",
                   tally.rows - tally.trusted, tally.rows);
}

void TgAddErrorRows(TgDocument *document, const TgResult *errors, size_t first)
{
  const TgParameters parameters = TgFolderParameters(document->folder, errors);
  for (size_t row = first; row < TgRowCount(errors) && TgStartRow(document, "errors.csv"); row++) {
    TgAddCaseCells(document, &parameters, row, 0);
    TgAddNumbers(document, "%.0f", errors, row, "order");
    TgAddNumbers(document, "%.3e", errors, row, "err_u,err_omega,err_p,err_Q,bound_sharp,bound");
    if (document->length == TG_PAGE)
      TgAddNumbers(document, "%.3g", errors, row, "bound_sharp/err_u,bound/err_u");
    TgAddNumbers(document, "%.0e", errors, row, "fe_error");
    TgStressCell(document, "fe_error", TgCell(errors, "trusted", row) == 0);
    if (isnan(TgCell(errors, "bound", row))) continue;
    TgAddCell(document, "theorem",
              TgViolatesBound(errors, row)                 ? "VIOLATED"
              : TgCell(errors, "within_theorem", row) != 0 ? "inside"
                                                           : "outside");
    TgStressCell(document, "theorem", TgViolatesBound(errors, row));
  }
}

static void AddRows(TgDocument *document, const TgResult *errors)
{
  if (!TgRowCount(errors)) return;
  TgAddBlock(document, TG_BLOCK_HEADING, "The rows");
  TgAddParagraph(
      document, "fe_error is the estimated relative error of the norms.%s errors.csv has every digit.",
      TgHasBounds(errors) ? " bound_sharp is the computable bound, and bound the a priori one." : "");
  TgAddErrorRows(document, errors, 0);
}

/* ---- A sweep ---- */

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

static void AddProfiles(TgDocument *document)
{
  static const char *const cells[][3] = {{"rows", "rows", ""},
                                         {"period", "period", "x_unit"},
                                         {"smallest gap", "gap_min", "gap_unit"},
                                         {"largest gap", "gap_max", "gap_unit"},
                                         {"rms residual", "residual_rms", "gap_unit"}};
  for (int side = 0; side < TG_FIT_SIDES; side++) {
    const TgPhrase stem = TgPhraseOf("%sprofile_fit", tg_fit_sides[side]),
                   name = TgPhraseOf("%s.json", stem.text);
    if (!TgFolderHas(document->folder, name.text)) continue;
    const json_t *fit = TgFolderJson(document->folder, name.text);
    TgAddBlock(document, TG_BLOCK_HEADING, "The %sprofile", side ? "lower " : "");
    TgAddFigure(document, stem.text,
                "Every error and bound in this report is for the fitted wall, not for the data.");
    TgStartRow(document, NULL);
    for (size_t i = 0; i < sizeof cells / sizeof *cells; i++)
      TgAddCell(document, cells[i][0], "%s",
                TgAmount(TgJsonNumberAt(fit, cells[i][1]), TgFitUnit(fit, cells[i][2]), 7).text);
  }
}

/* JSON has null for infinity. */
static void AddGeometryCell(TgDocument *document, const char *title, const json_t *value)
{
  TgAddCell(document, title, "%.6g", json_is_number(value) ? json_number_value(value) : INFINITY);
}

/* The formula of a polygon or a fit is long, and says less than its picture. */
static void AddGap(TgDocument *document, bool has_theorem)
{
  enum { LONGEST_FORMULA = 100 };
  static const char *const cells[][2] = {
      {"smallest h", "h_min"}, {"largest h", "h_max"}, {"I₁", "I1"}, {"I₂", "I2"}, {"I₃", "I3"}};
  TgFolder *folder = document->folder;
  const json_t *geometry = TgFolderJson(folder, "geometry.json");
  const char *gap = TgTextAt(TgFolderJson(folder, "sweep.json"), "gap");
  const TgShownUnit x = TgShowUnit(folder, TG_UNIT_X, 1), y = TgShowUnit(folder, TG_UNIT_Y, 1);
  TgAddBlock(document, TG_BLOCK_HEADING, "The gap");
  TgAddFigure(document, "gap", "The walls over one period%s.%s",
              gap && strlen(gap) <= LONGEST_FORMULA && !TgTextAt(folder->options, "polygon")
                  ? TgPhraseOf(", with h(x) = %s", gap).text
                  : "",
              *y.symbol ? TgPhraseOf(" Without dimensions, x = 1 is %s and h = 1 is %s.",
                                     TgAmount(1, x, 4).text, TgAmount(1, y, 4).text)
                              .text
                        : "");
  if (!has_theorem) return;
  TgAddParagraph(document, "What the paper's bounds need, without dimensions; Iₘ is the mean of 1/hᵐ:");
  TgStartRow(document, NULL);
  for (size_t i = 0; i < sizeof cells / sizeof *cells; i++)
    AddGeometryCell(document, cells[i][0], json_object_get(geometry, cells[i][1]));
  AddGeometryCell(document, "r₀", json_array_get(json_object_get(geometry, "r_k"), 0));
  AddGeometryCell(document, "largest ε in the theorem", json_object_get(geometry, "eps_limit"));
  /* A folder of an earlier release, which did not rescale, has no limit on eps for such a gap. */
  if (json_object_get(geometry, "rescaled") && TgJsonNumberAt(geometry, "eps_limit") > 0)
    TgAddParagraph(
        document,
        "h reaches %.4g, so the theorem was applied to the same channel with h ≤ 1, and its bounds "
        "were converted back to your units.",
        TgJsonNumberAt(geometry, "h_max"));
}

void TgAddSlopes(TgDocument *document, const TgResult *sweep)
{
  static const char *const slopes[TG_NORMS] = {"slope_u", "slope_omega", "slope_p"};
  const TgOrderList orders = TgOrdersOf(sweep);
  if (TgRowCount(sweep) == (size_t)orders.count) return;
  TgAddParagraph(document, "Slopes over the smallest trusted eps, up to %d, which tend to order + 2%s:",
                 TG_FITTED_POINTS,
                 TgHasBounds(sweep) ? "; and the bound's ratio, with its root of that degree" : "");
  for (int k = 0; k < orders.count && TgStartRow(document, NULL); k++) {
    const TgOrderFit fit = TgFitOrder(TgAllRows(sweep), orders.values[k], TG_FITTED_POINTS);
    TgAddCell(document, "order", "%d", orders.values[k]);
    TgAddCell(document, "points", "%d", fit.points);
    for (int i = 0; i < TG_NORMS; i++) TgAddNumber(document, slopes[i], "%.3f", fit.lines[i].slope);
    TgAddNumber(document, "min bound/err_u", "%.4g", fit.min_ratio);
    TgAddNumber(document, "its root", "%.2f", fit.min_ratio_root);
  }
}

static void AddErrors(TgDocument *document, const TgResult *errors)
{
  const bool has_bounds = TgHasBounds(errors), has_intervals = !isnan(TgCell(errors, "err_u_hi", 0));
  TgAddBlock(document, TG_BLOCK_HEADING, "True errors");
  if (isnan(TgCell(errors, "err_u", 0)))
    TgAddFigure(document, "errors", "Reynolds' errors. At a step they fall like ε, and not like its square.");
  else
    TgAddFigure(document, "errors", "The Stokes flow minus the series%s.",
                has_bounds ? ", with the theorem's a priori bounds" : "");
  TgAddSlopes(document, errors);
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
  const int orders = TgOrdersOf(errors).count;
  const size_t last = TgRowCount(errors) - orders;
  TgDocument document = Open(folder, "The errors of lubrication theory");
  TgAddAnswers(&document);
  TgAddNotes(&document, false);
  OpenSeries(&document, errors);
  AddBestOrder(&document, errors, 0, orders);
  if (last) AddBestOrder(&document, errors, last, orders);
  AddProfiles(&document);
  AddGap(&document, TgHasBounds(errors));
  AddErrors(&document, errors);
  AddRows(&document, errors);
  TgWriteHtml(&document);
}

/* ---- A solve ---- */

static void AddOrders(TgDocument *document)
{
  static const char *const keys[] = {"order", "err_u", "err_omega", "err_p", "err_Q"};
  const json_t *errors = json_object_get(TgFolderJson(document->folder, "summary.json"), "errors");
  if (!json_is_number(json_object_get(json_array_get(errors, 0), "err_u"))) return;
  OpenSeries(document, NULL);
  for (size_t row = 0; row < json_array_size(errors) && TgStartRow(document, NULL); row++)
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
      const json_t *error = json_object_get(json_array_get(errors, row), keys[i]);
      TgAddNumber(document, keys[i], i ? "%.2e" : "%.0f",
                  json_is_number(error) ? json_number_value(error) : NAN);
    }
}

void TgReportSolve(TgFolder *folder)
{
  const TgPhrase title = TgFolderTitle(folder, "");
  TgDrawWalls(folder);
  const TgFieldGrid grid = TgFieldGridRead(folder, "contours.csv", true);
  TgDrawContours(&grid, "omega", title.text, "vorticity");
  TgDrawContours(&grid, "p", title.text, "pressure");
  if (TgHasColumn(grid.table, "psi")) TgDrawStreamlines(&grid);
  TgDrawContours(&grid, "u,v", title.text, "velocity");

  TgDocument document = Open(folder, "The flow in one channel");
  TgAddAnswers(&document);
  TgAddNotes(&document, false);
  TgAddBlock(&document, TG_BLOCK_HEADING, "The flow");
  TgAddFigure(&document, "walls",
              "Pressure and shear along the walls, beside Reynolds'. A picture measures the pressure from "
              "its mean, unless it says \"above ambient\".");
  TgAddFigure(&document, "streamlines", "Streamlines. Any eddies are shaded, and listed in eddies.csv.");
  TgAddFigure(&document, "pressure",
              "The pressure, and the errors of the series in it. Order 0 is Reynolds.");
  TgAddFigure(&document, "velocity", "The velocity along the gap, and across it.");
  TgAddFigure(&document, "vorticity", "The vorticity, and the errors of the series in it.");
  AddProfiles(&document);
  if (TgFolderHas(folder, "summary.json")) AddOrders(&document);
  TgWriteHtml(&document);
}

/* ---- A batch ---- */

static void AddUnfinished(TgDocument *document, const TgResult *cases)
{
  const size_t rows = TgRowCount(cases), unfinished = rows - TgCountText(cases, "status", "done");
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
  for (int rank = 0; rank < worst.count && TgStartRow(document, NULL); rank++) {
    const size_t row = worst.rows[rank];
    const double error = TgCell(worst.verdict, "worst", row);
    TgAddCell(document, "rank", "%d", rank + 1);
    TgAddCaseCells(document, &worst.parameters, row, TG_MOST_PARAMETERS);
    TgAddCell(document, "Reynolds' largest error", "%s", TgPercent(error, false).text);
    TgStressCell(document, "Reynolds' largest error", error > TgCell(worst.verdict, "tolerance", row));
  }
  TgAddFigure(document, "worst", "Every case, against each number that differs among them.");
}

static void AddTightness(TgDocument *document, const TgResult *table)
{
  TgAddBlock(document, TG_BLOCK_HEADING, "Tightness against %s", TgCellText(table, "parameter", 0));
  TgAddFigure(
      document, "tightness",
      "The smallest ratio of each bound to the true error, over the trusted ε inside the theorem's range, or "
      "over all ε where there are none. The root is the factor by which ρₖ could at most grow.");
  const TgOrderList orders = TgOrdersOf(table);
  for (int k = 0; k < orders.count && TgStartRow(document, NULL); k++) {
    size_t best = TgRowCount(table); /* whose cells are NaN */
    for (size_t row = 0; row < TgRowCount(table); row++)
      if (TgCell(table, "order", row) == orders.values[k] && TgCell(table, "trusted", row) == 1 &&
          TgCell(table, "within_theorem", row) == 1 && TgCell(table, "ratio", row) > 0 &&
          !(TgCell(table, "ratio", row) >= TgCell(table, "ratio", best)))
        best = row;
    TgAddCell(document, "order", "%d", orders.values[k]);
    TgAddNumber(document, "tightest value", "%.4g", TgCell(table, "value", best));
    TgAddNumber(document, "a priori ratio", "%.4g", TgCell(table, "ratio", best));
    TgAddNumber(document, "its root", "%.4g",
                pow(TgCell(table, "ratio", best), 1.0 / (orders.values[k] + 2)));
    TgAddNumber(document, "computable ratio there", "%.4g", TgCell(table, "ratio_sharp", best));
  }
}

void TgAddCaseBounds(TgDocument *document, const TgResult *errors)
{
  if (!TgHasBounds(errors)) return;
  const TgParameters parameters = TgFolderParameters(document->folder, errors);
  TgAddParagraph(
      document,
      "The paper's bounds over the true error, at their tightest among the trusted rows inside the theorem:");
  for (TgRows rows = {0}; rows.end < TgRowCount(errors) && TgStartRow(document, "errors.csv");) {
    rows = TgRowsOfCase(errors, rows.end);
    const TgRowTally tally = TgTallyRows(rows);
    TgAddCell(document, "case", "%s", TgCaseName(&parameters, rows.first).text);
    TgAddCell(document, "rows", "%d", tally.rows);
    TgAddCell(document, "trusted", "%d", tally.trusted);
    TgAddCell(document, "in theorem", "%d", tally.inside);
    TgAddNumber(document, "min bound/err_u", "%.4g", isfinite(tally.ratio.low) ? tally.ratio.low : NAN);
    TgAddNumber(document, "min bound_sharp/err_u", "%.4g",
                isfinite(tally.ratio_sharp.low) ? tally.ratio_sharp.low : NAN);
  }
}

/* What a batch of channels and one of surfaces share. */
static TgDocument OpenCases(TgFolder *folder, const char *title)
{
  if (json_object_get(folder->record, "varied") && TgFolderHas(folder, "verdict.csv")) {
    TgDrawReynoldsErrors(folder, "map");
    TgDrawFamily(folder);
  }
  TgDrawWorstCases(folder);
  TgDocument document = Open(folder, title);
  AddUnfinished(&document, TgFolderTableIfAny(folder, "cases.csv", "eps"));
  TgAddAnswers(&document);
  TgAddNotes(&document, false);
  TgAddFigure(&document, "map", "Reynolds' relative errors. The black line is the tolerance.");
  TgAddFigure(&document, "family", "The true flow beside Reynolds.");
  AddWorstCases(&document);
  return document;
}

void TgReportBatch(TgFolder *folder)
{
  const TgResult *cases = TgFolderTable(folder, "cases.csv", "eps");
  if (TgCountText(cases, "status", "failed") < TgRowCount(cases)) TgFolderTable(folder, "errors.csv", "");
  const TgResult *errors = TgFolderErrors(folder, "errors.csv"), *tightness = TgFolderTightness(folder);
  TgDrawAllRows(folder);
  TgDrawTightness(folder);
  TgDocument document = OpenCases(folder, "The errors of lubrication theory, case by case");
  OpenSeries(&document, errors);
  TgAddCaseBounds(&document, errors);
  TgAddFigure(&document, "errors", "Every row whose error is not zero.%s",
              TgHasBounds(errors) ? " A bound holds where its point lies above the dotted line." : "");
  if (TgRowCount(tightness) && TgHasBounds(errors)) AddTightness(&document, tightness);
  AddRows(&document, errors);
  TgWriteHtml(&document);
}

/* ---- Surfaces ---- */

void TgReportSurfaces(TgFolder *folder)
{
  const char *command = TgTextAt(folder->record, "command");
  if (!strcmp(command, "solve")) TgDrawSurface(folder);
  else if (!strcmp(command, "sweep") && !json_object_get(folder->record, "varied") &&
           TgFolderHas(folder, "verdict.csv")) {
    TgDrawReynoldsErrors(folder, "errors");
    TgDrawFamily(folder);
  }
  TgDocument document = OpenCases(folder, "The flow between two surfaces");
  TgAddFigure(&document, "errors", "Reynolds' relative errors.");
  TgAddFigure(&document, "gap", "The gap between the walls.");
  TgAddFigure(&document, "pressure", "The pressure, averaged across the gap.");
  TgAddFigure(&document, "flux",
              "The flux per unit width, and its streamlines. Its error is the length of the difference.");
  TgWriteHtml(&document);
}
