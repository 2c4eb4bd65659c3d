#include "geometry/profile/columns.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "text/encoding.h"
#include "text/number.h"
#include "text/table/cell.h"

const char *const tg_profile_names[] = {TG_X_NAMES, TG_GAP_NAMES, TG_HEIGHT_NAMES, "y", NULL};
static const char *const x_names[] = {TG_X_NAMES, NULL}, *const gap_names[] = {TG_GAP_NAMES, NULL};
static const char *const height_names[] = {TG_HEIGHT_NAMES, NULL}, *const y_names[] = {"y", NULL};

enum { NO_COLUMN = -1, SEVERAL = -2 };

/* A coordinate from CAD that varies by less than this share of another only holds round-off. */
static const double ROUND_OFF = 1e-6;

typedef struct {
  bool is_candidate; /* it may still be x or z */
  bool numeric, counts, monotone;
  double first, range;
} Traits;

int TgSplitPair(const char *text, TgWord words[2])
{
  const size_t length = strcspn(text, ",");
  const char *second = text[length] ? text + length + 1 + strspn(text + length + 1, " ") : "";
  (void)snprintf(words[0].text, sizeof words->text, "%.*s", (int)length, text);
  (void)snprintf(words[1].text, sizeof words->text, "%s", second);
  for (int i = 0; i < 2; i++) TgSpellInAscii(words[i].text);
  return text[length] ? 2 : 1;
}

int TgProfileValidityColumn(const TgTable *table)
{
  const int column = TgTableFind(table, "valid");
  return column >= 0 ? column : TgTableFind(table, "validity");
}

typedef bool (*Match)(const char *cell, const char *name);

static bool IsNamed(const TgTable *table, int column, const char *const *names, Match matches)
{
  while (*names && !matches(TgTableName(table, column), *names)) names++;
  return *names;
}

static Traits Survey(const TgTable *table, int column)
{
  size_t words = 0, numbers = 0, unit_steps = 0, rises = 0, falls = 0, previous_row = 0;
  double previous = 0, first = 0, low = INFINITY, high = -INFINITY;
  for (size_t row = 0; row < TgTableRows(table); row++) {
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
    low = fmin(low, value);
    high = fmax(high, value);
    previous = value;
    previous_row = row;
  }
  return (Traits){.numeric = numbers > words && 4 * numbers > TgTableRows(table),
                  .counts = unit_steps + 1 == numbers && !rises != !falls,
                  .monotone = !rises != !falls,
                  .first = first,
                  .range = numbers ? high - low : 0};
}

static TgStatus Doubt(const TgTable *table, const char *doubt, const char *cure)
{
  const size_t header = TgTableHeaderLine(table);
  return TgFail(TG_BAD_INPUT, "%s, line %zu: %s; %s", TgTablePath(table),
                header ? header : TgTableLine(table, 0), doubt, cure);
}

static TgStatus Unclear(const TgTable *table)
{
  if (TgTableColumns(table) == 1)
    return Doubt(table, "the only column holds no heights", "a profile needs x and the gap");
  const bool split_numbers =
      !TgTableHeaderLine(table) && TgTableIsCommaSeparated(table) && !strchr(TgTableCell(table, 0, 1), '.');
  return Doubt(table, "cannot tell which columns are x and the gap",
               split_numbers ? "give their numbers, as in -columns 1,2; numbers with decimal commas need "
                               "semicolons between them"
                             : "name them x and h in a header, or give their numbers, as in -columns 1,2");
}

/* The one candidate with one of these names, or else with one as its first word. */
static int Named(const TgTable *table, const Traits *traits, const char *const *names)
{
  int found = NO_COLUMN;
  for (int loosely = 0; loosely < 2 && found == NO_COLUMN; loosely++)
    for (int column = 0; column < TgTableColumns(table); column++)
      if (traits[column].is_candidate &&
          IsNamed(table, column, names, loosely ? TgCellStartsWithWord : TgCellIsName))
        found = found == NO_COLUMN ? column : SEVERAL;
  return found;
}

/* Points in space are a profile only if one of x, y and z stays the same. Beside a gap, y may be a wall's. */
static TgStatus CheckPlanar(const TgTable *table, Traits *traits)
{
  const int x = Named(table, traits, (const char *[]){"x", NULL}), y = Named(table, traits, y_names);
  const int gap = Named(table, traits, gap_names), z = gap >= 0 ? gap : Named(table, traits, height_names);
  if (x < 0 || y < 0 || z < 0) return TG_OK;
  double *const ranges[] = {&traits[x].range, &traits[y].range, &traits[z].range};
  for (int i = 0; i < 3; i++) {
    if (*ranges[i] > ROUND_OFF * fmin(*ranges[(i + 1) % 3], *ranges[(i + 2) % 3])) continue;
    *ranges[i] = 0;
    return TG_OK;
  }
  if (gap >= 0 && !traits[y].monotone) return TG_OK;
  char cure[160];
  (void)snprintf(cure, sizeof cure,
                 "if it does, take the heights alone by -columns %d, and give their length with -period; if "
                 "not, choose two, as in -columns %d,%d",
                 z + 1, x + 1, z + 1);
  return Doubt(table, "x, y and the height all vary, so the section may run at an angle to x", cure);
}

/* A column that never varies is no candidate, unless the wall is flat. It is flat if all that varies counts
 * the rows or, in one column that has no name of a height, runs one way. */
