#include "app/cli/batch_cell.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "app/output/phrase.h"
#include "text/number.h"
#include "text/table_cell.h"

static const char digits[] = "0123456789";

const char *TgBatchCellText(const TgTable *table, size_t row, int column)
{
  const char *cell = TgTableCell(table, row, column);
  return cell + (cell[0] == '\'' && cell[1] && strchr("=+-@", cell[1]));
}

static bool IsOneOf(const char *word, const char *const *words)
{
  while (*words && strcmp(word, *words) != 0) words++;
  return *words;
}

/* Without brackets, blanks and signs of a product. */
static TgPhrase BareUnit(const char *text)
{
  TgPhrase unit = TgPhraseOf("%s", text);
  char *out = unit.text;
  for (const char *in = unit.text; *in; in++)
    if (!strchr("()[] *.^-\xC2\xB7", *in) || (*in == '\xC2' && in[1] != '\xB7')) *out++ = *in;
  *out = '\0';
  return unit;
}

/* From the row of units, or else from brackets after the name. */
static TgPhrase UnitOf(const TgTable *table, int column)
{
  const char *name = TgTableName(table, column);
  const TgPhrase below = BareUnit(TgTableUnit(table, column));
  return *below.text ? below : BareUnit(name + strcspn(name, "(["));
}

/* What follows the cell's last digit. */
static const char *AfterDigits(const char *cell)
{
  const char *end = cell + strlen(cell);
  while (end > cell && !strchr(digits, end[-1])) end--;
  return end;
}

/* Whether the option's value may end in the unit. */
static bool TakesUnit(const TgOption *option, const char *unit)
{
  static const char *const lengths[] = {"period", "height", "clearance", "cutoff", NULL};
  return IsOneOf(option->name, lengths) ? TgCellLengthUnit(unit) > 0
                                        : !strcmp(option->name, "tolerance") && !strcmp(unit, "%");
}

TgStatus TgBatchCheckUnit(const TgTable *table, int column, const TgOption *option)
{
  static const char *const expected[][4] = {
      {"v0", "m/s"}, {"v1", "m/s"}, {"dp", "Pa"}, {"viscosity", "Pas"}, {"flux", "m2/s", "m\u00B2/s"}};
  static const char *const none[] = {"", "1", "dimensionless", "nondimensional", "scaled", NULL};
  const TgPhrase unit = UnitOf(table, column);
  if (IsOneOf(unit.text, none) || TakesUnit(option, unit.text)) return TG_OK;
  for (size_t i = 0; i < sizeof expected / sizeof *expected; i++)
    if (!strcmp(expected[i][0], option->name) && !IsOneOf(unit.text, expected[i] + 1))
      return TgFail(TG_BAD_INPUT, "the column %s is in %.40s, and with -viscosity must be in %s; convert it",
                    option->name, unit.text, strcmp(option->name, "viscosity") ? expected[i][1] : "Pa s");
  /* Any other word in brackets is a remark. */
  if (TgCellLengthUnit(unit.text) == 0 && strcmp(unit.text, "%") != 0) return TG_OK;
  return TgFail(
      TG_BAD_INPUT,
      "the column %s is in %.40s, but holds pure numbers; scale it, and give lengths as period and height",
      option->name, unit.text);
}

/* Of a number, with or without a unit after it; zero for any other cell. */
static TgNumberForm FormOf(const char *cell)
{
  TgNumberForm form;
  const TgPhrase number = TgPhraseOf("%.*s", (int)(AfterDigits(cell) - cell), cell);
  return TgCellNumber(number.text, &form, NULL) ? form : (TgNumberForm){0};
}

bool TgBatchHasDecimalComma(const TgTable *table, int column)
{
  for (size_t row = 0; row < TgTableRows(table); row++) {
    const TgNumberForm form = FormOf(TgTableCell(table, row, column));
    if (form.mark == ',' && !form.grouped) return true;
  }
  return false;
}

TgStatus TgBatchCheckMarks(const TgTable *table, int column, bool decimal_commas)
{
  bool has_grouped_comma = false;
  for (size_t row = 0; row < TgTableRows(table); row++) {
    const char *cell = TgTableCell(table, row, column);
    const TgNumberForm form = FormOf(cell);
    if (!form.grouped) continue;
    has_grouped_comma |= form.mark == ',';
    if (form.mark == '.' ? decimal_commas : *AfterDigits(cell) && !decimal_commas)
      return TgTableBlame(TgFail(TG_BAD_INPUT,
                                 "\"%.40s\" in column \"%.60s\" may have a mark between thousands; save the "
                                 "numbers without one, and with decimal points",
                                 cell, TgTableName(table, column)),
                          table, row);
  }
  return has_grouped_comma ? TgTableCheckMarks(table, column) : TG_OK;
}

/* Removes what Python, R and MATLAB write around a list or a mapping, and the blanks at its ends. */
static void Unwrap(char *text)
{
  const char *in = text + (strncmp(text, "c(", 2) ? 0 : 1);
  char *out = text;
  for (; *in; in++) {
    const bool is_blank = strchr("[](){}'\" \t\n", *in);
    if (!is_blank || (out > text && out[-1] != ' ')) *out++ = is_blank ? ' ' : *in;
  }
  while (out > text && strchr(" ,", out[-1])) out--;
  *out = '\0';
}

