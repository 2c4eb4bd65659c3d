#include "geometry/profile/columns.h"

#include "text/number.h"
#include "text/table_cell.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define X_NAMES "x", "position", "distance", "lateral"
#define GAP_NAMES "h", "gap", "film", "thickness", "clearance"
#define HEIGHT_NAMES "z", "height"

const char *const tg_profile_names[] = {X_NAMES, GAP_NAMES, HEIGHT_NAMES, "y", NULL};

enum { SAMPLE_ROWS = 400, WORD_SIZE = 128 };

typedef struct {
  bool numeric, counts, constant, monotone;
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

static Traits Survey(const TgTable *table, int column)
{
  const size_t rows = TgTableRows(table), stride = rows / SAMPLE_ROWS + 1;
  size_t seen = 0, numbers = 0, unit_steps = 0, rises = 0, falls = 0;
  double previous = 0;
  for (size_t row = 0; row < rows; row += stride, seen++) {
    double value;
    if (!TgCellNumber(TgTableCell(table, row, column), NULL, &value)) continue;
    unit_steps += numbers && value == floor(value) && fabs(value - previous) == (double)stride;
    rises += numbers && value > previous;
    falls += numbers && value < previous;
    previous = value;
    numbers++;
  }
  return (Traits){.numeric = 2 * numbers > seen,
                  .counts = unit_steps + 1 == numbers && !rises != !falls,
                  .constant = !rises && !falls,
                  .monotone = !rises != !falls};
}

static void Remove(Candidates *candidates, int column)
{
  int kept = 0;
  for (int i = 0; i < candidates->count; i++)
    if (candidates->column[i] != column) candidates->column[kept++] = candidates->column[i];
  candidates->count = kept;
}

/* The one column with one of these names; -1 if there is none, and -2 if there are several. */
static int Named(const TgTable *table, const char *const *names, int taken)
{
  int found = -1;
  for (int loose = 0; loose < 2 && found == -1; loose++)
    for (int column = 0; column < TgTableColumns(table); column++)
      for (const char *const *name = names; *name && column != taken; name++)
        if ((loose ? TgCellStartsWithWord : TgCellIsName)(TgTableName(table, column), *name))
          found = found == -1 ? column : -2;
  return found;
}

static void FindByName(const TgTable *table, int *x, int *z)
{
  static const char *const x_names[] = {X_NAMES, NULL};
  static const char *const z_names[][6] = {{GAP_NAMES}, {HEIGHT_NAMES}, {"y"}}; /* the likeliest first */
  *x = Named(table, x_names, -1);
  *z = -1;
  for (size_t i = 0; *z == -1 && i < sizeof z_names / sizeof *z_names; i++) *z = Named(table, z_names[i], *x);
}

/* The numeric columns that are still free, less those that count the rows or never change, while more than
 * `wanted` remain. */
static void ListCandidates(const TgTable *table, int x, int z, int wanted, Candidates *candidates)
{
  const int validity = TgProfileValidityColumn(table);
  for (int column = 0; column < TgTableColumns(table); column++) {
    candidates->traits[column] = Survey(table, column);
    if (candidates->traits[column].numeric && column != x && column != z && column != validity)
      candidates->column[candidates->count++] = column;
  }
  for (int column = 0; column < TgTableColumns(table) && candidates->count > wanted; column++)
    if (candidates->traits[column].counts) Remove(candidates, column);
  const Candidates with_constants = *candidates;
  for (int column = 0; column < TgTableColumns(table) && with_constants.count > wanted; column++)
    if (candidates->traits[column].constant) Remove(candidates, column);
}

static TgStatus Unclear(const TgTable *table)
{
  const size_t header = TgTableHeaderLine(table);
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
  FindByName(table, x, z);
  if (*x == -2 || *z == -2) return Unclear(table);
  const int wanted = (*x < 0) + (*z < 0);
  if (!wanted) return TG_OK;
  Candidates candidates = {0};
  ListCandidates(table, *x, *z, wanted, &candidates);
  if (candidates.count != wanted) return Unclear(table);
  const int *left = candidates.column;
  if (wanted == 1) {
    *(*x < 0 ? x : z) = left[0];
  } else {
    const bool swapped = !candidates.traits[left[0]].monotone && candidates.traits[left[1]].monotone;
    *x = left[swapped];
    *z = left[!swapped];
  }
  return TG_OK;
}

/* The two words of "first,second". Returns how many there are. */
static int SplitPair(const char *text, char words[2][WORD_SIZE])
{
  const size_t length = strcspn(text, ",");
  (void)snprintf(words[0], WORD_SIZE, "%.*s", (int)length, text);
  if (!text[length]) return 1;
  (void)snprintf(words[1], WORD_SIZE, "%s", text + length + 1 + strspn(text + length + 1, " "));
  return 2;
}

static TgStatus Chosen(const TgTable *table, const char *columns, int *x, int *z)
{
  char words[2][WORD_SIZE];
  TgStatus status = TG_OK;
  if (SplitPair(columns, words) < 2) status = TgFail(TG_BAD_INPUT, "needs two columns, such as 1,3 or x,gap");
  for (int i = 0; !status && i < 2; i++) {
    int *column = i ? z : x;
    const bool numbered = TgCellNumber(words[i], NULL, NULL);
    status = numbered ? TgParseInteger(words[i], 1, TgTableColumns(table), column)
                      : TgTableRequire(table, words[i], column);
    if (!status && numbered) --*column;
  }
  if (!status && *x == *z) status = TgFail(TG_BAD_INPUT, "x and the gap must be different columns");
  return TgBlame(status, "-columns");
}

/* As in "x (mm)", "x/mm", "x_mm" or "Lateral um". A final "in" is taken as inches only in brackets. */
static const char *UnitInName(const char *name)
{
  const char *last = name + strlen(name);
  const bool bracketed = last > name && strchr(")]", last[-1]);
  while (last > name && !strchr(bracketed ? "([" : " _/,", last[-1])) last--;
  if (last == name) return "";
  if (bracketed) return last - 1;
  return TgCellLengthUnit(last) > 0 && strcmp(last, "in") != 0 ? last : "";
}

static bool MeansNoUnit(const char *unit)
{
  static const char *const words[] = {"x", "a.u", "dimensionless", "nondimensional", "scaled"};
  unit += strspn(unit, "([-1 ])");
  for (size_t i = 0; i < sizeof words / sizeof *words; i++)
    if (TgCellStartsWithWord(unit, words[i])) return true;
  return !*unit;
}

static const char *UnitOf(const TgTable *table, int column)
{
  const char *unit = TgTableUnit(table, column);
  if (MeansNoUnit(unit)) unit = UnitInName(TgTableName(table, column));
  return MeansNoUnit(unit) ? "" : unit;
}

static TgProfileColumn Describe(const TgTable *table, int index, int other)
{
  const char *unit = UnitOf(table, index);
  return (TgProfileColumn){.index = index,
                           .metres = TgCellLengthUnit(unit),
                           .unit_differs = strcmp(unit, UnitOf(table, other)) != 0};
}

static TgStatus SetUnits(const char *units, TgProfileColumn *x, TgProfileColumn *z)
{
  char words[2][WORD_SIZE];
  const int count = SplitPair(units, words);
  x->metres = TgCellLengthUnit(words[0]);
  z->metres = TgCellLengthUnit(words[count - 1]);
  if (x->metres > 0 && z->metres > 0) return TG_OK;
  return TgFail(TG_BAD_INPUT,
                "-units: \"%.60s\" is not one or two of m, cm, mm, um, nm, pm, angstrom, in, mil, uin",
                units);
}

TgStatus TgProfileFindColumns(const TgTable *table, const char *columns, const char *units,
                              TgProfileColumn *x, TgProfileColumn *z)
{
  int x_index = -1, z_index = -1;
  const TgStatus status =
      columns ? Chosen(table, columns, &x_index, &z_index) : Detect(table, &x_index, &z_index);
  if (status) return status;
  *x = Describe(table, x_index, z_index);
  *z = Describe(table, z_index, x_index);
  return units ? SetUnits(units, x, z) : TG_OK;
}
