#include "app/output/value_blocks.h"

#include <math.h>
#include <string.h>

#include "app/output/stored_table.h"

/* A row for each case has room for the brief ones only. */
static const struct {
  const char *title, *column, *si_column, *unit;
  bool is_brief;
  int beside; /* where in this table a value of the same kind stands, counted from this one; or 0 */
} values[] = {{"flux", "Q", "flux_m2_per_s", "m^2/s", true, 0},
              {"flux in the laboratory", "Q_lab", "flux_lab_m2_per_s", "m^2/s", true, 0},
              {"pressure drop", "dp", "dp_Pa", "Pa", true, 0},
              {"aperture", "aperture", "aperture_m", "m", true, 0},
              {"load", "load", "load_N_per_m", "N/m", true, 1},
              {"positive load", "load_positive", "load_positive_N_per_m", "N/m", true, 0},
              {"drag", "drag", "drag_N_per_m", "N/m", true, 0},
              {"drag on the upper wall", "drag_top", "drag_top_N_per_m", "N/m", false, 0},
              {"lowest pressure", "p_min", "p_min_Pa", "Pa", false, 1},
              {"highest pressure", "p_max", "p_max_Pa", "Pa", false, -1},
              {"as a journal: load", "journal_load", "journal_load_N_per_m", "N/m", false, 0},
              {"as a journal, half film: load", "journal_load_positive", "journal_load_positive_N_per_m",
               "N/m", false, 0},
              {"as a journal, half film: attitude, degrees", "attitude_positive_deg", "attitude_positive_deg",
               NULL, false, 0}};
enum { VALUES = sizeof values / sizeof *values, JOURNAL_VALUES = 3 /* the last ones */ };

/* Of a value, over the one beside it. */
static const double ROUND_OFF = 1e-10;

typedef struct {
  TgTable *table;
  bool in_si;
  const char *model; /* the best that it has */
} Source;

TgPhrase TgPercent(double fraction, bool is_signed)
{
  if (isnan(fraction)) return TgPhraseOf("-");
  if (fabs(fraction) < 1e-6) return TgPhraseOf("<0.0001%%");
  return TgPhraseOf(fabs(fraction) >= 9.99 ? (is_signed ? "%+.0f%%" : "%.0f%%")
                    : is_signed            ? "%+.3g%%"
                                           : "%.3g%%",
                    100 * fraction);
}

static const char *Cell(const Source *source, size_t row, const char *column)
{
  return TgTableNamedCell(source->table, row, column);
}

static double Number(const Source *source, size_t row, const char *column)
{
  double value = NAN;
  return TgStoredNumber(source->table, row, column, &value) ? NAN : value;
}

static double StoredValue(const Source *source, size_t row, int value)
{
  return Number(source, row, source->in_si ? values[value].si_column : values[value].column);
}

/* What is zero by symmetry is shown so, and not as its round-off. */
static double Value(const Source *source, size_t row, int value)
{
  const double number = StoredValue(source, row, value);
  return fabs(number) < ROUND_OFF * fabs(StoredValue(source, row, value + values[value].beside)) ? 0 : number;
}

/* The first row of that model from this one on; the number of rows if there is none. */
static size_t NextRow(const Source *source, const char *model, size_t row)
{
  while (row < TgTableRows(source->table) && strcmp(Cell(source, row, "model"), model) != 0) row++;
  return row;
}

static bool Applies(const Source *source, int value)
{
  for (size_t row = 0; row < TgTableRows(source->table); row++)
    if (fabs(Value(source, row, value)) > 0) return true;
  return false;
}

static TgPhrase Title(const Source *source, int value)
{
  const bool has_unit = source->in_si && values[value].unit;
  return TgPhraseOf("%s%s%s", values[value].title, has_unit ? ", " : "", has_unit ? values[value].unit : "");
}

