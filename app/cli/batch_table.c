/* A batch table has a column for each option, and an entry in each row. An empty cell takes the default. */
#include "app/cli/batch_file.h"

#include <stdlib.h>
#include <string.h>

#include "text/number.h"
#include "text/table.h"
#include "validate/problem/spelling.h"

enum { MAX_NAMES = 64 };

typedef struct {
  TgTable *table;
  const TgOption *options[TG_TABLE_MAX_COLUMNS]; /* NULL for a column that is passed over */
} Columns;

static const char digits[] = "0123456789";

static TgStatus PassOver(const TgTable *table, int column, const char *const *names, const TgRun *run)
{
  TgSpelling spelling = {.word = TgTableName(table, column)};
  for (; *names; names++) TgSpellingConsider(&spelling, *names);
  if (spelling.best)
    return TgFail(TG_BAD_INPUT, "no option is called \"%.60s\"; did you mean %s?", spelling.word,
                  spelling.best);
  if (run && *spelling.word)
    TgRunWarn(run, "%s: the column \"%.60s\" is not an option, and is passed over", TgTablePath(table),
              spelling.word);
  return TG_OK;
}

static TgStatus AssignColumns(Columns *columns, const char *const *names, const TgRun *run)
{
  const TgTable *table = columns->table;
  TgStatus status = TG_OK;
  for (const char *const *name = names; *name; name++) {
    int column = TgTableFind(table, *name);
    if (column >= 0) status = TgTableRequire(table, *name, &column);
    if (status) return status;
    if (column >= 0) columns->options[column] = TgGrammarFind(&tg_entry_grammar, TgEntryOptionName(*name));
  }
  for (int i = 0; i < TgTableColumns(table) && !status; i++) {
    if (!columns->options[i]) status = PassOver(table, i, names, run);
    for (int j = 0; j < i && columns->options[i] && !status; j++)
      if (columns->options[j] == columns->options[i])
        status = TgFail(TG_BAD_INPUT, "two columns give %s", columns->options[i]->name);
  }
  if (status)
    TgSetLastError("%.400s, line %zu: %s", TgTablePath(table), TgTableHeaderLine(table), TgLastError());
  return status;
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

static TgStatus SetList(const TgTable *table, const char *cell, const char *name, TgOptions *entry)
{
  char *list = strdup(cell);
  if (!list) return TgOutOfMemory();
  if (!strcmp(name, "eps")) ReadDecimalCommas(list, TgTableIsCommaSeparated(table));
  NormalizeList(list);
  const TgStatus status = TgOptionsSet(entry, name, list, NULL);
  free(list);
  return status;
}

static bool IsOneOf(const char *word, const char *const *words)
{
  while (*words && strcmp(word, *words) != 0) words++;
  return *words;
}

static TgStatus SetCell(const TgTable *table, size_t row, int column, const TgOption *option,
                        TgOptions *entry)
{
  const char *cell = TgTableCell(table, row, column), *kind = option->placeholder ? option->placeholder : "";
  if (cell[0] == '\'' && cell[1] && strchr("=+-@", cell[1])) cell++; /* a spreadsheet's mark of text */
  if (!*cell) return TG_OK;
  if (!strcmp(kind, "LIST")) return SetList(table, cell, option->name, entry);
  double number;
  const bool is_number =
      !IsOneOf(kind, (const char *[]){"NAME", "FILE", NULL}) && !TgTableNumber(table, row, column, &number);
  return TgOptionsSet(entry, option->name, is_number ? TgFormatNumber(number).text : cell,
                      TgTablePath(table));
}

static TgStatus VisitRow(const Columns *columns, size_t row, TgEntryVisitor visit, void *context)
{
  TgOptions *entry;
  TgStatus status = TgOptionsCreate(&tg_entry_grammar, &entry);
  for (int i = 0; i < TgTableColumns(columns->table) && !status; i++)
    if (columns->options[i]) status = SetCell(columns->table, row, i, columns->options[i], entry);
  if (!status) status = visit(context, entry, NULL);
  TgOptionsDestroy(entry);
  return status ? TgTableBlame(status, columns->table, row) : TG_OK;
}

TgStatus TgVisitBatchTable(const char *path, const TgRun *run, TgEntryVisitor visit, void *context)
{
  const char *names[MAX_NAMES + 1] = {0};
  int count = 0;
  for (const TgOption *option; (option = TgGrammarOption(&tg_entry_grammar, count));)
    names[count++] = option->name;
  names[count++] = "case";
  names[count] = "order";
  Columns columns = {0};
  TgStatus status = TgTableReadRecords(path, names, &columns.table);
  if (status) return status;
  status = AssignColumns(&columns, names, run);
  for (size_t row = 0; row < TgTableRows(columns.table) && !status; row++)
    status = VisitRow(&columns, row, visit, context);
  TgTableDestroy(columns.table);
  return status;
}