/* In a list of eps, a comma after a whole number is a decimal mark: where that number is 0, which no eps is,
 * and where a spreadsheet that writes decimal commas saved the table. */
static void ReadDecimalCommas(char *list, bool comma_separated)
{
  if (strchr(list, '.')) return;
  for (char *item = list; *item; item += strspn(item, ",;: ")) {
    const size_t whole = strspn(item, digits);
    const bool zero = whole == 1 && *item == '0';
    if (whole && item[whole] == ',' && strspn(item + whole + 1, digits) && (zero || !comma_separated))
      item[whole] = '.';
    item += strcspn(item, ",;: ");
  }
}

/* Commas part the items of a list, and in a table so may spaces and semicolons. Fortran's D marks exponents.
 */
static void NormalizeList(char *list)
{
  char *out = list;
  for (const char *c = list; *c;) {
    const size_t gap = strspn(c, ",;: ");
    if (gap) *out++ = memchr(c, ':', gap) ? ':' : ',';
    else *out++ = *c == 'D' || *c == 'd' ? 'e' : *c;
    c += gap ? gap : 1;
  }
  *out = '\0';
}

/* As in "{'d': 0.5}" or "d=0,5; w=2". A name never starts with a digit, so a comma before one is a decimal
 * mark. */
static void NormalizeAssignments(char *list)
{
  const bool by_colons = !strchr(list, '=');
  for (char *c = list; *c; c++) {
    const char *next = c + 1 + strspn(c + 1, " ");
    if (*c == ':' && by_colons) *c = '=';
    else if (*c == ',' && c > list && strchr(digits, c[-1]) && strspn(c + 1, digits)) *c = '.';
    else if (*c == ';' || (*c == ' ' && strchr(digits, c[-1]) && TgIsLetter(*next))) *c = ',';
  }
}

/* As in "[(0, 1), (1, 2)]" or "0,1; 1,2": every second comma parts two vertices. */
static void NormalizeVertices(char *list, bool bracketed)
{
  int commas = 0;
  for (char *c = list; *c; c++)
    if (*c == ';' || (bracketed && *c == ',' && commas++ % 2)) *c = ' ';
}

static TgStatus SetText(const TgTable *table, const char *cell, const TgOption *option, TgOptions *entry)
{
  char *text = strdup(cell);
  if (!text) return TgOutOfMemory();
  Unwrap(text);
  if (!strcmp(option->name, "eps")) ReadDecimalCommas(text, TgTableIsCommaSeparated(table));
  if (option->placeholder && !strcmp(option->placeholder, "LIST")) NormalizeList(text);
  else if (!strcmp(option->name, "set")) NormalizeAssignments(text);
  else NormalizeVertices(text, strstr(cell, "),") || strstr(cell, "],"));
  const TgStatus status = TgOptionsSet(entry, option->name, text, NULL);
  free(text);
  return status;
}

/* A number may have its unit after it, as in "0,2 mm" or "2,5%", or in the header. A length then keeps the
 * brackets. */
static TgStatus SetNumberOrWord(const TgTable *table, size_t row, int column, const TgOption *option,
                                TgOptions *entry)
{
  const char *cell = TgBatchCellText(table, row, column), *end = AfterDigits(cell);
  const char *own_unit = end + strspn(end, " ");
  if (!TakesUnit(option, own_unit)) end += strlen(end);
  double number;
  const TgPhrase unit = *end ? TgPhraseOf("%s", own_unit) : UnitOf(table, column);
  if (end - cell >= (long)sizeof unit.text ||
      !TgCellNumber(TgPhraseOf("%.*s", (int)(end - cell), cell).text, NULL, &number) || isinf(number))
    return TgOptionsSet(entry, option->name, cell, TgTablePath(table));
  const bool bracketed = !*end && TgCellLengthUnit(unit.text) > 0;
  const TgPhrase suffix = TgPhraseOf(bracketed ? " (%s)" : "%s", unit.text);
  const TgPhrase value =
      TgPhraseOf("%s%s", TgFormatNumber(number).text, TakesUnit(option, unit.text) ? suffix.text : "");
  return TgOptionsSet(entry, option->name, value.text, NULL);
}

TgStatus TgBatchSetCell(const TgTable *table, size_t row, int column, const TgOption *option,
                        TgOptions *entry)
{
  const char *cell = TgBatchCellText(table, row, column),
             *kind = option->placeholder ? option->placeholder : "";
  if (!*cell) return TG_OK;
  if (!strcmp(kind, "LIST") || !strcmp(option->name, "set") || strstr(option->name, "polygon"))
    return SetText(table, cell, option, entry);
  const bool is_text = IsOneOf(kind, (const char *[]){"NAME", "FILE", NULL}) || strchr(kind, ',');
  return is_text ? TgOptionsSet(entry, option->name, cell, TgTablePath(table))
                 : SetNumberOrWord(table, row, column, option, entry);
}
