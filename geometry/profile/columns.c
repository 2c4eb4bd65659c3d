/* Which columns of a table hold a profile, and in what units. */
#include <math.h>
#include <string.h>

#include "geometry/profile/points.h"
#include "text/encoding.h"
#include "text/number.h"
#include "text/table/table.h"
#include "text/units.h"

#define X_NAMES "x", "position", "distance", "lateral"
#define GAP_NAMES "h", "gap", "film", "thickness", "clearance", "aperture", "opening", "separation"
#define HEIGHT_NAMES "z", "height", "depth"

const char *const tg_profile_names[] = {X_NAMES, GAP_NAMES, HEIGHT_NAMES, "y", NULL};
static const char *const x_names[] = {X_NAMES, NULL}, *const gap_names[] = {GAP_NAMES, NULL};
static const char *const height_names[] = {HEIGHT_NAMES, NULL}, *const y_names[] = {"y", NULL};

enum { NO_COLUMN = -1, SEVERAL = -2 };

/* A coordinate from CAD that varies by less than this share of another only holds round-off. */
static const double ROUND_OFF = 1e-6;

typedef struct {
  bool is_candidate; /* it may still be x or z */
  bool numeric, counts, monotone;
  double first, low, range;
} Traits;

int TgSplitPair(const char *text, TgPhrase words[2])
{
  const size_t length = strcspn(text, ",");
  const char *second = text[length] ? text + length + 1 + strspn(text + length + 1, " ") : "";
  words[0] = TgPhraseStart(text, length);
  words[1] = TgPhraseOf("%s", second);
  for (int i = 0; i < 2; i++) TgSpellInAscii(words[i].text);
  return text[length] ? 2 : 1;
}

/* ---- Units of length ---- */

static bool MeansNoUnit(const char *unit)
{
  static const char *const words[] = {"x", "a.u", "dimensionless", "nondimensional", "scaled"};
  unit += strspn(unit, "([-1 ])");
  for (size_t i = 0; i < sizeof words / sizeof *words; i++)
    if (TgCellStartsWithWord(unit, words[i])) return true;
  return !*unit;
}

/* Whether a factor, or a prefix that was set apart or garbled, stands before the unit: "1e-3 mm", "u m",
 * "?m". */
static bool IsAltered(const char *name, const char *unit, TgPhrase previous, double metres)
{
  const char *ten = strstr(name, "10") ? strstr(name, "10") : strstr(name, "1e");
  const TgPhrase joined = TgPhraseOf("%.20s%s", previous.text, previous.text[1] ? "metre" : "m");
  const bool after_prefix = TgLengthUnit(joined.text) > 0 || TgCellIsName(previous.text, "mu");
  return (ten && ten < unit) || (metres == 1 && (after_prefix || TgMayHideMicro(name, unit)));
}

/* A length in brackets; or else a later word, as in "x/mm" or "x in mm, raw"; or else whatever stands in
 * brackets. "in" is taken as inches only there. */
static TgPhrase UnitInName(const char *name)
{
  TgPhrase enclosed = {""}, unit = {""}, word;
  for (const char *open = name; (open = strpbrk(open, "([{<")); open++) {
    word = TgPhraseStart(open + 1, strcspn(open + 1, ")]}>"));
    if (TgLengthUnit(word.text) > 0) return word;
    if (!MeansNoUnit(word.text)) enclosed = word;
  }
  if (strlen(name) == 3 && strchr("xyzhXYZH", *name) && name[2] == 'm' && TgLengthUnit(name + 1) > 0)
    return TgPhraseStart(name + 1, 2); /* "Xmm" */
  const char *rest = name, *end = name + strcspn(name, "([{<");
  for (TgPhrase previous = {""}; TgNextWord(&rest, &word) && rest <= end; previous = word) {
    const double metres = *previous.text && strcmp(word.text, "in") != 0 ? TgLengthUnit(word.text) : 0;
    if (metres > 0)
      unit = IsAltered(name, rest - strlen(word.text), previous, metres) ? (TgPhrase){"?"} : word;
  }
  return *unit.text ? unit : enclosed;
}

