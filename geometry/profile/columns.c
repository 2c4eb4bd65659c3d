#include "geometry/profile/columns.h"

#include "geometry/profile/column_names.h"
#include "geometry/profile/units.h"
#include "text/number.h"
#include "text/table_cell.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const char *const x_names[] = {TG_X_NAMES, NULL};
static const char *const z_names[][6] = {{TG_GAP_NAMES}, {TG_HEIGHT_NAMES}, {"y"}}; /* the likeliest first */

enum { SAMPLE_ROWS = 400, NO_COLUMN = -1, SEVERAL = -2 };

typedef struct {
  bool numeric, counts, constant, monotone;
  double first;
} Traits;

typedef struct {
  int count;
  int column[TG_TABLE_MAX_COLUMNS];
  Traits traits[TG_TABLE_MAX_COLUMNS]; /* by column */
} Candidates;

int TgProfileValidityColumn(const TgTable *table)
{
  const int column = TgTableFind(table, "valid");
  return column >= 0 ? column : TgTableFind(table, "validity");
}

/* In every row, since a narrow groove falls between samples. */
static bool NeverVaries(const TgTable *table, int column, double first)
{
  for (size_t row = 0; row < TgTableRows(table); row++) {
    double value;
    if (TgCellNumber(TgTableCell(table, row, column), NULL, &value) && value != first) return false;
  }
  return true;
}

static Traits Survey(const TgTable *table, int column)
{
  const size_t rows = TgTableRows(table), stride = rows / SAMPLE_ROWS + 1;
  size_t words = 0, numbers = 0, unit_steps = 0, rises = 0, falls = 0, previous_row = 0;
  double previous = 0, first = 0;
  for (size_t row = 0; row < rows; row += stride) {
    double value;
    const char *cell = TgTableCell(table, row, column);
    if (!TgCellNumber(cell, NULL, &value)) {
      words += !TgCellIsMissing(cell);
      continue;
    }
    unit_steps += numbers && value == floor(value) && fabs(value - previous) == (double)(row - previous_row);
    rises += numbers && value > previous;
    falls += numbers && value < previous;
    if (numbers++ == 0) first = value;
    previous = value;
    previous_row = row;
  }
  return (Traits){.numeric = numbers > words && 4 * numbers * stride > rows,
                  .counts = unit_steps + 1 == numbers && !rises != !falls,
                  .constant = !rises && !falls && NeverVaries(table, column, first),
                  .monotone = !rises != !falls,
                  .first = first};
}

static void Remove(Candidates *candidates, int column)
{
  int kept = 0;
  for (int i = 0; i < candidates->count; i++)
    if (candidates->column[i] != column) candidates->column[kept++] = candidates->column[i];
  candidates->count = kept;
}

static bool IsNamed(const TgTable *table, int column, const char *const *names, bool loosely)
{
  while (*names && !(loosely ? TgCellStartsWithWord : TgCellIsName)(TgTableName(table, column), *names))
    names++;
  return *names;
}

/* The one candidate with one of these names. */
static int Named(const TgTable *table, const Candidates *candidates, const char *const *names)
{
  int found = NO_COLUMN;
  for (int loosely = 0; loosely < 2 && found == NO_COLUMN; loosely++)
    for (int i = 0; i < candidates->count; i++)
      if (IsNamed(table, candidates->column[i], names, loosely))
        found = found == NO_COLUMN ? candidates->column[i] : SEVERAL;
  return found;
}

/* Takes them from the candidates. */
static void FindByName(const TgTable *table, Candidates *candidates, int *x, int *z)
{
  *x = Named(table, candidates, x_names);
  Remove(candidates, *x);
  *z = NO_COLUMN;
  for (size_t i = 0; *z == NO_COLUMN && i < sizeof z_names / sizeof *z_names; i++)
    *z = Named(table, candidates, z_names[i]);
  Remove(candidates, *z);
}

static bool IsIndex(const TgTable *table, int column, Traits traits)
{
  static const char *const words[] = {"index", "idx", "i",     "n",  "no",     "nr", "#",       "number",
                                      "point", "row", "pixel", "px", "sample", "id", "unnamed", NULL};
  const bool unnamed = TgTableHeaderLine(table) && !*TgTableName(table, column);
  return traits.counts && (unnamed || IsNamed(table, column, words, true));
}

/* Columns that never vary do not count, unless the wall is flat: then all that vary run one way, as x does.
 * Returns whether that is in doubt. */
