/* What each command prints of its results: the answers, the notes, and what is its own. Without -verbose it
 * keeps to the answers, and to what limits trust in them. */
#include "app/reports/reports.h"

#include "app/reports/sections.h"

#include <string.h>

enum { MOST_LINES = 30, MOST_BRIEF_LINES = 10, MOST_LISTED = 8 };

#define AddLine(document, ...) TgAddBlock(document, TG_BLOCK_LINE, __VA_ARGS__)

TgNumberText TgFormatLimit(double limit)
{
  const double unit = pow(10, floor(log10(limit)) - 3);
  return TgFormatRounded(isnormal(unit) ? floor(limit / unit) * unit : limit, 4);
}

/* ---- The notes ---- */

static void AddNotes(TgDocument *document, bool is_brief)
{
  for (int are_asides = 0; are_asides <= !is_brief; are_asides++) {
    const json_t *notes = json_object_get(document->folder->record, are_asides ? "asides" : "notes");
    for (size_t i = 0; i < json_array_size(notes); i++)
      AddLine(document, "%s", json_string_value(json_array_get(notes, i)));
  }
}

/* ---- solve ---- */

static TgPhrase Amount(const TgFolder *folder, double value, TgUnit kind, int digits)
{
  const TgShownUnit unit = TgShowUnit(folder, kind, 1);
  return TgPhraseOf("%.*g%s%s", digits, value * unit.factor, *unit.symbol ? " " : "", unit.symbol);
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
    AddLine(document, "  eddy          %s, about %s, carrying %s", TgCellText(eddies, "turn", row),
            Place(folder, eddies, row, 3).text,
            Amount(folder, fabs(TgCell(eddies, "psi", row) - TgCell(eddies, "psi_rim", row)), TG_UNIT_FLUX, 2)
                .text);
  if (TgRowCount(eddies) > MOST_LISTED) AddLine(document, "  eddies.csv has all %zu", TgRowCount(eddies));
  const TgResult *points = TgFolderTableIfAny(folder, "separations.csv", "x,y");
  for (size_t row = 0; row < TgRowCount(points) && row < MOST_LISTED; row++)
    AddLine(document, "  %-13s on the %s wall at %s", TgCellText(points, "kind", row),
            strcmp(TgCellText(points, "wall", row), "top") ? "lower" : "upper",
            Place(folder, points, row, 4).text);
  if (TgRowCount(points) > MOST_LISTED)
    AddLine(document, "  separations.csv has all %zu", TgRowCount(points));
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
  AddLine(document, "eps = %g, method %s%s%s%s, %.2f s", TgFolderEps(document->folder),
          TgTextAt(summary, "method"),
          across > 0
              ? TgPhraseOf(", %.0f x %.0f node intervals", TgJsonNumberAt(summary, "along"), across).text
              : "",
          CountText(summary, "unknowns").text, CountText(summary, "iterations").text,
          TgJsonNumberAt(summary, "seconds"));
  for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
    if (json_is_number(json_object_get(summary, keys[i])))
      AddLine(document, "  %-13s %.10g", keys[i], TgJsonNumberAt(summary, keys[i]));
  const json_t *fe_error = json_object_get(summary, "fe_error");
  AddLine(document, "  fe_error      %.1e",
          json_is_number(fe_error) ? json_number_value(fe_error) : INFINITY);
  const char *found = json_object_get(document->folder->options, "flux") ? "dp" : "Q";
  const json_t *lo = json_object_get(summary, TgPhraseOf("%s_lo", found).text),
               *hi = json_object_get(summary, TgPhraseOf("%s_hi", found).text);
  if (json_is_number(lo) && json_is_number(hi))
    AddLine(document, "The true %s lies in %s, by a theorem evaluated in floating point.", found,
            TgIntervalText(json_number_value(lo), json_number_value(hi), 0).text);
  AddPattern(document);
}

/* ---- sweep and batch ---- */