/* From the row of units, or else from the name. */
static TgPhrase UnitOf(const TgTable *table, int column)
{
  const char *const below = TgTableUnit(table, column);
  return MeansNoUnit(below) ? UnitInName(TgTableName(table, column)) : TgPhraseStart(below, strlen(below));
}

static TgStatus ReadUnit(const TgTable *table, int column, bool given, TgPhrase *unit)
{
  if (column < 0) return TG_OK;
  const char *name = TgTableName(table, column), *below = TgTableUnit(table, column);
  *unit = UnitOf(table, column);
  if (!given && TgLengthUnit(unit->text) == 0 && (TgRequireUtf8(name) || TgRequireUtf8(below)))
    return TgFail(TG_BAD_INPUT, "%s, line %u: column %d may have a unit, but %s; or give -units", table->path,
                  table->names.line, column + 1, TgLastError());

  const char *next = TgTableCell(table, 0, column + 1); /* as in "0.25 mm 1.5 um" */
  const TgPhrase beside = TgPhraseStart(next, strcspn(next, ",;"));
  if (TgLengthUnit(beside.text) == 0) return TG_OK;
  if (!*unit->text) *unit = beside;
  for (size_t row = 1; row < table->rows.count; row++)
    if (strcmp(TgTableCell(table, row, column + 1), next) != 0)
      return TgTableBlame(
          TgFail(TG_BAD_INPUT, "the unit after column %d changes; give all its numbers one", column + 1),
          table, row);
  return TG_OK;
}

enum { X_AXIS, Z_AXIS, Y_AXIS, NO_AXIS };

static bool IsKey(const char *word)
{
  return TgCellIsName(word, "unit") || TgCellIsName(word, "units");
}

static int AxisOf(const char *word)
{
  static const char *const words[][16] = {{X_NAMES, "horizontal", "length", "width", "xy"},
                                          {GAP_NAMES, HEIGHT_NAMES, "vertical", "value"},
                                          {"y"}};
  const char initial[] = {*word, '\0'};
  if (*word && IsKey(word + 1)) word = initial; /* as in "XUnit" */
  for (int axis = 0; axis < NO_AXIS; axis++)
    for (const char *const *name = words[axis]; *name; name++)
      if (TgCellIsName(word, *name)) return axis;
  return NO_AXIS;
}

/* A length belongs to the axes named before it, as in "X unit: mm" or "x in mm, z in um". Where none is, it
 * needs the word "unit": "Units = mm", or "Units: mm, um" for x and z, with y perhaps between. A word that is
 * no length counts too, if it ends a line after an axis and "unit". */
static void ReadStatement(const char *line, TgPhrase stated[NO_AXIS + 1])
{
  TgPhrase word, ahead, previous = {"?"};
  unsigned axes = 0; /* those that wait for their unit */
  int bare_units = 0;
  for (bool has_key = false; TgNextWord(&line, &word); previous = word) {
    const char *rest = line;
    const bool is_last = !TgNextWord(&rest, &ahead),
               after_key = IsKey(previous.text) || IsKey(previous.text + 1);
    has_key |= after_key;
    const bool is_due = has_key || AxisOf(previous.text) != NO_AXIS || TgCellIsName(previous.text, "in");
    const bool is_length = is_due && TgLengthUnit(word.text) > 0 && strcmp(word.text, "M") != 0 &&
                           (is_last || !TgCellIsName(word.text, "in"));
    if (AxisOf(word.text) != NO_AXIS) axes |= 1U << AxisOf(word.text);
    else if (is_length ||
             (after_key && is_last && axes && !MeansNoUnit(word.text) && !TgCellIsMissing(word.text))) {
      if (!axes && bare_units == 2) stated[Y_AXIS] = stated[Z_AXIS];
      if (!axes && has_key) axes = 1U << (bare_units++ ? Z_AXIS : NO_AXIS);
      for (int i = 0; axes; i++, axes >>= 1)
        if (axes & 1) stated[i] = word;
    }
  }
}

