/* A batch file that is a table, as spreadsheets save them. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "app/cli/settings.h"
#include "app/cli/terminal.h"
#include "text/encoding.h"
#include "text/number.h"
#include "text/table/cell.h"
#include "text/table/table.h"
#include "text/units.h"
#include "text/words.h"

enum { MAX_NAMES = 128, UNIT_SIZE = 64 };

/* The other names that a heading such as "Depth (um)" or "Depth_um" may give a parameter. */
typedef struct {
  TgPhrase cut, small;
  const char *unit; /* the symbol of what was cut off, or "" */
} Spellings;

typedef struct {
  TgTable *table;
  const TgOptions *command_line;
  const char *names[MAX_NAMES + 1];
  const TgOption *options[TG_TABLE_MAX_COLUMNS]; /* NULL for a column that is no option */
  char units[TG_TABLE_MAX_COLUMNS][UNIT_SIZE];   /* what the header appends to each number */
  Spellings spellings[TG_TABLE_MAX_COLUMNS];
} Columns;

typedef enum { TEXT, NUMBER, LIST, ASSIGNMENTS, VERTICES } Kind;

/* A NUMBER may also be a word, such as "auto". */
static Kind KindOf(const TgOption *option)
{
  if (option->form == TG_FORM_LIST) return LIST;
  if (option->form == TG_FORM_ASSIGNMENTS) return ASSIGNMENTS;
  if (option->form == TG_FORM_VERTICES) return VERTICES;
  return option->form == TG_FORM_TEXT || option->form == TG_FORM_FILE ? TEXT : NUMBER;
}

static bool IsListOfDecimals(const TgOption *option)
{
  return TgIsListed(option->name, "eps,pixel");
}

static bool HoldsFormulas(const TgOption *option)
{
  return option && (option->form == TG_FORM_FORMULA || option->form == TG_FORM_VERTICES);
}

static bool IsWall(const TgOption *option)
{
  return HoldsFormulas(option) || (option && option->part == TG_OF_WALLS && option->form == TG_FORM_FILE);
}

static const TgOption *OptionOf(const char *word)
{
  return TgFindOption(TG_FOR_ENTRY, TgEntryOptionName(word));
}

/* ---- Columns that set parameters ---- */

static Spellings SpellingsOf(const char *heading)
{
  Spellings names = {TgPhraseOf("%s", heading), .unit = ""};
  for (char *c = names.cut.text; *c && !*names.unit; c++) {
    names.unit = TgLengthSymbol(strchr(" _([/", *c) ? TgLengthUnit(c + strspn(c, " _/")) : 0);
    if (*names.unit) *c = '\0';
  }
  names.small = names.cut;
  for (char *c = names.small.text; *c; c++) *c = (char)tolower((unsigned char)*c);
  return names;
}

static bool Mentions(const Columns *columns, int column, const char *formula)
{
  const Spellings *const names = &columns->spellings[column];
  return TgFormulaMentions(formula, TgTableName(columns->table, column)) ||
         TgFormulaMentions(formula, names->cut.text) || TgFormulaMentions(formula, names->small.text);
}

/* Whether the row's walls hold the column's name: its own, or those that it leaves to the command line. */
static bool IsParameter(const Columns *columns, size_t row, int column)
{
  unsigned own_walls = 0;
  if (!*TgTableName(columns->table, column) || IsWall(columns->options[column])) return false;
  for (int i = 0; i < columns->table->columns; i++) {
    const TgOption *const option = columns->options[i];
    if (!option || !IsWall(option)) continue;
    const char *const cell = TgTableCell(columns->table, row, i);
    if (*cell) own_walls |= option->rivals;
    if (HoldsFormulas(option) && Mentions(columns, column, cell)) return true;
  }
  for (const TgOption *option = tg_options; option->name; option++)
    if (HoldsFormulas(option) && !(option->rivals & own_walls) &&
        TgOptionGiven(columns->command_line, option->name) &&
        Mentions(columns, column, TgOptionText(columns->command_line, option->name)))
      return true;
  return false;
}

/* Whether some row has that answer. */
static bool IsEver(const Columns *columns, int column, bool parameter)
{
  for (size_t row = 0; row < columns->table->rows.count; row++)
    if (*TgTableCell(columns->table, row, column) && IsParameter(columns, row, column) == parameter)
      return true;
  return false;
}

