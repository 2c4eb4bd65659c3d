#include "app/output/results_blocks.h"

#include "app/output/phrase.h"
#include "app/output/value_blocks.h"
#include "app/output/verdict_blocks.h"

#include <math.h>

enum { MOST_VIOLATIONS = 20, MOST_ANSWERS = 100, MOST_ROWS = 2000 };

TgTally TgTallyResults(TgResults results)
{
  TgTally tally = TgTallyEmpty();
  for (int i = 0; i < results.count; i++)
    for (int j = 0; j < results.outcomes[i].row_count; j++) TgTallyAdd(&tally, &results.outcomes[i].rows[j]);
  return tally;
}

static int CountCases(TgResults results, bool with_bounds)
{
  int count = 0;
  for (int i = 0; i < results.count; i++)
    count += results.outcomes[i].row_count && !isnan(results.outcomes[i].rows->bounds.bound) == with_bounds;
  return count;
}

bool TgResultsHaveBounds(TgResults results)
{
  return CountCases(results, true) > 0;
}

TgOmissions TgWhyCellsAreEmpty(TgResults results)
{
  TgOmissions omissions = {{NULL}};
  for (int i = 0; i < results.count; i++)
    TgNoteOmissions(&results.cases[i].channel, results.cases[i].eps, &omissions);
  return omissions;
}

void TgAddNumberCell(TgDocument *document, const char *format, double value)
{
  TgDocumentAdd(document, TG_BLOCK_CELL, isnan(value) ? "–" : format, value);
}

TgStatus TgAddAnswers(TgDocument *document, const char *folder)
{
  const size_t before = document->count;
  json_t *record = NULL;
  if (!TgJsonRead(folder, "run.json", &record)) TgAddSubject(document, record);
  const bool as_journal = json_is_true(json_object_get(record, "journal"));
  json_decref(record);
  TgStatus status = TgAddVerdict(document, folder, MOST_ANSWERS);
  if (!status) status = TgAddValues(document, folder, MOST_ANSWERS, as_journal);
  if (document->count > before) TgDocumentAdd(document, TG_BLOCK_HEADING, "The series and its bounds");
  return status;
}

static void AddViolations(TgDocument *document, TgResults results, int violations)
{
  TgDocumentAdd(document, TG_BLOCK_BAD_NEWS,
                "A BOUND IS VIOLATED inside the theorem's range, in %d of the rows. The theorem rules this "
                "out, so rely on neither the errors nor the bounds of this run, and please report it.",
                violations);
  int listed = 0;
  for (int i = 0; i < results.count; i++)
    for (int j = 0; j < results.outcomes[i].row_count; j++) {
      const TgCaseRow *row = &results.outcomes[i].rows[j];
      const char *name = results.cases[i].name;
      if (!TgRowViolatesBound(row) || listed++ >= MOST_VIOLATIONS) continue;
      TgDocumentAdd(document, TG_BLOCK_ITEM,
                    "%s%sε = %.4g, order %d: err_u %.3e, err_omega %.3e and err_Q %.3e against bound_sharp "
                    "%.3e and bound %.3e; err_p %.3e against bound_p %.3e.",
                    name, *name ? ", " : "", results.cases[i].eps, row->errors.order, row->errors.u,
                    row->errors.omega, row->errors.Q, row->bounds.bound_sharp, row->bounds.bound,
                    row->errors.p, row->bounds.bound_p);
    }
}

static TgPhrase Times(TgRange range)
{
  return range.low < range.high ? TgPhraseOf("%.3g to %.3g times", range.low, range.high)
                                : TgPhraseOf("%.3g times", range.low);
}

static void AddHowBoundsFare(TgDocument *document, TgResults results, TgTally tally)
{
  if (tally.violations) AddViolations(document, results, tally.violations);
  else if (tally.rows && tally.largest_error == 0)
    TgDocumentAdd(document, TG_BLOCK_GOOD_NEWS, "The series is exact here: every error is zero.");
  else if (!tally.tested)
    TgDocumentAdd(
        document, TG_BLOCK_BAD_NEWS,
        "No trusted row lies inside the theorem's range (ε ≤ r₀/3 and h ≤ 1). The errors are measured all "
        "the same, but outside that range the bounds are only formulas and guarantee nothing.");
  else if (tally.ratio.low > tally.ratio.high || tally.ratio_sharp.low > tally.ratio_sharp.high)
    TgDocumentAdd(document, TG_BLOCK_GOOD_NEWS,
                  "The bounds hold wherever they can be tested: in the %d of %d rows that are trusted and "
                  "inside the theorem's range.",
                  tally.tested, tally.rows);
  else
    TgDocumentAdd(document, TG_BLOCK_GOOD_NEWS,
                  "The bounds hold wherever they can be tested: in the %d of %d rows that are trusted and "
                  "inside the theorem's range. There the computable bound is %s the true error of the "
                  "velocity, and the a priori bound %s.",
                  tally.tested, tally.rows, Times(tally.ratio_sharp).text, Times(tally.ratio).text);
}