/* From the lines above the data, but for the headings. What comes before a number, as in "X range (mm): 2",
 * tells nothing of the columns. */
static void ReadStatements(const TgTable *table, TgPhrase stated[NO_AXIS + 1])
{
  const char *line = table->text;
  for (unsigned number = 1; number < table->rows.row[0].line; number++) {
    const char *const end = strchr(line, '\n'), *start = end;
    while (start > line && !strchr("0123456789", start[-1])) start--;
    if (number != table->names.line && number != table->units.line) ReadStatement(start, stated);
    line = end + 1;
  }
}

/* What they give for a column. A list's two coordinates share one unit, so it is in doubt if y has another,
 * or if z is one of them. */
static TgPhrase StatedFor(const TgPhrase *stated, const char *name, bool is_height, bool is_list)
{
  const TgPhrase lateral = stated[*stated[X_AXIS].text ? X_AXIS : NO_AXIS], y = stated[Y_AXIS];
  if (!is_list && *y.text && AxisOf(name) == Y_AXIS) return y;
  if (is_height) return stated[*stated[Z_AXIS].text ? Z_AXIS : *y.text && !is_list ? Y_AXIS : NO_AXIS];
  const bool in_doubt =
      (*y.text && strcmp(y.text, lateral.text) != 0) || (*lateral.text && AxisOf(name) == Z_AXIS);
  return is_list && in_doubt ? (TgPhrase){"?"} : lateral;
}

TgStatus TgReadColumnUnits(const TgTable *table, bool given, int count, TgProfileColumn *const *columns,
                           bool *differ)
{
  TgPhrase stated[NO_AXIS + 1] = {0}, units[3] = {0};
  ReadStatements(table, stated);
  *differ = false;
  for (int i = 0; i < count; i++) {
    const int column = columns[i]->index;
    const TgStatus status = ReadUnit(table, column, given, &units[i]);
    if (status) return status;
    if (!*units[i].text) units[i] = StatedFor(stated, TgTableName(table, column), i + 1 == count, count == 3);
    columns[i]->metres = TgLengthUnit(units[i].text);
    *differ |= strcmp(units[i].text, units[0].text) != 0 || *units[i].text == '?';
  }
  return TgCheckUnitDatabase();
}

TgStatus TgProfileSetUnits(const char *units, TgProfileColumn *x, TgProfileColumn *z)
{
  TgPhrase words[2];
  const int count = TgSplitPair(units, words);
  x->metres = TgLengthUnit(words[0].text);
  z->metres = TgLengthUnit(words[count - 1].text);
  if (x->metres > 0 && z->metres > 0) return TG_OK;
  return TgFail(TG_BAD_INPUT, "-units: \"%.60s\" is not one or two of %s", units, TG_LENGTH_SYMBOLS);
}

/* ---- Columns ---- */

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
  for (size_t row = 0; row < table->rows.count; row++) {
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
  return (Traits){.numeric = numbers > words && 4 * numbers > table->rows.count,
                  .counts = unit_steps + 1 == numbers && !rises != !falls,
                  .monotone = !rises != !falls,
                  .first = first,
                  .low = low,
                  .range = numbers ? high - low : 0};
}

static TgStatus Doubt(const TgTable *table, const char *doubt, const char *cure)
{
  const size_t header = table->names.line;
  return TgFail(TG_BAD_INPUT, "%s, line %zu: %s; %s", table->path, header ? header : table->rows.row[0].line,
                doubt, cure);
}

static TgStatus Unclear(const TgTable *table)
{
  if (table->columns == 1)
    return Doubt(table, "the only column holds no heights", "a profile needs x and the gap");
  const bool split_numbers =
      !table->names.line && table->dialect.delimiter == ',' && !strchr(TgTableCell(table, 0, 1), '.');
  return Doubt(table, "cannot tell which columns are x and the gap",
               split_numbers ? "give their numbers, as in -columns 1,2; numbers with decimal commas need "
                               "semicolons between them"
                             : "name them x and h in a header, or give their numbers, as in -columns 1,2");
}

