#include "app/output/verdict_blocks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "app/output/interval_text.h"
#include "app/output/stored_table.h"
#include "app/output/value_blocks.h"
#include "base/status.h"
#include "validate/verdict.h"

enum { ERRORS = 5, PRESSURE = ERRORS - 1 };
static const char *const error_columns[ERRORS] = {"rel_Q", "rel_dp", "rel_load", "rel_drag", "rel_p"};
static const char *const error_names[ERRORS] = {"flux", "pressure drop", "load", "drag", "pressure (rms)"};

typedef struct {
  const char *name;
  bool is_filtered;
  double eps, tolerance, errors[ERRORS], worst, is_ok, lowest_order, lowest_worst, highest_order;
} Row;

static TgStatus ReadRow(const TgTable *table, size_t index, Row *row)
{
  const struct {
    const char *name;
    double *value;
  } columns[] = {{"eps", &row->eps},
                 {"tolerance", &row->tolerance},
                 {"worst", &row->worst},
                 {"reynolds_ok", &row->is_ok},
                 {"lowest_order", &row->lowest_order},
                 {"lowest_worst", &row->lowest_worst},
                 {"highest_order", &row->highest_order}};
  row->name = TgTableNamedCell(table, index, "case");
  row->is_filtered = !strcmp(TgTableNamedCell(table, index, "filtered"), "1");
  TgStatus status = TG_OK;
  for (size_t i = 0; i < sizeof columns / sizeof *columns && !status; i++)
    status = TgStoredNumber(table, index, columns[i].name, columns[i].value);
  for (int i = 0; i < ERRORS && !status; i++)
    status = TgStoredNumber(table, index, error_columns[i], &row->errors[i]);
  return status;
}

static TgPhrase Errors(const Row *row)
{
  TgPhrase text = {""};
  for (int i = 0; i < ERRORS; i++)
    if (!isnan(row->errors[i]))
      text = TgPhraseOf("%s%s%s in %s", text.text, *text.text ? ", " : "",
                        TgPercent(row->errors[i], i != PRESSURE).text, error_names[i]);
  return *text.text ? text : TgPhraseOf("zero");
}

static void AddOneCase(TgDocument *document, const Row *row)
{
  const double percent = 100 * row->tolerance;
  if (isnan(row->is_ok))
    TgDocumentAdd(document, TG_BLOCK_BAD_NEWS,
                  "This solve is too coarse to tell whether Reynolds is within %g%%; ask for more -digits. "
                  "Its error is about %s.",
                  percent, Errors(row).text);
  else
    TgDocumentAdd(document, row->is_ok != 0 ? TG_BLOCK_GOOD_NEWS : TG_BLOCK_BAD_NEWS,
                  "Reynolds is %swithin %g%%%s: its error is %s.", row->is_ok != 0 ? "" : "NOT ", percent,
                  row->is_filtered ? " for the filtered wall" : "", Errors(row).text);
  if (row->lowest_order > 0)
    TgDocumentAdd(document, TG_BLOCK_PARAGRAPH,
                  "Of the orders compared, %.0f is the lowest within %g%%: its largest error is %s.",
                  row->lowest_order, percent, TgPercent(row->lowest_worst, false).text);
  else if (row->is_ok == 0 && row->highest_order > 0)
    TgDocumentAdd(document, TG_BLOCK_PARAGRAPH,
                  "None of the orders compared, up to %.0f, is within %g%%: use the Stokes flow.",
                  row->highest_order, percent);
}

/* Of one sweep, in which Reynolds holds up to some eps and fails from the next. */
static TgPhrase Crossing(size_t count, const Row *rows, size_t good)
{
  for (size_t i = 0; i < count; i++)
    if (strcmp(rows[i].name, rows->name) != 0 || rows[i].is_ok != (i < good)) return (TgPhrase){""};
  if (good == 0 || good == count || rows[good - 1].worst == 0) return (TgPhrase){""};
  const Row *last = &rows[good - 1];
  return TgPhraseOf(" It stops being so near eps = %.2g.",
                    TgToleranceCrossing((const double[]){last[0].eps, last[1].eps},
                                        (const double[]){last[0].worst, last[1].worst}, last->tolerance));
}

static void AddHeadline(TgDocument *document, size_t count, const Row *rows)
{
  size_t good = 0, undecided = 0;
  const Row *worst = rows;
  bool shares_tolerance = true;
  for (const Row *row = rows; row < rows + count; row++) {
    good += row->is_ok == 1;
    undecided += isnan(row->is_ok) != 0;
    shares_tolerance &= row->tolerance == rows->tolerance;
    if (row->worst > worst->worst) worst = row;
  }
  TgDocumentAdd(document, good == count ? TG_BLOCK_GOOD_NEWS : TG_BLOCK_BAD_NEWS,
                "Reynolds is within %s in %zu of the %zu cases.%s%s",
                shares_tolerance ? TgPhraseOf("%g%%", 100 * rows->tolerance).text : "the case's tolerance",
                good, count, Crossing(count, rows, good).text,
                undecided ? TgPhraseOf(" In %zu the solve is too coarse to tell.", undecided).text : "");
  TgDocumentAdd(
      document, TG_BLOCK_PARAGRAPH,
      "It is worst at %s%seps = %.4g, with %s. Its errors, and the lowest good order of those compared:",
      worst->name, *worst->name ? ", " : "", worst->eps, Errors(worst).text);
}