static void AddValue(TgDocument *document, double value)
{
  TgDocumentAdd(document, TG_BLOCK_CELL, "%s", isnan(value) ? "-" : TgPhraseOf("%.6g", value).text);
}

static void AddOneCase(TgDocument *document, const Source *source, bool as_journal)
{
  const size_t rows = TgTableRows(source->table), stokes = NextRow(source, "stokes", 0),
               reynolds = NextRow(source, "reynolds", 0);
  TgDocumentAddHeader(
      document,
      TgPhraseOf("at eps = %.4g|%sReynolds", Number(source, 0, "eps"), stokes < rows ? "Stokes|" : "").text);
  for (int value = 0; value < (as_journal ? VALUES : VALUES - JOURNAL_VALUES); value++) {
    if (!Applies(source, value)) continue;
    TgDocumentAdd(document, TG_BLOCK_CELL, "%s", Title(source, value).text);
    if (stokes < rows) AddValue(document, Value(source, stokes, value));
    AddValue(document, reynolds < rows ? Value(source, reynolds, value) : NAN);
    TgDocumentEndRow(document);
  }
}

static void AddCases(TgDocument *document, const Source *source, size_t most_rows)
{
  const bool named = TgTableFind(source->table, "case") >= 0;
  bool is_shown[VALUES];
  if (named) TgDocumentAdd(document, TG_BLOCK_HEADER_CELL, "case");
  TgDocumentAdd(document, TG_BLOCK_HEADER_CELL, "eps");
  for (int value = 0; value < VALUES; value++) {
    is_shown[value] = values[value].is_brief && Applies(source, value);
    if (is_shown[value]) TgDocumentAdd(document, TG_BLOCK_HEADER_CELL, "%s", Title(source, value).text);
  }
  TgDocumentEndRow(document);
  size_t row = NextRow(source, source->model, 0);
  for (size_t shown = 0; row < TgTableRows(source->table) && shown < most_rows; shown++) {
    if (named) TgDocumentAdd(document, TG_BLOCK_CELL, "%.60s", Cell(source, row, "case"));
    TgDocumentAdd(document, TG_BLOCK_CELL, "%.4g", Number(source, row, "eps"));
    for (int value = 0; value < VALUES; value++)
      if (is_shown[value]) AddValue(document, Value(source, row, value));
    TgDocumentEndRow(document);
    row = NextRow(source, source->model, row + 1);
  }
  if (row < TgTableRows(source->table))
    TgDocumentAdd(document, TG_BLOCK_PARAGRAPH, "These are the first %zu; %s.csv has the rest.", most_rows,
                  source->in_si ? "si" : "quantities");
}

TgStatus TgAddValues(TgDocument *document, const char *folder, size_t most_rows, bool as_journal)
{
  Source source = {.in_si = TgIsStored(folder, "si.csv")};
  const char *name = source.in_si ? "si.csv" : "quantities.csv";
  if (!TgIsStored(folder, name)) return TG_OK;
  const TgStatus status = TgStoredTableRead(folder, name, "model", &source.table);
  if (status) return status;
  const size_t rows = TgTableRows(source.table);
  const bool has_stokes = NextRow(&source, "stokes", 0) < rows;
  source.model = has_stokes ? "stokes" : "reynolds";
  const bool is_one = TgTableFind(source.table, "case") < 0 &&
                      NextRow(&source, source.model, NextRow(&source, source.model, 0) + 1) >= rows;
  TgDocumentAdd(document, TG_BLOCK_PARAGRAPH,
                "%s %s; forces are on one period, per unit width, and pressures are above ambient:",
                is_one       ? "The flow"
                : has_stokes ? "The Stokes flow"
                             : "Reynolds' flow",
                source.in_si ? "in SI" : "without dimensions");
  if (rows && is_one) AddOneCase(document, &source, as_journal);
  else if (rows) AddCases(document, &source, most_rows);
  TgTableDestroy(source.table);
  return TG_OK;
}