/* Those of the last eps. */
static void AddErrors(TgDocument *document, const TgResult *errors)
{
  static const char columns[] = "err_u|err_omega|err_p|err_Q|bound_sharp|bound";
  const size_t rows = TgRowCount(errors);
  if (!rows) return;
  const bool is_outside = TgHasBounds(errors) && TgCell(errors, "within_theorem", rows - 1) == 0;
  TgAddParagraph(document, "The series' true errors, and the paper's bounds, at eps = %.4g%s:",
                 TgCell(errors, "eps", rows - 1), is_outside ? ", which its theorem does not cover" : "");
  TgAddHeader(document, TgPhraseOf("order|%s", columns).text);
  for (size_t row = rows - (size_t)TgOrdersOf(errors).count; row < rows; row++) {
    TgAddNumberCells(document, "%.0f", errors, row, "order");
    TgAddNumberCells(document, "%.5e", errors, row, columns);
    TgEndRow(document);
  }
}

static void AddSweep(TgDocument *document)
{
  const TgResult *errors = TgFolderSweep(document->folder, "errors.csv");
  const TgRowTally tally = TgTallyRows(TgAllRows(errors));
  AddErrors(document, errors);
  if (tally.rows > TgOrdersOf(errors).count) TgAddSlopes(document, errors);
  if (*TgIntervalVerdict(tally).text) TgAddParagraph(document, "%s", TgIntervalVerdict(tally).text);
  TgAddParagraph(document, "Rows: %d, of which %d trusted%s.", tally.rows, tally.trusted,
                 TgHasBounds(errors) ? TgPhraseOf(" and %d inside the theorem's range", tally.inside).text
                                     : "");
}

/* Says nothing while the elements and the intervals agree. */
static void AddDisagreement(TgDocument *document)
{
  const TgRowTally tally = TgTallyRows(TgAllRows(TgFolderErrors(document->folder, "errors.csv")));
  if (tally.confirmed < tally.norms && *TgIntervalVerdict(tally).text)
    TgAddParagraph(document, "Only %s", TgIntervalVerdict(tally).text);
}

static void AddBatch(TgDocument *document)
{
  const TgResult *errors = TgFolderErrors(document->folder, "errors.csv");
  const TgPhrase intervals = TgIntervalVerdict(TgTallyRows(TgAllRows(errors)));
  if (*intervals.text) TgAddParagraph(document, "%s", intervals.text);
  if (!TgHasBounds(errors)) return;
  TgAddHeader(document, "case|rows|trusted|in theorem|min bound/err_u|min bound_sharp/err_u");
  size_t first = 0;
  for (int lines = 0; first < TgRowCount(errors) && lines < MOST_LINES; lines++) {
    const TgRows rows = TgRowsOfCase(errors, first);
    const TgRowTally tally = TgTallyRows(rows);
    TgAddCell(document, "%.60s", TgCellText(errors, "case", first));
    TgAddCell(document, "%d", tally.rows);
    TgAddCell(document, "%d", tally.trusted);
    TgAddCell(document, "%d", tally.inside);
    TgAddNumberCell(document, "%.4g", isfinite(tally.ratio.low) ? tally.ratio.low : NAN);
    TgAddNumberCell(document, "%.4g", isfinite(tally.ratio_sharp.low) ? tally.ratio_sharp.low : NAN);
    TgEndRow(document);
    first = rows.end;
  }
  if (first < TgRowCount(errors))
    TgAddParagraph(document, "These are the first %d; report.html has the rest.", MOST_LINES);
}

/* ---- bound ---- */

/* A long table is shown only at its first and last eps. */
static size_t NextShownRow(TgDocument *document, const TgResult *bounds, size_t row)
{
  const size_t rows = TgRowCount(bounds), orders = TgOrdersOf(bounds).count;
  if (row + 1 != orders || rows < MOST_LINES - 4 || rows <= 2 * orders) return row + 1;
  TgAddCell(document, "...");
  TgEndRow(document);
  return rows - orders;
}

