#include "geometry/profile/units.h"

#include "geometry/profile/column_names.h"
#include "text/table_cell.h"

#include <stdio.h>
#include <string.h>

typedef struct {
  char text[TG_WORD_SIZE];
} Word;

/* The next run of letters, if there is one before the line's end. A capital after a small letter starts a
 * word, as in "gapUm". */
static bool NextWord(const char **text, Word *word)
{
  const char *start = *text, *end;
  while (*start && *start != '\n' && !TgIsLetter(*start)) start++;
  for (end = start; TgIsLetter(*end); end++)
    if (end > start && *end >= 'A' && *end <= 'Z' && end[-1] >= 'a' && end[-1] <= 'z') break;
  (void)snprintf(word->text, sizeof word->text, "%.*s", (int)(end - start), start);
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

static bool IsPrefix(const char *word)
{
  Word joined;
  (void)snprintf(joined.text, sizeof joined.text, "%.20s%s", word, strlen(word) > 2 ? "metre" : "m");
  return TgCellLengthUnit(joined.text) > 0 || TgCellIsName(word, "mu");
}

/* What stands in the last brackets, if that is a unit or no other word is. Otherwise a later word, as in
 * "x/mm", "x.mm." or "x in mm, raw". "in" is taken as inches only in brackets. */
static Word UnitInName(const char *name)
{
  Word bracketed = {""}, unit = {""}, word;
  for (const char *open = name; (open = strpbrk(open, "([{<")); open++) {
    (void)snprintf(word.text, sizeof word.text, "%.*s", (int)strcspn(open + 1, ")]}>"), open + 1);
    if (TgCellLengthUnit(bracketed.text) == 0 && !MeansNoUnit(word.text)) bracketed = word;
  }
  if (TgCellLengthUnit(bracketed.text) > 0) return bracketed;
  const bool is_glued = *name && strchr("xyzhXYZH", *name) && strlen(name) == 3 && name[2] == 'm'; /* "Xmm" */
  if (is_glued && TgCellLengthUnit(name + 1) > 0) (void)snprintf(unit.text, sizeof unit.text, "%s", name + 1);
  const char *rest = name, *end = name + strcspn(name, "([{<");
  for (Word previous = {""}; NextWord(&rest, &word) && rest <= end; previous = word) {
    const char *start = rest - strlen(word.text);
    const double metres = TgCellLengthUnit(word.text);
    if (!*previous.text || metres == 0 || !strcmp(word.text, "in")) continue;
    const char *ten = strstr(name, "10") ? strstr(name, "10") : strstr(name, "1e");
    /* A factor, or a prefix that was set apart or garbled, makes it another unit. */
    const bool altered =
        (ten && ten < start) || (metres == 1 && (!strchr(" _/,.-:", start[-1]) || IsPrefix(previous.text)));
    (void)snprintf(unit.text, sizeof unit.text, "%s%.40s", altered ? "?" : "", word.text);
  }
  return *unit.text ? unit : bracketed;
}

/* As in "0.25 mm 1.5 um". */
static Word UnitBeside(const TgTable *table, int column)
{
  const char *first = TgTableCell(table, 0, column + 1);
  Word unit = {""};
  (void)snprintf(unit.text, sizeof unit.text, "%.*s", (int)strcspn(first, ",;"), first);
  return TgCellLengthUnit(unit.text) > 0 ? unit : (Word){""};
}

static Word UnitOf(const TgTable *table, int column)
{
  Word unit;
  (void)snprintf(unit.text, sizeof unit.text, "%s", TgTableUnit(table, column));
  if (MeansNoUnit(unit.text)) unit = UnitInName(TgTableName(table, column));
  return *unit.text || column < 0 ? unit : UnitBeside(table, column);
}

enum { X_AXIS, Z_AXIS, Y_AXIS, NO_AXIS };

static bool IsKey(const char *word)
{
  return TgCellIsName(word, "unit") || TgCellIsName(word, "units");
}

static int AxisOf(const char *word)
{
  static const char *const words[][10] = {{TG_X_NAMES, "horizontal", "length", "width", "xy"},
                                          {TG_GAP_NAMES, TG_HEIGHT_NAMES, "vertical", "value"},
                                          {"y"}};
  const char initial[] = {*word, '\0'};
  if (IsKey(word + 1)) word = initial; /* as in "XUnit" */
  for (int axis = 0; axis < NO_AXIS; axis++)
    for (const char *const *name = words[axis]; *name; name++)
      if (TgCellIsName(word, *name)) return axis;
  return NO_AXIS;
}

/* As in "X unit: mm", "x in mm, z in um", "Units = mm" or "Units: mm, um". A word that is no length counts
 * too, if it ends a line after "unit". */
static void ReadStatement(const char *line, Word stated[NO_AXIS + 1])
{
  Word word, ahead;
  unsigned axes = 0; /* those that wait for their unit */
  bool has_key = false, after_key = false, after_axis = false, after_in = false, had_bare = false;
  while (NextWord(&line, &word)) {
    const char *rest = line;
    const bool is_last = !NextWord(&rest, &ahead), is_in = TgCellIsName(word.text, "in");
    const int axis = AxisOf(word.text);
    const bool is_length =
        TgCellLengthUnit(word.text) > 0 && (!is_in || is_last) && strcmp(word.text, "M") != 0;
    const bool is_other = after_key && is_last && axes && axis == NO_AXIS && !MeansNoUnit(word.text) &&
                          !TgCellIsMissing(word.text);
    if (is_other || (is_length && (has_key || after_axis || after_in))) {
      for (int i = 0; i < NO_AXIS; i++)
        if (axes >> i & 1) stated[i] = word;
      if (!axes && had_bare) stated[Z_AXIS] = word;
      else if (!axes && has_key) stated[NO_AXIS] = word;
      had_bare = !axes && has_key;
      axes = 0;
    }
    after_axis = axis != NO_AXIS;
    axes |= (unsigned)after_axis << axis;
    after_in = is_in;
    after_key = IsKey(word.text) || IsKey(word.text + 1);
    has_key = has_key || after_key;
  }
}

/* What comes before a number, as in "X range (mm): 2", tells nothing of the columns. */
static void ReadStatements(const char *notes, Word units[2])
{
  Word stated[NO_AXIS + 1] = {0};
  for (const char *line = notes; *line; line += strspn(line, "\n")) {
    const char *const end = line + strcspn(line, "\n"), *start = end;
    while (start > line && !strchr("0123456789", start[-1])) start--;
    ReadStatement(start, stated);
    line = end;
  }
  if (!*units[0].text) units[0] = stated[*stated[X_AXIS].text ? X_AXIS : NO_AXIS];
  if (!*units[1].text)
    units[1] = stated[*stated[Z_AXIS].text ? Z_AXIS : *stated[Y_AXIS].text ? Y_AXIS : NO_AXIS];
}

TgStatus TgProfileCheckUnitBeside(const TgTable *table, int column)
{
  const char *first = TgTableCell(table, 0, column + 1);
  for (size_t row = 1; column >= 0 && row < TgTableRows(table) && *UnitBeside(table, column).text; row++)
    if (strcmp(TgTableCell(table, row, column + 1), first) != 0)
      return TgTableBlame(
          TgFail(TG_BAD_INPUT, "the unit after column %d changes; give all its numbers one", column + 1),
          table, row);
  return TG_OK;
}

void TgProfileReadUnits(const TgTable *table, TgProfileColumn *x, TgProfileColumn *z)
{
  Word units[2] = {UnitOf(table, x->index), UnitOf(table, z->index)};
  ReadStatements(TgTableNotes(table), units);
  x->metres = TgCellLengthUnit(units[0].text);
  z->metres = TgCellLengthUnit(units[1].text);
  x->unit_differs = z->unit_differs = strcmp(units[0].text, units[1].text) != 0;
}

TgStatus TgProfileSetUnits(const char *units, TgProfileColumn *x, TgProfileColumn *z)
{
  char words[2][TG_WORD_SIZE];
  const int count = TgSplitPair(units, words);
  x->metres = TgCellLengthUnit(words[0]);
  z->metres = TgCellLengthUnit(words[count - 1]);
  if (x->metres > 0 && z->metres > 0) return TG_OK;
  return TgFail(TG_BAD_INPUT, "-units: \"%.60s\" is not one or two of %s", units, TG_LENGTH_SYMBOLS);
}