static TgStatus SetConstantsAside(const TgTable *table, Traits *traits)
{
  int running = 0, counting = 0, wavy = 0, heights = 0, levels = 0;
  bool may_be_level[TG_TABLE_MAX_COLUMNS] = {0}, constant_gap = false;
  for (int column = 0; column < TgTableColumns(table); column++) {
    const Traits its = traits[column];
    if (!its.is_candidate) continue;
    const bool named = IsNamed(table, column, tg_profile_names, TgCellStartsWithWord), varies = its.range > 0;
    running += varies && its.monotone && !its.counts;
    counting += its.counts;
    wavy += varies && !its.monotone;
    heights += varies && named && !IsNamed(table, column, x_names, TgCellStartsWithWord);
    levels += may_be_level[column] = !varies && its.numeric && (its.first != 0 || named);
    constant_gap |= !varies && IsNamed(table, column, gap_names, TgCellIsName);
  }
  const bool flat = levels && !wavy && !heights && running <= 1 && running + counting > 0;
  for (int column = 0; column < TgTableColumns(table); column++)
    if (traits[column].range == 0 && traits[column].numeric && !(flat && may_be_level[column]))
      traits[column].is_candidate = false;
  return constant_gap && !flat && !heights ? Unclear(table) : TG_OK;
}

/* Fills in those of x and z that no name gave. Columns that count the rows yield to any other. */
static TgStatus TakeTheRest(const TgTable *table, const Traits *traits, int *x, int *z)
{
  const int wanted = (*x < 0) + (*z < 0);
  int left[TG_TABLE_MAX_COLUMNS] = {0}, count = 0, surplus = -wanted;
  for (int column = 0; column < TgTableColumns(table); column++) surplus += traits[column].is_candidate;
  for (int column = 0; column < TgTableColumns(table); column++)
    if (traits[column].is_candidate && !(traits[column].counts && surplus-- > 0)) left[count++] = column;
  const bool heights_alone = *x < 0 && count == wanted - 1;
  if (wanted && count != wanted && !heights_alone) return Unclear(table);
  const bool swapped = count == 2 && !traits[left[0]].monotone && traits[left[1]].monotone;
  if (*z < 0) *z = left[swapped ? 0 : count - 1];
  if (*x < 0 && !heights_alone) *x = left[swapped];
  return TG_OK;
}

static TgStatus Detect(const TgTable *table, int *x, int *z)
{
  Traits traits[TG_TABLE_MAX_COLUMNS] = {0};
  for (int column = 0; column < TgTableColumns(table); column++) {
    traits[column] = Survey(table, column);
    traits[column].is_candidate =
        column != TgProfileValidityColumn(table) &&
        (traits[column].numeric || IsNamed(table, column, tg_profile_names, TgCellStartsWithWord));
  }
  TgStatus status = CheckPlanar(table, traits);
  if (!status) status = SetConstantsAside(table, traits);
  if (status) return status;
  *x = Named(table, traits, x_names);
  if (*x >= 0) traits[*x].is_candidate = false;
  *z = Named(table, traits, gap_names);
  const bool has_gap = *z != NO_COLUMN;
  if (*z == NO_COLUMN) *z = Named(table, traits, height_names);
  if (*z == NO_COLUMN) *z = Named(table, traits, y_names);
  if (*z >= 0) traits[*z].is_candidate = false;
  /* "z" beside "mean aperture". */
  for (int column = 0; column < TgTableColumns(table) && *z >= 0 && !has_gap; column++)
    if (traits[column].is_candidate && IsNamed(table, column, gap_names + 1, TgCellHasWord)) *z = SEVERAL;
  return *x == SEVERAL || *z == SEVERAL ? Unclear(table) : TakeTheRest(table, traits, x, z);
}

/* One column alone holds the heights. */
static TgStatus Chosen(const TgTable *table, const char *columns, int *x, int *z)
{
  TgWord words[2];
  const int count = TgSplitPair(columns, words);
  TgStatus status = TG_OK;
  for (int i = 0; !status && i < count; i++) {
    int *column = i + 1 == count ? z : x;
    const bool numbered = TgCellNumber(words[i].text, NULL, NULL);
    status = numbered ? TgParseInteger(words[i].text, 1, TgTableColumns(table), column)
                      : TgTableRequire(table, words[i].text, column);
    if (!status && numbered) --*column;
  }
  if (!status && *x == *z) status = TgFail(TG_BAD_INPUT, "x and the gap must be different columns");
  return TgBlame(status, "-columns");
}

TgStatus TgProfileFindColumns(const TgTable *table, const char *chosen, int *x, int *z)
{
  *x = *z = NO_COLUMN;
  return chosen ? Chosen(table, chosen, x, z) : Detect(table, x, z);
}

TgCounting TgProfileCountingOf(const TgTable *table, int x)
{
  static const char *const indices[] = {"index", "idx", "i",     "n",  "no",     "nr", "#",       "number",
                                        "point", "row", "pixel", "px", "sample", "id", "unnamed", NULL};
  if (x < 0) return TG_X_COUNTS;
  const Traits traits = Survey(table, x);
  if (!traits.counts || IsNamed(table, x, x_names, TgCellStartsWithWord)) return TG_X_IS_LENGTH;
  if ((TgTableHeaderLine(table) && !*TgTableName(table, x)) ||
      IsNamed(table, x, indices, TgCellStartsWithWord))
    return TG_X_COUNTS;
  return traits.first == 0 || traits.first == 1 ? TG_X_MAY_COUNT : TG_X_IS_LENGTH;
}

TgProfileValues TgProfileMeaningOf(const TgTable *table, int z)
{
  static const char *const walls[] = {"z", "height", "y", "top", "upper", NULL};
  if (IsNamed(table, z, gap_names, TgCellStartsWithWord)) return TG_VALUES_GAP;
  if (TgCellHasWord(TgTableName(table, z), "depth")) return TG_VALUES_DEPTH;
  return IsNamed(table, z, walls, TgCellStartsWithWord) ? TG_VALUES_Y : TG_VALUES_UNKNOWN;
}