static void AddIntervals(TgDocument *document, const TgResult *bounds)
{
  /* The last is the error of what the drive leaves open. */
  const char *const names[] = {"err_u", "err_omega", "err_p",
                               json_object_get(document->folder->options, "flux") ? "err_dp" : "err_Q"};
  TgAddParagraph(document,
                 "The true errors lie in these intervals, by a theorem evaluated in floating point:");
  TgAddHeader(document, TgPhraseOf("eps|order|err_u|err_omega|err_p|%s", names[3]).text);
  for (size_t row = 0; row < TgRowCount(bounds); row = NextShownRow(document, bounds, row)) {
    TgAddNumberCells(document, "%.6g", bounds, row, "eps|order");
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
      const double lo = TgCell(bounds, TgPhraseOf("%s_lo", names[i]).text, row),
                   hi = TgCell(bounds, TgPhraseOf("%s_hi", names[i]).text, row);
      TgAddCell(document, "%s", isnan(hi) ? "-" : TgIntervalText(lo, hi, 4).text);
    }
    TgEndRow(document);
  }
}

static void AddPapersBounds(TgDocument *document, const TgResult *bounds)
{
  TgAddParagraph(document, "The paper's bounds:");
  TgAddHeader(document, "eps|order|bound_sharp|bound|bound_p|");
  for (size_t row = 0; row < TgRowCount(bounds); row = NextShownRow(document, bounds, row)) {
    TgAddNumberCells(document, "%.6g", bounds, row, "eps|order");
    TgAddNumberCells(document, "%.4e", bounds, row, "bound_sharp|bound|bound_p");
    if (TgCell(bounds, "within_theorem", row) == 0) TgAddCell(document, "outside the theorem: no guarantee");
    TgEndRow(document);
  }
}

static void AddOrderCell(TgDocument *document, double order, const char *otherwise)
{
  TgAddCell(document, "%s", isnan(order) ? otherwise : TgFormatNumber(order).text);
}

static void AddOrderAdvice(TgDocument *document, const TgResult *advice, double last_order)
{
  TgAddParagraph(document, "The lowest order within T; and where the series is best (an estimate):");
  TgAddHeader(document, "eps|by interval|by bound|by bound_sharp|best at order|with err_u near");
  for (size_t row = 0; row < TgRowCount(advice); row++) {
    const char *none = TgCell(advice, "within_theorem", row) != 0 ? "none" : "outside";
    TgAddNumberCells(document, "%.6g", advice, row, "eps");
    AddOrderCell(document, TgCell(advice, "order_by_interval", row),
                 isnan(TgCell(advice, "error_by_interval", row)) ? "-" : "none");
    AddOrderCell(document, TgCell(advice, "order_by_bound", row), none);
    AddOrderCell(document, TgCell(advice, "order_by_bound_sharp", row), none);
    TgAddNumberCells(document, TgCell(advice, "still_improving", row) != 0 ? "%.0f+" : "%.0f ", advice, row,
                     "best_order");
    TgAddNumberCells(document, "%.1e", advice, row, "best_error");
    TgEndRow(document);
  }
  TgAddParagraph(document,
                 "Beyond its best order the series gets worse. Orders to %.0f were examined; + is still "
                 "improving there.",
                 last_order);
  TgAddParagraph(document,
                 "A guarantee here is a theorem evaluated in floating point; the best order is an estimate.");
  TgAddParagraph(document,
                 "none: no such order is guaranteed. outside: the paper's theorem does not cover this case.");
}