TgStatus TgSetParametersOfLabels(TgOptions *entry, const char *own)
{
  const char *column;
  json_t *label;
  json_object_foreach(entry->labels, column, label)
  {
    const Spellings names = TgIsParameter(entry, column) ? (Spellings){TgPhraseOf("%s", column), .unit = ""}
                                                         : SpellingsOf(column);
    const bool as_written =
        TgIsParameter(entry, names.cut.text) || json_object_get(entry->labels, names.small.text);
    const char *const name = as_written ? names.cut.text : names.small.text;
    const char *const text = json_string_value(label);
    double value;
    if (!TgIsParameter(entry, name) || TgIsReservedName(name) || TgFormulaMentions(own, name) || !*text ||
        (*names.unit && json_object_get(entry->labels, name)))
      continue;
    const char *const own_unit = TgCellQuantity(text, NULL, &value);
    if (!own_unit || (*own_unit && TgLengthUnit(own_unit) == 0))
      return TgFail(TG_BAD_INPUT, "\"%.60s\" is not a number, and the formula takes %s from that column",
                    text, name);
    const TgPhrase setting =
        TgPhraseOf("%s=%s%s", name, TgFormatNumber(value).text, *own_unit ? own_unit : names.unit);
    const TgStatus status = TgOptionsSet(entry, "set", setting.text, NULL);
    if (status) return status;
  }
  return TG_OK;
}

/* ---- The header ---- */

/* What the row of units holds, or else what follows the option's name, without brackets. */
static void ReadUnit(const TgTable *table, int column, const char *name, char unit[UNIT_SIZE])
{
  const char *below = TgTableUnit(table, column);
  char text[4 * UNIT_SIZE];
  (void)snprintf(text, sizeof text, "%s",
                 below[strspn(below, "([-])")] ? below : TgTableName(table, column) + strlen(name));
  TgSpellInAscii(text);
  for (char *per; (per = strstr(text, "_per_"));) {
    const char *const rest = per + strlen("_per_");
    *per = '/';
    memmove(per + 1, rest, strlen(rest) + 1);
  }
  const char *start = text + strspn(text, " _/.([-");
  if (!strncmp(start, "in ", 3)) start += 3;
  (void)snprintf(unit, UNIT_SIZE, "%.*s", (int)strcspn(start, ")]"), start);
}

/* The header's unit is appended to the column's numbers, unless it changes nothing. Beside pure numbers, a
 * word in brackets is a remark. */
static TgStatus AssignColumn(Columns *columns, int column, const TgOption *option, const char *name)
{
  static const char *const none[] = {"", "1", "dimensionless", "nondimensional", "scaled"};
  for (int i = 0; i < columns->table->columns; i++)
    if (columns->options[i] == option) return TgFail(TG_BAD_INPUT, "two columns give %s", option->name);
  columns->options[column] = option;
  char *unit = columns->units[column];
  ReadUnit(columns->table, column, name, unit);
  const char *si = option->si;
  if (!si && KindOf(option) != TEXT && (TgLengthUnit(unit) > 0 || !strcmp(unit, "%")))
    return TgFail(
        TG_BAD_INPUT,
        "the column %s is in %.40s, but holds pure numbers; scale it, and give lengths as period and height",
        option->name, unit);
  if (!strcmp(option->name, "angle") && TgUnitSize(unit, "degree") > 0 && TgUnitSize(unit, "degree") != 1)
    return TgFail(TG_BAD_INPUT, "the column angle is in %.40s; give it in degrees", unit);
  /* The unit of speed is 1 m/s with or without a viscosity. */
  bool changes_nothing = !si || (!strcmp(si, "m/s") && TgUnitSize(unit, si) == 1);
  for (size_t i = 0; i < sizeof none / sizeof *none; i++) changes_nothing |= !strcmp(unit, none[i]);
  if (changes_nothing) *unit = '\0';
  return TgRequireUtf8(unit);
}

/* Beside the usual forms of a name, one such as "dp_kPa" or "v0 mm/s". */
static TgStatus FindColumn(const TgTable *table, const char *name, int *column)
{
  if (TgTableFind(table, name) >= 0) return TgTableRequire(table, name, column);
  for (*column = table->columns - 1; *column >= 0; --*column) {
    if (!OptionOf(name)->si || !TgCellStartsWithWord(TgTableName(table, *column), name)) continue;
    char unit[UNIT_SIZE];
    ReadUnit(table, *column, name, unit);
    if (!strcmp(unit, "at")) continue; /* ambient_at is not ambient in technical atmospheres */
    const TgOption *const option = OptionOf(name);
    if (TgUnitSize(unit, option->si) > 0 || (option->si_too && TgUnitSize(unit, option->si_too) > 0)) break;
  }
  return TG_OK;
}

