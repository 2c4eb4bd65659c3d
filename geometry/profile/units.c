#include "geometry/profile/units.h"

#include <stdio.h>
#include <string.h>

#include "text/encoding.h"
#include "text/table/cell.h"
#include "text/unit.h"

static TgWord WordOf(const char *text, size_t length)
{
  TgWord word;
  (void)snprintf(word.text, sizeof word.text, "%.*s", (int)length, text);
  return word;
}

/* The next run of letters, if there is one before the line's end. A capital after a small letter starts a
 * word, as in "gapUm". */
static bool NextWord(const char **text, TgWord *word)
{
  const char *start = *text, *end;
  while (*start && *start != '\n' && !TgIsLetter(*start)) start++;
  for (end = start; TgIsLetter(*end); end++)
    if (end > start && *end >= 'A' && *end <= 'Z' && end[-1] >= 'a' && end[-1] <= 'z') break;
  *word = WordOf(start, (size_t)(end - start));
  *text = end;
  return end > start;
}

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
static bool IsAltered(const char *name, const char *unit, TgWord previous, double metres)
{
  const char *ten = strstr(name, "10") ? strstr(name, "10") : strstr(name, "1e");
  TgWord joined;
  (void)snprintf(joined.text, sizeof joined.text, "%.20s%s", previous.text, previous.text[1] ? "metre" : "m");
  const bool after_prefix = TgLengthUnit(joined.text) > 0 || TgCellIsName(previous.text, "mu");
  return (ten && ten < unit) || (metres == 1 && (after_prefix || !strchr(" _/,.-:", unit[-1])));
}

/* A length in brackets; or else a later word, as in "x/mm" or "x in mm, raw"; or else whatever stands in
 * brackets. "in" is taken as inches only there. */
static TgWord UnitInName(const char *name)
{
  TgWord enclosed = {""}, unit = {""}, word;
  for (const char *open = name; (open = strpbrk(open, "([{<")); open++) {
    word = WordOf(open + 1, strcspn(open + 1, ")]}>"));
    if (TgLengthUnit(word.text) > 0) return word;
    if (!MeansNoUnit(word.text)) enclosed = word;
  }
  if (strlen(name) == 3 && strchr("xyzhXYZH", *name) && name[2] == 'm' && TgLengthUnit(name + 1) > 0)
    return WordOf(name + 1, 2); /* "Xmm" */
  const char *rest = name, *end = name + strcspn(name, "([{<");
  for (TgWord previous = {""}; NextWord(&rest, &word) && rest <= end; previous = word) {
    const double metres = *previous.text && strcmp(word.text, "in") != 0 ? TgLengthUnit(word.text) : 0;
    if (metres > 0) unit = IsAltered(name, rest - strlen(word.text), previous, metres) ? (TgWord){"?"} : word;
  }
  return *unit.text ? unit : enclosed;
}

static TgStatus ReadUnit(const TgTable *table, int column, bool given, TgWord *unit)
{
  if (column < 0) return TG_OK;
  const char *name = TgTableName(table, column), *below = TgTableUnit(table, column);
  *unit = MeansNoUnit(below) ? UnitInName(name) : WordOf(below, strlen(below));
  if (!given && TgLengthUnit(unit->text) == 0 && (TgRequireUtf8(name) || TgRequireUtf8(below)))
    return TgFail(TG_BAD_INPUT, "%s, line %zu: column %d may have a unit, but %s; or give -units",
                  TgTablePath(table), TgTableHeaderLine(table), column + 1, TgLastError());

  const char *next = TgTableCell(table, 0, column + 1); /* as in "0.25 mm 1.5 um" */
  const TgWord beside = WordOf(next, strcspn(next, ",;"));
  if (TgLengthUnit(beside.text) == 0) return TG_OK;
  if (!*unit->text) *unit = beside;
  for (size_t row = 1; row < TgTableRows(table); row++)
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
  static const char *const words[][16] = {{TG_X_NAMES, "horizontal", "length", "width", "xy"},
                                          {TG_GAP_NAMES, TG_HEIGHT_NAMES, "vertical", "value"},
                                          {"y"}};
  const char initial[] = {*word, '\0'};
  if (IsKey(word + 1)) word = initial; /* as in "XUnit" */
  for (int axis = 0; axis < NO_AXIS; axis++)
    for (const char *const *name = words[axis]; *name; name++)
      if (TgCellIsName(word, *name)) return axis;
  return NO_AXIS;
}

