/* What each command prints of its results: the answers, the notes, and what is its own. Without -verbose it
 * keeps to the answers, and to what limits trust in them. */
#include "app/reports/reports.h"

#include "app/reports/sections.h"

enum { MOST_LISTED = 8 };

TgNumberText TgFormatLimit(double limit)
{
  const double unit = pow(10, floor(log10(limit)) - 3);
  return TgFormatRounded(isnormal(unit) ? floor(limit / unit) * unit : limit, 4);
}

/* ---- solve ---- */

static TgPhrase Amount(const TgFolder *folder, double value, TgUnit kind, int digits)
{
  return TgAmount(value, TgShowUnit(folder, kind, 1), digits);
}

static TgPhrase Place(const TgFolder *folder, const TgResult *table, size_t row, int digits)
{
  return TgPhraseOf("x = %s, y = %s", Amount(folder, TgCell(table, "x", row), TG_UNIT_X, digits).text,
                    Amount(folder, TgCell(table, "y", row), TG_UNIT_Y, digits).text);
}

static void AddPattern(TgDocument *document)
{
  TgFolder *folder = document->folder;
  const TgResult *eddies = TgFolderTableIfAny(folder, "eddies.csv", "x,y,psi,psi_rim");
  for (size_t row = 0; row < TgRowCount(eddies) && row < MOST_LISTED; row++)
    TgAddLine(
        document, "  eddy          %s, about %s, carrying %s", TgCellText(eddies, "turn", row),
        Place(folder, eddies, row, 3).text,
        Amount(folder, fabs(TgCell(eddies, "psi", row) - TgCell(eddies, "psi_rim", row)), TG_UNIT_FLUX, 2)
            .text);
  if (TgRowCount(eddies) > MOST_LISTED) TgAddLine(document, "  eddies.csv lists %zu", TgRowCount(eddies));
  const TgResult *points = TgFolderTableIfAny(folder, "separations.csv", "x,y");
  for (size_t row = 0; row < TgRowCount(points) && row < MOST_LISTED; row++)
    TgAddLine(document, "  %-13s on the %s wall at %s", TgCellText(points, "kind", row),
              strcmp(TgCellText(points, "wall", row), "top") ? "lower" : "upper",
              Place(folder, points, row, 4).text);
  if (TgRowCount(points) > MOST_LISTED)
    TgAddLine(document, "  separations.csv lists %zu", TgRowCount(points));
}

static TgPhrase CountText(const json_t *summary, const char *key)
{
  return TgJsonNumberAt(summary, key) > 0 ? TgPhraseOf(", %.0f %s", TgJsonNumberAt(summary, key), key)
                                          : (TgPhrase){""};
}

static void AddSolve(TgDocument *document)
{
  static const char *const keys[] = {"Q", "omega_norm", "p_norm", "shear_bottom"};
  const json_t *summary = TgFolderJson(document->folder, "summary.json");
  if (!TgTextAt(summary, "method")) return;
  const double across = TgJsonNumberAt(summary, "across");
  TgAddLine(document, "eps = %g, method %s%s%s%s, %.2f s", TgFolderEps(document->folder),
            TgTextAt(summary, "method"),
            across > 0
                ? TgPhraseOf(", %.0f x %.0f node intervals", TgJsonNumberAt(summary, "along"), across).text
                : "",
            CountText(summary, "unknowns").text, CountText(summary, "iterations").text,
            TgJsonNumberAt(summary, "seconds"));
  for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
    if (json_is_number(json_object_get(summary, keys[i])))
      TgAddLine(document, "  %-13s %.10g", keys[i], TgJsonNumberAt(summary, keys[i]));
  const json_t *fe_error = json_object_get(summary, "fe_error");
  TgAddLine(document, "  fe_error      %.1e",
            json_is_number(fe_error) ? json_number_value(fe_error) : INFINITY);
  const char *found = json_object_get(document->folder->options, "flux") ? "dp" : "Q";
  const json_t *lo = json_object_get(summary, TgPhraseOf("%s_lo", found).text),
               *hi = json_object_get(summary, TgPhraseOf("%s_hi", found).text);
  if (json_is_number(lo) && json_is_number(hi))
    TgAddLine(document, "The true %s lies in %s, by a theorem evaluated in floating point.", found,
              TgIntervalText(json_number_value(lo), json_number_value(hi), 0).text);
  AddPattern(document);
}

/* ---- sweep ---- */

static void AddSweep(TgDocument *document)
{
  const TgResult *errors = TgFolderSweep(document->folder, "errors.csv");
  const TgRowTally tally = TgTallyRows(TgAllRows(errors));
  TgAddParagraph(document, "The series' true errors%s, at the last eps:",
                 TgHasBounds(errors) ? " and the paper's bounds" : "");
  TgAddErrorRows(document, errors, TgRowCount(errors) - (size_t)TgOrdersOf(errors).count);
  TgAddSlopes(document, errors);
  TgAddIntervalVerdict(document, errors, true);
  TgAddParagraph(document, "Rows: %d, of which %d trusted%s.", tally.rows, tally.trusted,
                 TgHasBounds(errors) ? TgPhraseOf(" and %d inside the theorem's range", tally.inside).text
                                     : "");
}