static void AddCases(TgDocument *document, size_t count, const Row *rows, size_t most_rows)
{
  bool is_shown[ERRORS] = {false};
  for (size_t i = 0; i < count; i++)
    for (int j = 0; j < ERRORS; j++) is_shown[j] |= !isnan(rows[i].errors[j]);
  if (*rows->name) TgDocumentAdd(document, TG_BLOCK_HEADER_CELL, "case");
  TgDocumentAdd(document, TG_BLOCK_HEADER_CELL, "eps");
  for (int j = 0; j < ERRORS; j++)
    if (is_shown[j]) TgDocumentAdd(document, TG_BLOCK_HEADER_CELL, "%s", error_names[j]);
  TgDocumentAddHeader(document, "order");
  for (const Row *row = rows; row < rows + count && row < rows + most_rows; row++) {
    if (*rows->name) TgDocumentAdd(document, TG_BLOCK_CELL, "%.60s", row->name);
    TgDocumentAdd(document, TG_BLOCK_CELL, "%.4g", row->eps);
    for (int j = 0; j < ERRORS; j++)
      if (is_shown[j])
        TgDocumentAdd(document,
                      fabs(row->errors[j]) > row->tolerance ? TG_BLOCK_STRESSED_CELL : TG_BLOCK_CELL, "%s",
                      TgPercent(row->errors[j], j != PRESSURE).text);
    TgDocumentAdd(document, TG_BLOCK_CELL, "%s",
                  isnan(row->lowest_order) ? "none" : TgPhraseOf("%.0f", row->lowest_order).text);
    TgDocumentEndRow(document);
  }
  if (count > most_rows)
    TgDocumentAdd(document, TG_BLOCK_PARAGRAPH, "These are the first %zu; verdict.csv has the rest.",
                  most_rows);
}

static TgPhrase Between(const TgTable *table, int error)
{
  double ends[2] = {NAN, NAN};
  for (int i = 0; i < 2; i++)
    if (TgStoredNumber(table, 0, TgPhraseOf("%s_%s", error_columns[error], i ? "hi" : "lo").text, &ends[i]) ||
        isnan(ends[i]))
      return (TgPhrase){""};
  return TgPhraseOf(" Reynolds' error in %s is in %s%%.", error_names[error],
                    TgFormatInterval((TgInterval){100 * ends[0], 100 * ends[1]}, 4).text);
}

static void AddGuarantee(TgDocument *document, const TgTable *table)
{
  if (TgTableFind(table, "guaranteed_order") < 0) return;
  static const char lead[] = "Guaranteed, by a theorem evaluated in floating point, are the errors in flux, "
                             "pressure drop and pressure; those in load and drag are estimates.";
  if (TgTableRows(table) > 1) {
    TgDocumentAdd(document, TG_BLOCK_PARAGRAPH,
                  "%s verdict.csv has the intervals, and the lowest order that they guarantee.", lead);
    return;
  }
  const char *order = TgTableNamedCell(table, 0, "guaranteed_order");
  TgDocumentAdd(document, TG_BLOCK_PARAGRAPH, "%s%s%s%s %s", lead, Between(table, 0).text,
                Between(table, 1).text, Between(table, PRESSURE).text,
                *order ? TgPhraseOf("Order %.8s is the lowest that is guaranteed in these.", order).text
                       : "No order is guaranteed in these.");
}

static void AddFilter(TgDocument *document, size_t count, const Row *rows)
{
  size_t filtered = 0;
  for (size_t i = 0; i < count; i++) filtered += rows[i].is_filtered;
  if (filtered)
    TgDocumentAdd(
        document, TG_BLOCK_BAD_NEWS,
        "%s for a filtered wall. The measured one has steeper slopes, and Reynolds may be far worse "
        "there; fit it with the defaults to judge it.",
        filtered == count ? "This verdict is"
                          : TgPhraseOf("In %zu of the cases the verdict is", filtered).text);
}

static TgStatus AddRows(TgDocument *document, const TgTable *table, size_t most_rows)
{
  Row *rows = calloc(TgTableRows(table) + 1, sizeof *rows);
  if (!rows) return TgOutOfMemory();
  size_t count = 0;
  TgStatus status = TG_OK;
  for (size_t i = 0; i < TgTableRows(table) && !status; i++) {
    status = ReadRow(table, i, &rows[count]);
    count += !isnan(rows[count].tolerance);
  }
  if (!status && count == 1 && TgTableRows(table) == 1) AddOneCase(document, rows);
  else if (!status && count) {
    AddHeadline(document, count, rows);
    AddCases(document, count, rows, most_rows);
  }
  if (!status) AddFilter(document, count, rows);
  if (!status && count) AddGuarantee(document, table);
  if (!status && count < TgTableRows(table))
    TgDocumentAdd(document, TG_BLOCK_PARAGRAPH,
                  "An older thingap stored %zu of the cases, so their loads and relative errors are empty; "
                  "-fresh fills them.",
                  TgTableRows(table) - count);
  free(rows);
  return status;
}

void TgAddSubject(TgDocument *document, const json_t *record)
{
  const char *const solved = json_string_value(json_object_get(record, "solved"));
  if (solved) TgDocumentAdd(document, TG_BLOCK_PARAGRAPH, "%s", solved);
}

TgStatus TgPrintSubject(const json_t *record, FILE *stream)
{
  TgDocument document = {0};
  TgAddSubject(&document, record);
  const TgStatus status = TgDocumentPrint(&document, stream);
  TgDocumentFree(&document);
  return status;
}

TgStatus TgAddVerdict(TgDocument *document, const char *folder, size_t most_rows)
{
  if (!TgIsStored(folder, "verdict.csv")) return TG_OK;
  TgTable *table = NULL;
  TgStatus status = TgStoredTableRead(folder, "verdict.csv", "reynolds_ok", &table);
  if (!status) status = AddRows(document, table, most_rows);
  TgTableDestroy(table);
  return status;
}