TgPhrase TgIntervalVerdict(TgTally tally)
{
  if (!tally.norms || tally.largest_error == 0) return (TgPhrase){""};
  const TgPhrase edge = TgPhraseOf(", to within fe_error (%d strictly; none misses by over %.1e)",
                                   tally.enclosed, tally.furthest);
  return TgPhraseOf("%d of %d norms lie inside their intervals%s. The intervals hold the true errors, by a "
                    "theorem evaluated in floating point, and are at most %.1e wide, relative.",
                    tally.confirmed, tally.norms, tally.enclosed < tally.norms ? edge.text : "",
                    tally.widest);
}

void TgAddBoundVerdict(TgDocument *document, TgResults results)
{
  const TgTally tally = TgTallyResults(results);
  if (*TgIntervalVerdict(tally).text)
    TgDocumentAdd(document, tally.confirmed == tally.norms ? TG_BLOCK_GOOD_NEWS : TG_BLOCK_BAD_NEWS, "%s",
                  TgIntervalVerdict(tally).text);
  if (CountCases(results, false))
    TgDocumentAdd(document, TG_BLOCK_PARAGRAPH,
                  "The paper's bounds are empty%s: they are proved only for one smooth wall over a flat one, "
                  "with no pressure drop. The true errors hold for any channel.",
                  TgResultsHaveBounds(results) ? " in some cases" : "");
  const TgOmissions omissions = TgWhyCellsAreEmpty(results);
  for (int i = 0; i < TG_OMISSIONS; i++)
    if (omissions.notes[i]) TgDocumentAdd(document, TG_BLOCK_PARAGRAPH, "%s", omissions.notes[i]);
  if (TgResultsHaveBounds(results)) AddHowBoundsFare(document, results, tally);
  if (tally.trusted < tally.rows)
    TgDocumentAdd(document, TG_BLOCK_PARAGRAPH,
                  "%d of the %d rows are not trusted: their estimated finite-element error is 1%% or more. "
                  "Without -across and -method, thingap refines until it is small.",
                  tally.rows - tally.trusted, tally.rows);
}

static void AddRow(TgDocument *document, const TgCase *item, const TgCaseRow *row, bool named)
{
  const TgErrors errors = row->errors;
  if (named) TgDocumentAdd(document, TG_BLOCK_CELL, "%s", item->name);
  TgAddNumberCell(document, "%.4g", item->eps);
  TgAddNumberCell(document, "%.0f", errors.order);
  const double values[] = {errors.u,         errors.omega, errors.p, errors.Q, row->bounds.bound_sharp,
                           row->bounds.bound};
  for (size_t i = 0; i < sizeof values / sizeof *values; i++) TgAddNumberCell(document, "%.2e", values[i]);
  TgAddNumberCell(document, "%.3g", row->bounds.bound_sharp / errors.u);
  TgAddNumberCell(document, "%.3g", row->bounds.bound / errors.u);
  TgDocumentAdd(document, TgRowIsTrusted(row) ? TG_BLOCK_CELL : TG_BLOCK_STRESSED_CELL, "%.0e",
                errors.fe_error);
  if (TgRowViolatesBound(row)) TgDocumentAdd(document, TG_BLOCK_STRESSED_CELL, "VIOLATED");
  else
    TgDocumentAdd(document, TG_BLOCK_CELL, "%s",
                  isnan(row->bounds.bound)     ? "–"
                  : row->bounds.within_theorem ? "inside"
                                               : "outside");
  TgDocumentEndRow(document);
}

void TgAddRowsSection(TgDocument *document, TgResults results)
{
  const bool named = results.count && *results.cases[0].name;
  TgDocumentAdd(document, TG_BLOCK_HEADING, "The rows");
  TgDocumentAdd(
      document, TG_BLOCK_PARAGRAPH,
      "Each error is a norm of the Stokes flow minus the series cut off after that order: (1, ε) for the "
      "velocity, L² for vorticity and pressure. The two ratios are the computable and the a priori bound "
      "over err_u. fe_error is the estimated relative error of the three norms. errors.csv has every digit.");
  TgDocumentAddHeader(
      document,
      TgPhraseOf("%sε|order|err_u|err_omega|err_p|err_Q|bound_sharp|bound|sharp ratio|ratio|fe_error|theorem",
                 named ? "case|" : "")
          .text);
  int shown = 0, i = 0;
  for (; i < results.count && shown < MOST_ROWS; i++)
    for (int j = 0; j < results.outcomes[i].row_count; j++, shown++)
      AddRow(document, &results.cases[i], &results.outcomes[i].rows[j], named);
  if (i < results.count)
    TgDocumentAdd(document, TG_BLOCK_PARAGRAPH, "These are the first %d rows; errors.csv has the rest.",
                  shown);
}