static void AddReynoldsAdvice(TgDocument *document, const json_t *largest, const json_t *geometry)
{
  static const char *const bounds[] = {"bound", "bound_sharp"};
  const double limit = TgJsonNumberAt(geometry, "eps_limit"),
               by_interval = TgJsonNumberAt(largest, "by_interval");
  AddLine(document, "Plain Reynolds (order 0) is within T for");
  if (by_interval > 0)
    AddLine(document, "  eps  = %-10s guaranteed by its intervals; the largest eps found",
            TgFormatNumber(by_interval).text);
  for (int i = 0; limit > 0 && i < 2; i++) {
    const double eps = TgJsonNumberAt(largest, TgPhraseOf("by_%s", bounds[i]).text);
    AddLine(document, "  eps <= %-10s guaranteed by %s%s", TgFormatLimit(eps).text, bounds[i],
            eps == limit ? ", up to the theorem's limit" : "");
  }
  if (json_is_number(json_object_get(largest, "estimated")))
    AddLine(document, "  eps <= %-10.2g as estimated from the next term; no guarantee",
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
  if (is_exact) AddLine(document, "Plain Reynolds (order 0) is exact here, at every eps.");
  else {
    AddOrderAdvice(document, table, TgJsonNumberAt(advice, "last_order"));
    AddReynoldsAdvice(document, json_object_get(advice, "reynolds_eps"), geometry);
  }
}

static void AddBound(TgDocument *document, bool is_verbose)
{
  TgFolder *folder = document->folder;
  const json_t *geometry = TgFolderJson(folder, "geometry.json");
  const TgResult *bounds = TgFolderTable(folder, "bounds.csv", "eps,order");
  const bool is_exact = json_is_true(json_object_get(folder->record, "exact"));
  if (is_verbose)
    AddLine(document, "h from %.10g to %.10g; I1 = %.10g, I2 = %.10g, I3 = %.10g",
            TgJsonNumberAt(geometry, "h_min"), TgJsonNumberAt(geometry, "h_max"),
            TgJsonNumberAt(geometry, "I1"), TgJsonNumberAt(geometry, "I2"), TgJsonNumberAt(geometry, "I3"));
  if (TgHasBounds(bounds) && is_exact) AddLine(document, "Order 0 is exact here, so every bound is 0.");
  else if (TgHasBounds(bounds))
    AddLine(document, "r_0 = %.10g, so the theorem covers eps <= %s",
            json_number_value(json_array_get(json_object_get(geometry, "r_k"), 0)),
            TgFormatLimit(TgJsonNumberAt(geometry, "eps_limit")).text);
  if (isfinite(TgColumnRange(bounds, "err_u_hi").low)) AddIntervals(document, bounds);
  if (TgHasBounds(bounds)) AddPapersBounds(document, bounds);
  AddAdvice(document, geometry, is_exact);
}

/* ---- The whole ---- */

/* A channel without dimensions that has the paper's bounds. */
static bool IsPapersProblem(TgFolder *folder)
{
  return !TgFolderHas(folder, "si.csv") && TgHasBounds(TgFolderErrors(folder, "errors.csv"));
}

static void AddSummary(TgDocument *document, const char *command)
{
  TgFolder *folder = document->folder;
  const bool is_verbose = json_is_true(json_object_get(folder->options, "verbose"));
  const bool is_2d = !TgFolderIsOfSurfaces(folder);
  const bool is_batch = is_2d && (!strcmp(command, "batch") || json_object_get(folder->options, "vary"));
  const bool is_sweep = is_2d && !is_batch && !strcmp(command, "sweep");
  const bool is_bound = is_2d && !strcmp(command, "bound");
  const bool leads_with_errors = is_sweep && IsPapersProblem(folder);
  /* Without a verdict, the intervals and the bounds are the answer. */
  const bool shows_bounds = is_bound && (is_verbose || !TgFolderHas(folder, "verdict.csv"));

  if (leads_with_errors) AddSweep(document);
  if (is_verbose) TgAddAnswers(document, MOST_LINES);
  else TgAddBriefAnswers(document, MOST_BRIEF_LINES);
  AddNotes(document, !is_verbose && !shows_bounds);
  if (shows_bounds) AddBound(document, is_verbose);
  else if (is_verbose && is_2d && !strcmp(command, "solve")) AddSolve(document);
  else if (is_verbose && is_sweep && !leads_with_errors) AddSweep(document);
  else if (is_batch && (is_verbose || IsPapersProblem(folder))) AddBatch(document);
  else if (is_batch || (is_sweep && !leads_with_errors)) AddDisagreement(document);
}

TgStatus TgPrintSummary(const char *path, const json_t *record, FILE *stream)
{
  TgFolder folder = TgFolderOfRun(path, record, NULL);
  TgDocument document = {.folder = &folder};
  const char *command = TgTextAt(record, "command");
  if (!strcmp(command, "reproduce")) {
    AddNotes(&document, false);
    TgAddPaperSummary(&document);
  } else AddSummary(&document, command);
  TgPrintDocument(&document, stream);
  return TgFolderClose(&folder) ? TG_FAILED : TG_OK;
}

TgStatus TgPrintSubject(const json_t *record, FILE *stream)
{
  TgFolder folder = TgFolderOfRun("", record, NULL);
  TgDocument document = {.folder = &folder};
  TgAddSubject(&document);
  TgPrintDocument(&document, stream);
  return TgFolderClose(&folder);
}