/* ---- bound ---- */

/* The intervals, or the paper's bounds. A long table is shown only at its first and last eps. */
static void AddBoundRows(TgDocument *document, const TgResult *bounds, bool as_intervals)
{
  enum { LONG = 26 };
  /* The last is the error of what the drive leaves open. */
  const char *const names[] = {"err_u", "err_omega", "err_p",
                               json_object_get(document->folder->options, "flux") ? "err_dp" : "err_Q"};
  const size_t rows = TgRowCount(bounds), orders = TgOrdersOf(bounds).count;
  TgAddParagraph(document,
                 as_intervals
                     ? "The true errors lie in these intervals, by a theorem evaluated in floating point:"
                     : "The paper's bounds:");
  for (size_t row = 0; row < rows && TgStartRow(document, NULL); row++) {
    if (row == orders && rows >= LONG && rows > 2 * orders) {
      TgAddCell(document, "eps", "...");
      TgStartRow(document, NULL);
      row = rows - orders;
    }
    TgAddNumbers(document, "%.6g", bounds, row, "eps,order");
    for (size_t i = 0; i < sizeof names / sizeof *names && as_intervals; i++) {
      const double lo = TgCell(bounds, TgPhraseOf("%s_lo", names[i]).text, row),
                   hi = TgCell(bounds, TgPhraseOf("%s_hi", names[i]).text, row);
      TgAddCell(document, names[i], "%s", isnan(hi) ? "-" : TgIntervalText(lo, hi, 4).text);
    }
    if (as_intervals) continue;
    TgAddNumbers(document, "%.4e", bounds, row, "bound_sharp,bound,bound_p");
    if (TgCell(bounds, "within_theorem", row) == 0)
      TgAddCell(document, "", "outside the theorem: no guarantee");
  }
}

static void AddOrderCell(TgDocument *document, const char *title, double order, const char *otherwise)
{
  TgAddCell(document, title, "%s", isnan(order) ? otherwise : TgFormatNumber(order).text);
}

static void AddOrderAdvice(TgDocument *document, const TgResult *advice, double last_order)
{
  TgAddParagraph(document, "The lowest order within T; and where the series is best (an estimate):");
  for (size_t row = 0; row < TgRowCount(advice) && TgStartRow(document, NULL); row++) {
    const char *none = TgCell(advice, "within_theorem", row) != 0 ? "none" : "outside";
    TgAddNumbers(document, "%.6g", advice, row, "eps");
    AddOrderCell(document, "by interval", TgCell(advice, "order_by_interval", row),
                 isnan(TgCell(advice, "error_by_interval", row)) ? "-" : "none");
    AddOrderCell(document, "by bound", TgCell(advice, "order_by_bound", row), none);
    AddOrderCell(document, "by bound_sharp", TgCell(advice, "order_by_bound_sharp", row), none);
    TgAddNumber(document, "best at order", TgCell(advice, "still_improving", row) != 0 ? "%.0f+" : "%.0f ",
                TgCell(advice, "best_order", row));
    TgAddNumber(document, "with err_u near", "%.1e", TgCell(advice, "best_error", row));
  }
  TgAddParagraph(document,
                 "Beyond its best order the series gets worse. Orders to %.0f were examined; + is still "
                 "improving there. A guarantee here is a theorem evaluated in floating point. none: no such "
                 "order is guaranteed. outside: the paper's theorem does not cover this case.",
                 last_order);
}

static void AddReynoldsAdvice(TgDocument *document, const json_t *largest, const json_t *geometry)
{
  static const char *const bounds[] = {"bound", "bound_sharp"};
  const double limit = TgJsonNumberAt(geometry, "eps_limit"),
               by_interval = TgJsonNumberAt(largest, "by_interval");
  TgAddLine(document, "Plain Reynolds (order 0) is within T for");
  if (by_interval > 0)
    TgAddLine(document, "  eps  = %-10s guaranteed by its intervals; the largest eps found",
              TgFormatNumber(by_interval).text);
  for (int i = 0; limit > 0 && i < 2; i++) {
    const double eps = TgJsonNumberAt(largest, TgPhraseOf("by_%s", bounds[i]).text);
    TgAddLine(document, "  eps <= %-10s guaranteed by %s%s", TgFormatLimit(eps).text, bounds[i],
              eps == limit ? ", up to the theorem's limit" : "");
  }
  if (json_is_number(json_object_get(largest, "estimated")))
    TgAddLine(document, "  eps <= %-10.2g as estimated from the next term; no guarantee",
              TgJsonNumberAt(largest, "estimated"));
}