static bool ListCandidates(const TgTable *table, Candidates *candidates)
{
  const int validity = TgProfileValidityColumn(table);
  int running = 0, counting = 0, wavy = 0, gaps = 0, named = 0;
  for (int column = 0; column < TgTableColumns(table); column++) {
    const Traits traits = candidates->traits[column] = Survey(table, column);
    const bool is_named = IsNamed(table, column, tg_profile_names, true);
    if (column == validity || (!traits.numeric && !is_named)) continue;
    candidates->column[candidates->count++] = column;
    running += traits.monotone && !traits.counts;
    counting += traits.counts;
    wavy += !traits.monotone && !traits.constant;
    gaps += traits.constant && traits.numeric && (traits.first != 0 || is_named);
    named += !traits.constant && is_named && !IsNamed(table, column, x_names, true);
  }
  const bool flat = gaps && !wavy && !named && running <= 1 && running + counting > 0;
  for (int column = 0; column < TgTableColumns(table); column++) {
    const Traits traits = candidates->traits[column];
    const bool could_be_gap = traits.first != 0 || IsNamed(table, column, tg_profile_names, true);
    if (traits.constant && traits.numeric && !(flat && could_be_gap)) Remove(candidates, column);
  }
  for (int column = 0; column < TgTableColumns(table) && !flat && !named; column++)
    if (candidates->traits[column].constant && IsNamed(table, column, z_names[0], false)) return true;
  return false;
}

static TgStatus Unclear(const TgTable *table)
{
  const size_t header = TgTableHeaderLine(table);
  if (TgTableColumns(table) == 1)
    return TgTableBlame(
        TgFail(TG_BAD_INPUT, "the only column holds no heights; a profile needs x and the gap"), table, 0);
  const bool split_numbers =
      !header && TgTableIsCommaSeparated(table) && !strchr(TgTableCell(table, 0, 1), '.');
  return TgFail(TG_BAD_INPUT,
                "%s, line %zu: cannot tell which of the %d columns are x and the gap; name them x and h in a "
                "header, or give their numbers, as in -columns 1,2%s",
                TgTablePath(table), header ? header : TgTableLine(table, 0), TgTableColumns(table),
                split_numbers ? "; numbers with decimal commas need semicolons between them" : "");
}

static TgStatus Detect(const TgTable *table, int *x, int *z)
{
  Candidates candidates = {0};
  const bool in_doubt = ListCandidates(table, &candidates);
  FindByName(table, &candidates, x, z);
  if (in_doubt || *x == SEVERAL || *z == SEVERAL) return Unclear(table);
  const int wanted = (*x < 0) + (*z < 0), *left = candidates.column;
  for (int column = 0; column < TgTableColumns(table) && candidates.count > wanted; column++)
    if (candidates.traits[column].counts) Remove(&candidates, column);
  if (*x < 0 && candidates.count == wanted - 1) { /* heights alone */
    if (*z < 0) *z = left[0];
  } else if (wanted && candidates.count != wanted) return Unclear(table);
  else if (wanted == 1) *(*x < 0 ? x : z) = left[0];
  else if (wanted == 2) {
    const bool swapped = !candidates.traits[left[0]].monotone && candidates.traits[left[1]].monotone;
    *x = left[swapped];
    *z = left[!swapped];
  }
  return TG_OK;
}

/* One column alone holds the heights. */
static TgStatus Chosen(const TgTable *table, const char *columns, int *x, int *z)
{
  char words[2][TG_WORD_SIZE];
  const int count = TgSplitPair(columns, words);
  TgStatus status = TG_OK;
  for (int i = 0; !status && i < count; i++) {
    int *column = i + 1 == count ? z : x;
    const bool numbered = TgCellNumber(words[i], NULL, NULL);
    status = numbered ? TgParseInteger(words[i], 1, TgTableColumns(table), column)
                      : TgTableRequire(table, words[i], column);
    if (!status && numbered) --*column;
  }
  if (!status && *x == *z) status = TgFail(TG_BAD_INPUT, "x and the gap must be different columns");
  return TgBlame(status, "-columns");
}

static TgCounting CountingOf(const TgTable *table, const TgProfileColumn *x)
{
  if (x->index < 0) return TG_X_COUNTS;
  const Traits traits = Survey(table, x->index);
  if (IsIndex(table, x->index, traits)) return TG_X_COUNTS;
  const bool is_length = x->metres > 0 || IsNamed(table, x->index, x_names, true);
  return traits.counts && !is_length && (traits.first == 0 || traits.first == 1) ? TG_X_MAY_COUNT
                                                                                 : TG_X_IS_LENGTH;
}

TgStatus TgProfileFindColumns(const TgTable *table, const char *columns, TgProfilePoints *points)
{
  int *x = &points->x_column.index, *z = &points->z_column.index;
  *x = *z = NO_COLUMN;
  TgStatus status = columns ? Chosen(table, columns, x, z) : Detect(table, x, z);
  if (!status) status = TgProfileCheckUnitBeside(table, *x);
  if (!status) status = TgProfileCheckUnitBeside(table, *z);
  if (status) return status;
  TgProfileReadUnits(table, &points->x_column, &points->z_column);
  points->counting = CountingOf(table, &points->x_column);
  static const char *const walls[] = {TG_HEIGHT_NAMES, "y", "top", "upper", NULL};
  if (IsNamed(table, *z, z_names[0], true)) points->named = TG_VALUES_GAP;
  else if (IsNamed(table, *z, walls, true)) points->named = TG_VALUES_Y;
  return TG_OK;
}