static int OnlyMatch(const TgTable *table, const Traits *traits, const char *const *names, Match matches)
{
  int found = NO_COLUMN;
  for (int column = 0; column < table->columns; column++)
    if (traits[column].is_candidate && IsNamed(table, column, names, matches))
      found = found == NO_COLUMN ? column : SEVERAL;
  return found;
}

/* The one candidate with one of these names, or else with one as its first word. A first word does not decide
 * between "gap error" and "mean gap". */
static int Named(const TgTable *table, const Traits *traits, const char *const *names)
{
  const int exact = OnlyMatch(table, traits, names, TgCellIsName);
  if (exact != NO_COLUMN) return exact;
  const int leading = OnlyMatch(table, traits, names, TgCellStartsWithWord);
  return leading >= 0 && OnlyMatch(table, traits, names, TgCellHasWord) == SEVERAL ? SEVERAL : leading;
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
  const TgPhrase cure =
      TgPhraseOf("if it does, take the heights alone by -columns %d, and give their length with "
                 "-period; if not, choose two, as in -columns %d,%d",
                 z + 1, x + 1, z + 1);
  return Doubt(table, "x, y and the height all vary, so the section may run at an angle to x", cure.text);
}

/* A column that never varies is no candidate, unless the wall is flat. It is flat if all that varies counts
 * the rows or, in one column that has no name of a height, runs one way. */