/* A name near that of an option is a slip, unless a formula holds it or the option has its own column. */
static TgStatus CheckOwnColumn(const Columns *columns, int column)
{
  const TgTable *table = columns->table;
  TgSpelling spelling = {.word = TgTableName(table, column)};
  if (TgRequireUtf8(spelling.word)) return TG_BAD_INPUT;
  if (!*spelling.word || IsEver(columns, column, true)) return TG_OK;
  for (const char *const *name = columns->names; *name; name++)
    if (TgTableFind(table, *name) < 0) TgSpellingConsider(&spelling, *name);
  if (spelling.best)
    return TgFail(TG_BAD_INPUT,
                  "no option is called \"%.60s\"; did you mean %s? If the column is your own, rename it",
                  spelling.word, spelling.best);
  TgCaution("%s: the column \"%.60s\" is not an option; the results carry it along", table->path,
            spelling.word);
  return TG_OK;
}

/* The walls come first, since a name that they hold, such as width, is their parameter. */
static TgStatus ReadHeader(Columns *columns)
{
  const TgTable *table = columns->table;
  TgStatus status = TG_OK;
  for (int i = 0; i < table->columns; i++) columns->spellings[i] = SpellingsOf(TgTableName(table, i));
  for (int of_walls = 1; of_walls >= 0; of_walls--)
    for (const char *const *name = columns->names; *name && !status; name++) {
      const TgOption *const option = OptionOf(*name);
      int column;
      if (IsWall(option) != of_walls) continue;
      status = FindColumn(table, *name, &column);
      if (status) return status;
      if (column >= 0 && (of_walls || IsEver(columns, column, false) || !IsEver(columns, column, true)))
        status = AssignColumn(columns, column, option, *name);
    }
  for (int i = 0; i < table->columns && !status; i++)
    if (!columns->options[i]) status = CheckOwnColumn(columns, i);
  return TgBlameLine(status, table->path, table->names.line);
}

/* The comma of "0,2" parts two orders, or two columns of a profile. */
static TgStatus CheckMarks(const Columns *columns)
{
  const TgTable *table = columns->table;
  bool numbers[TG_TABLE_MAX_COLUMNS] = {0};
  for (int i = 0; i < table->columns; i++) {
    const TgOption *option = columns->options[i];
    numbers[i] = option ? KindOf(option) == NUMBER || IsListOfDecimals(option) : IsEver(columns, i, true);
  }
  TgStatus status = TG_OK;
  for (int i = 0; !status && i < table->columns; i++)
    if (numbers[i]) status = TgTableCheckMarks(table, i, numbers);
  return status;
}

/* A name such as "#1 wide" makes its row a comment. */
static void WarnOfComments(const Columns *columns)
{
  const size_t count = columns->table->commented, line = columns->table->first_commented;
  const TgOption *first = columns->options[0];
  if (count && (!first || !strcmp(first->name, "name")))
    TgCaution("%s: %zu row%s, from line %zu on, start%s with # and so %s taken as comments; to run such a "
              "case, put its first cell in quotes",
              columns->table->path, count, TgPlural((int)count), line, count == 1 ? "s" : "",
              count == 1 ? "was" : "were");
}

/* ---- The cells ---- */

/* Writes the words of a list, of assignments or of vertices as the command line has them. Blanks, brackets,
 * quotes and punctuation only part the words, but a range keeps its colons. */
static void WriteWords(const char *cell, Kind kind, bool decimal_commas, const char *unit, FILE *value)
{
  static const char parting[] = " \t\n,;:=()[]{}'\"";
  static const char *const between[][2] = {
      [LIST] = {",", ","}, [ASSIGNMENTS] = {",", "="}, [VERTICES] = {" ", ","}};
  for (int count = 0;; count++) {
    const size_t gap = strspn(cell, parting);
    const bool in_range = kind == LIST && memchr(cell, ':', gap);
    cell += gap;
    if (!*cell) return;
    if (count) (void)fputs(in_range ? ":" : between[kind][count % 2], value);
    size_t length = strcspn(cell, parting);
    if (decimal_commas && cell[length] == ',' && strspn(cell + length + 1, "0123456789"))
      length += 1 + strcspn(cell + length + 1, parting);
    char word[512];
    double number;
    (void)snprintf(word, sizeof word, "%.*s", (int)length, cell);
    if (length < sizeof word && TgCellNumber(word, NULL, &number) && isfinite(number))
      (void)fprintf(value, "%s%s", TgFormatNumber(number).text, unit);
    else (void)fwrite(cell, 1, length, value);
    cell += length;
  }
}