/* A length belongs to the axes named before it, as in "X unit: mm" or "x in mm, z in um". Where none is, it
 * needs the word "unit": "Units = mm", or "Units: mm, um" for x and z. A word that is no length counts too,
 * if it ends a line after an axis and "unit". */
static void ReadStatement(const char *line, TgWord stated[NO_AXIS + 1])
{
  TgWord word, ahead, previous = {"?"};
  unsigned axes = 0; /* those that wait for their unit */
  int bare_units = 0;
  for (bool has_key = false; NextWord(&line, &word); previous = word) {
    const char *rest = line;
    const bool is_last = !NextWord(&rest, &ahead),
               after_key = IsKey(previous.text) || IsKey(previous.text + 1);
    has_key |= after_key;
    const bool is_due = has_key || AxisOf(previous.text) != NO_AXIS || TgCellIsName(previous.text, "in");
    const bool is_length = is_due && TgLengthUnit(word.text) > 0 && strcmp(word.text, "M") != 0 &&
                           (is_last || !TgCellIsName(word.text, "in"));
    if (AxisOf(word.text) != NO_AXIS) axes |= 1U << AxisOf(word.text);
    else if (is_length ||
             (after_key && is_last && axes && !MeansNoUnit(word.text) && !TgCellIsMissing(word.text))) {
      if (!axes && has_key) axes = 1U << (bare_units++ ? Z_AXIS : NO_AXIS);
      for (int i = 0; axes; i++, axes >>= 1)
        if (axes & 1) stated[i] = word;
    }
  }
}

TgStatus TgProfileReadUnits(const TgTable *table, bool given, TgProfileColumn *x, TgProfileColumn *z)
{
  TgWord units[2] = {0}, stated[NO_AXIS + 1] = {0};
  TgStatus status = ReadUnit(table, x->index, given, &units[0]);
  if (!status) status = ReadUnit(table, z->index, given, &units[1]);
  /* What comes before a number, as in "X range (mm): 2", tells nothing of the columns. */
  for (const char *line = TgTableNotes(table); *line; line += strspn(line, "\n")) {
    const char *const end = line + strcspn(line, "\n"), *start = end;
    while (start > line && !strchr("0123456789", start[-1])) start--;
    ReadStatement(start, stated);
    line = end;
  }
  if (!*units[0].text) units[0] = stated[*stated[X_AXIS].text ? X_AXIS : NO_AXIS];
  if (!*units[1].text)
    units[1] = stated[*stated[Z_AXIS].text ? Z_AXIS : *stated[Y_AXIS].text ? Y_AXIS : NO_AXIS];
  x->metres = TgLengthUnit(units[0].text);
  z->metres = TgLengthUnit(units[1].text);
  x->unit_differs = z->unit_differs = strcmp(units[0].text, units[1].text) != 0 || *units[0].text == '?';
  return status ? status : TgCheckUnitDatabase();
}

TgStatus TgProfileSetUnits(const char *units, TgProfileColumn *x, TgProfileColumn *z)
{
  TgWord words[2];
  const int count = TgSplitPair(units, words);
  x->metres = TgLengthUnit(words[0].text);
  z->metres = TgLengthUnit(words[count - 1].text);
  if (x->metres > 0 && z->metres > 0) return TG_OK;
  return TgFail(TG_BAD_INPUT, "-units: \"%.60s\" is not one or two of %s", units, TG_LENGTH_SYMBOLS);
}