static TgStatus SetConstantsAside(const TgTable *table, Traits *traits)
{
  int running = 0, counting = 0, wavy = 0, heights = 0, levels = 0;
  bool may_be_level[TG_TABLE_MAX_COLUMNS] = {0}, constant_gap = false;
  for (int column = 0; column < table->columns; column++) {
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
  for (int column = 0; column < table->columns; column++)
    if (traits[column].range == 0 && traits[column].numeric && !(flat && may_be_level[column]))
      traits[column].is_candidate = false;
  return constant_gap && !flat && !heights ? Unclear(table) : TG_OK;
}

/* Fills in those of x and z that no name gave. Columns that count the rows yield to any other. */
static TgStatus TakeTheRest(const TgTable *table, const Traits *traits, int *x, int *z)
{
  const int wanted = (*x < 0) + (*z < 0);
  int left[TG_TABLE_MAX_COLUMNS] = {0}, count = 0, surplus = -wanted;
  for (int column = 0; column < table->columns; column++) surplus += traits[column].is_candidate;
  for (int column = 0; column < table->columns; column++)
    if (traits[column].is_candidate && !(traits[column].counts && surplus-- > 0)) left[count++] = column;
  const bool heights_alone = *x < 0 && count == wanted - 1;
  if (wanted && count != wanted && !heights_alone) return Unclear(table);
  const bool swapped = count == 2 && !traits[left[0]].monotone && traits[left[1]].monotone;
  if (*z < 0) *z = left[swapped ? 0 : count - 1];
  if (*x < 0 && !heights_alone) *x = left[swapped];
  return TG_OK;
}

/* Beside a wall's z, the gap may be another column: one such as "mean aperture" or, where z would itself be
 * taken as the gap, any that is positive and could be a length. */
static bool MayBeGap(const TgTable *table, int column, Traits traits, bool seeks_gap)
{
  const TgPhrase unit = UnitOf(table, column);
  const bool may_be_length = !*unit.text || TgLengthUnit(unit.text) > 0;
  return IsNamed(table, column, gap_names + 1, TgCellHasWord) ||
         (seeks_gap && traits.low > 0 && !traits.counts && may_be_length);
}

static TgStatus Detect(const TgTable *table, bool seeks_gap, int *x, int *z)
{
  Traits traits[TG_TABLE_MAX_COLUMNS] = {0};
  for (int column = 0; column < table->columns; column++) {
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
  for (int column = 0; column < table->columns && *z >= 0 && !has_gap; column++)
    if (traits[column].is_candidate && MayBeGap(table, column, traits[column], seeks_gap && *x >= 0))
      *z = SEVERAL;
  return *x == SEVERAL || *z == SEVERAL ? Unclear(table) : TakeTheRest(table, traits, x, z);
}

/* One column alone holds the heights. */
static TgStatus Chosen(const TgTable *table, const char *columns, int *x, int *z)
{
  TgPhrase words[2];
  const int count = TgSplitPair(columns, words);
  TgStatus status = TG_OK;
  for (int i = 0; !status && i < count; i++) {
    int *column = i + 1 == count ? z : x;
    const bool numbered = TgCellNumber(words[i].text, NULL, NULL);
    status = numbered ? TgParseInteger(words[i].text, 1, table->columns, column)
                      : TgTableRequire(table, words[i].text, column);
    if (!status && numbered) --*column;
  }
  if (!status && *x == *z) status = TgFail(TG_BAD_INPUT, "x and the gap must be different columns");
  return TgBlame(status, "-columns");
}

uint64_t TgFindRemarks(const TgTable *table)
{
  TgPattern remarks = 0;
  for (int column = 0; column < table->columns; column++) {
    if (IsNamed(table, column, tg_profile_names, TgCellStartsWithWord)) continue;
    if (column == TgProfileValidityColumn(table) || isfinite(Survey(table, column).low)) return 0;
    remarks |= (TgPattern)1 << column;
  }
  return table->columns - __builtin_popcountll(remarks) == 3 ? remarks : 0;
}

int TgFindNamedHeight(const TgTable *table)
{
  static const char *const heights[] = {GAP_NAMES, "height", "depth", NULL};
  for (int column = 0; column < table->columns; column++)
    if (IsNamed(table, column, heights, TgCellHasWord)) return column;
  return TgCellStartsWithWord(TgTableName(table, 0), "z") ? 0 : NO_COLUMN;
}

static TgCounting CountingOf(const TgTable *table, int x)
{
  static const char *const indices[] = {"index", "idx", "i",     "n",  "no",     "nr", "#",       "number",
                                        "point", "row", "pixel", "px", "sample", "id", "unnamed", NULL};
  if (x < 0) return TG_X_COUNTS;
  if (IsNamed(table, x, x_names, TgCellStartsWithWord)) return TG_X_IS_LENGTH;
  const Traits traits = Survey(table, x);
  if (!traits.counts) return TG_X_IS_LENGTH;
  if ((table->names.line && !*TgTableName(table, x)) || IsNamed(table, x, indices, TgCellStartsWithWord))
    return TG_X_COUNTS;
  return traits.first == 0 || traits.first == 1 ? TG_X_MAY_COUNT : TG_X_IS_LENGTH;
}

TgProfileValues TgMeaningOfColumn(const TgTable *table, int z)
{
  static const char *const walls[] = {"z", "height", "y", "top", "upper", NULL};
  if (IsNamed(table, z, gap_names, TgCellStartsWithWord)) return TG_VALUES_GAP;
  if (TgCellHasWord(TgTableName(table, z), "depth")) return TG_VALUES_DEPTH;
  return IsNamed(table, z, walls, TgCellStartsWithWord) ? TG_VALUES_Y : TG_VALUES_UNKNOWN;
}

TgStatus TgProfileFindColumns(const TgProfileSource *source, const TgTable *table, TgProfilePoints *points)
{
  TgProfileColumn *const x = &points->x_column, *const z = &points->z_column;
  x->index = z->index = NO_COLUMN;
  TgStatus status = source->columns ? Chosen(table, source->columns, &x->index, &z->index)
                                    : Detect(table, source->seeks_gap, &x->index, &z->index);
  if (!status)
    status = TgReadColumnUnits(table, source->units, 2, (TgProfileColumn *[]){x, z}, &points->units_differ);
  if (status) return status;
  points->named = TgMeaningOfColumn(table, z->index);
  points->counting = CountingOf(table, x->index);
  if (points->counting == TG_X_MAY_COUNT && x->metres > 0) points->counting = TG_X_IS_LENGTH;
  return TG_OK;
}