/* Whether brackets belong to an expression, as in 2*(1+d) or sqrt(d), and so part no vertices. */
static bool HasExpressions(const char *cell)
{
  for (const char *c = cell; *c && c[1]; c++)
    if ((c[1] == '(' && (TgIsLetter(*c) || strchr("+-*/^", *c))) || (*c == ')' && strchr("+-*/^", c[1])))
      return true;
  return false;
}

/* Writes a cell as the command line would have it. In a list of eps or of pixels, a comma is a decimal mark
 * after 0, which none of those is, and in a table that commas do not part. */
static void WriteValue(const Columns *columns, int column, const char *cell, FILE *value)
{
  const TgOption *option = columns->options[column];
  const Kind kind = KindOf(option);
  const bool has_decimal_commas =
      IsListOfDecimals(option) && (columns->table->dialect.delimiter != ',' || !strncmp(cell, "0,", 2));
  double number = 0;
  const char *const unit = TgCellQuantity(cell, NULL, &number);
  const bool is_one_length = kind == LIST && option->si && unit && TgLengthUnit(unit) > 0 &&
                             (has_decimal_commas || !strchr(cell, ','));
  if ((kind == NUMBER || is_one_length) && unit && isfinite(number) && (!*unit || option->si)) {
    char ascii[UNIT_SIZE];
    (void)snprintf(ascii, sizeof ascii, "%s", *unit ? unit : columns->units[column]);
    TgSpellInAscii(ascii);
    (void)fprintf(value, "%s%s", TgFormatNumber(number).text, ascii);
  } else if (kind == NUMBER || kind == TEXT || (kind == VERTICES && HasExpressions(cell)))
    (void)fputs(cell, value);
  else
    WriteWords(cell, kind, (has_decimal_commas || kind == ASSIGNMENTS) && !strchr(cell, '.'),
               columns->units[column], value);
}

static TgStatus ReadCell(const Columns *columns, size_t row, int column, TgOptions *entry)
{
  const char *name = TgTableName(columns->table, column), *cell = TgTableCell(columns->table, row, column);
  /* A spreadsheet marks a cell that looks like a formula. */
  cell += cell[0] == '\'' && cell[1] && strchr("=+-@", cell[1]);
  const TgOption *option = columns->options[column];
  if (option && IsParameter(columns, row, column)) option = NULL;
  if (!option && *name) return TgRequireUtf8(cell) ? TG_BAD_INPUT : TgOptionsAddLabel(entry, name, cell);
  if (!option || !*cell) return TG_OK;
  char *value = NULL;
  size_t size;
  FILE *stream = open_memstream(&value, &size);
  if (!stream) return TgOutOfMemory();
  WriteValue(columns, column, cell, stream);
  TgStatus status = fclose(stream) ? TgOutOfMemory() : TgRequireUtf8(value);
  if (!status) status = TgOptionsSet(entry, option->name, value, columns->table->path);
  free(value);
  return status;
}

static TgStatus ReadRow(const Columns *columns, size_t row, TgBatch *batch)
{
  TgOptions *entry = NULL;
  TgStatus status = TgBatchExtend(batch, columns->table->rows.row[row].line, &entry);
  for (int i = 0; i < columns->table->columns && !status; i++) status = ReadCell(columns, row, i, entry);
  return TgTableBlame(status, columns->table, row);
}

TgStatus TgReadBatchTable(const char *path, const TgOptions *command_line, TgBatch *batch)
{
  Columns columns = {.command_line = command_line, .names = {"case", "order"}};
  int count = 2;
  for (const TgOption *option = tg_options; option->name && count < MAX_NAMES; option++)
    if (option->uses & TG_FOR_ENTRY) columns.names[count++] = option->name;
  TgStatus status = TgReadRecords((TgTableSource){.path = path,
                                                  .encoding = TgOptionText(command_line, "encoding"),
                                                  .names = columns.names},
                                  &columns.table);
  if (status) return status;
  status = ReadHeader(&columns);
  if (!status) status = CheckMarks(&columns);
  if (!status) WarnOfComments(&columns);
  for (size_t row = 0; row < columns.table->rows.count && !status; row++)
    status = ReadRow(&columns, row, batch);
  TgTableDestroy(columns.table);
  return status;
}