static void AddAdvice(TgDocument *document, const json_t *geometry, bool is_exact)
{
  const TgResult *table = TgFolderTableIfAny(document->folder, "advice.csv", "eps");
  if (!table) return;
  const json_t *advice = TgFolderJson(document->folder, "advice.json");
  TgAddParagraph(
      document,
      "T = %g limits the absolute error of the velocity (its norm with first derivatives, err_u), of the "
      "vorticity (err_omega), and sqrt(3) times that of the flux, in the units of -v0 and -v1. It does not "
      "limit the error of pressure.",
      TgJsonNumberAt(advice, "tolerance"));
  if (is_exact) TgAddLine(document, "Plain Reynolds (order 0) is exact here, at every eps.");
  else {
    AddOrderAdvice(document, table, TgJsonNumberAt(advice, "last_order"));
    AddReynoldsAdvice(document, json_object_get(advice, "reynolds_eps"), geometry);
  }
}

static void AddBound(TgDocument *document)
{
  TgFolder *folder = document->folder;
  const json_t *geometry = TgFolderJson(folder, "geometry.json");
  const TgResult *bounds = TgFolderTable(folder, "bounds.csv", "eps,order");
  const bool is_exact = json_is_true(json_object_get(folder->record, "exact"));
  if (document->length == TG_VERBOSE)
    TgAddLine(document, "h from %.10g to %.10g; I1 = %.10g, I2 = %.10g, I3 = %.10g",
              TgJsonNumberAt(geometry, "h_min"), TgJsonNumberAt(geometry, "h_max"),
              TgJsonNumberAt(geometry, "I1"), TgJsonNumberAt(geometry, "I2"), TgJsonNumberAt(geometry, "I3"));
  if (TgHasBounds(bounds) && is_exact) TgAddLine(document, "Order 0 is exact here, so every bound is 0.");
  else if (TgHasBounds(bounds))
    TgAddLine(document, "r_0 = %.10g, so the theorem covers eps <= %s",
              json_number_value(json_array_get(json_object_get(geometry, "r_k"), 0)),
              TgFormatLimit(TgJsonNumberAt(geometry, "eps_limit")).text);
  if (TgHasNumbers(bounds, "err_u_hi")) AddBoundRows(document, bounds, true);
  if (TgHasBounds(bounds)) AddBoundRows(document, bounds, false);
  AddAdvice(document, geometry, is_exact);
}

/* ---- The whole ---- */

static void AddSummary(TgDocument *document, const char *command)
{
  TgFolder *folder = document->folder;
  const bool is_verbose = document->length == TG_VERBOSE, is_2d = !TgFolderIsOfSurfaces(folder);
  const bool is_batch = is_2d && (!strcmp(command, "batch") || json_object_get(folder->options, "vary"));
  const bool is_sweep = is_2d && !is_batch && !strcmp(command, "sweep");
  const TgResult *errors = is_batch || is_sweep ? TgFolderErrors(folder, "errors.csv") : NULL;
  const bool is_papers = TgHasBounds(errors);
  /* Without a verdict, the intervals and the bounds are the answer. */
  const bool shows_bounds =
      is_2d && !strcmp(command, "bound") && (is_verbose || !TgFolderHas(folder, "verdict.csv"));

  if (is_sweep && is_papers) AddSweep(document);
  TgAddAnswers(document);
  TgAddNotes(document, is_verbose || shows_bounds);
  if (shows_bounds) AddBound(document);
  else if (is_verbose && is_2d && !strcmp(command, "solve")) AddSolve(document);
  else if (is_verbose && is_sweep && !is_papers) AddSweep(document);
  else if (is_batch || !is_papers) TgAddIntervalVerdict(document, errors, is_verbose || is_papers);
  if (is_batch && (is_verbose || is_papers)) TgAddCaseBounds(document, errors);
}

TgStatus TgPrintSummary(const char *path, const json_t *record, FILE *stream)
{
  TgFolder folder = TgFolderOfRun(path, record, NULL);
  TgDocument document = {
      &folder, .length = json_is_true(json_object_get(folder.options, "verbose")) ? TG_VERBOSE : TG_BRIEF};
  const char *command = TgTextAt(record, "command");
  if (!strcmp(command, "reproduce")) TgAddPaperSummary(&document);
  else AddSummary(&document, command);
  TgPrintDocument(&document, stream);
  return TgFolderClose(&folder) ? TG_FAILED : TG_OK;
}

TgStatus TgPrintSubject(const json_t *record, FILE *stream)
{
  TgFolder folder = TgFolderOfRun("", record, NULL);
  TgDocument document = {.folder = &folder};
  if (TgTextAt(record, "solved")) TgAddParagraph(&document, "%s", TgTextAt(record, "solved"));
  TgPrintDocument(&document, stream);
  return TgFolderClose(&folder);
}
