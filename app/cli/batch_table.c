#include "app/cli/batch_table.h"

#include <string.h>

#include "app/cli/batch_cell.h"
#include "text/table_cell.h"
#include "validate/problem/assignments.h"
#include "validate/problem/spelling.h"

enum { MAX_NAMES = 64 };

typedef struct {
  TgTable *table;
  const TgOption *options[TG_TABLE_MAX_COLUMNS]; /* NULL for a column that is no option */
} Columns;

static bool IsInFormula(const Columns *columns, const char *name)
{
  const TgTable *table = columns->table;
  for (int column = 0; column < TgTableColumns(table); column++) {
    const TgOption *option = columns->options[column];
    if (!option || !option->placeholder || strcmp(option->placeholder, "FORMULA") != 0) continue;
    for (size_t row = 0; row < TgTableRows(table); row++)
      if (TgFormulaMentions(TgTableCell(table, row, column), name)) return true;
  }
  return false;
}

/* Files of release 1 may have columns of their own that are named nearly like a later option. */
static bool IsOfRelease1(const char *name)
{
  static const char *const names[] = {"name",   "a",       "gap",   "set",  "profile", "period", "clearance",
                                      "cutoff", "columns", "units", "v0",   "v1",      "eps",    "orders",
                                      "digits", "across",  "along", "mesh", "method"};
  for (size_t i = 0; i < sizeof names / sizeof *names; i++)
    if (!strcmp(TgEntryOptionName(name), names[i])) return true;
  return false;
}

/* A name near that of an option is a slip, unless a formula holds it or the option has its own column. */
static TgStatus CheckOwnColumn(const Columns *columns, int column, const char *const *names, const TgRun *run)
{
  const TgTable *table = columns->table;
  TgSpelling spelling = {.word = TgTableName(table, column)};
  if (!*spelling.word || IsInFormula(columns, spelling.word)) return TG_OK;
  for (; *names; names++)
    if (TgTableFind(table, *names) < 0) TgSpellingConsider(&spelling, *names);
  if (spelling.best && !IsOfRelease1(spelling.best)) {
    if (run)
      TgRunWarn(
          run,
          "%s: the column \"%.60s\" is not an option, so the results only carry it along; did you mean %s?",
          TgTablePath(table), spelling.word, spelling.best);
    return TG_OK;
  }
  if (spelling.best)
    return TgFail(TG_BAD_INPUT,
                  "no option is called \"%.60s\"; did you mean %s? If the column is your own, rename it",
                  spelling.word, spelling.best);
  if (run)
    TgRunWarn(run, "%s: the column \"%.60s\" is not an option; the results carry it along",
              TgTablePath(table), spelling.word);
  return TG_OK;
}

/* Release 1 passed over a unit, so a table that it could run gets only a warning. */
static TgStatus CheckUnit(const Columns *columns, int column, const TgRun *run)
{
  const TgStatus status = TgBatchCheckUnit(columns->table, column, columns->options[column]);
  if (!status || (run && TgOptionGiven(run->options, "viscosity"))) return status;
  for (int i = 0; i < TgTableColumns(columns->table); i++)
    if (columns->options[i] && !IsOfRelease1(columns->options[i]->name)) return status;
  if (run)
    TgRunWarn(run, "%s: the unit of the column %s is passed over, and its values are taken as pure numbers",
              TgTablePath(columns->table), columns->options[column]->name);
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
    status = columns->options[i] ? CheckUnit(columns, i, run) : CheckOwnColumn(columns, i, names, run);
    for (int j = 0; j < i && columns->options[i] && !status; j++)
      if (columns->options[j] == columns->options[i])
        status = TgFail(TG_BAD_INPUT, "two columns give %s", columns->options[i]->name);
  }
  if (status)
    TgSetLastError("%.400s, line %zu: %s", TgTablePath(table), TgTableHeaderLine(table), TgLastError());
  return status;
}

/* The comma of "0,2" parts two orders, or two columns of a profile. */
static bool HoldsNumbers(const Columns *columns, int column)
{
  const TgOption *option = columns->options[column];
  if (!option) return IsInFormula(columns, TgTableName(columns->table, column));
  return strcmp(option->name, "name") != 0 && strcmp(option->name, "orders") != 0 &&
         !strstr(option->name, "columns");
}

static TgStatus CheckNumbers(const Columns *columns)
{
  const TgTable *table = columns->table;
  bool decimal_commas = false;
  for (int i = 0; i < TgTableColumns(table) && !TgTableIsCommaSeparated(table); i++)
    decimal_commas |= HoldsNumbers(columns, i) && TgBatchHasDecimalComma(table, i);
  TgStatus status = TG_OK;
  for (int i = 0; !status && i < TgTableColumns(table); i++)
    if (HoldsNumbers(columns, i)) status = TgBatchCheckMarks(table, i, decimal_commas);
  return status;
}

/* A name such as "#1 wide" makes its row a comment. */
static void WarnOfComments(const Columns *columns, const TgRun *run)
{
  size_t line;
  const size_t count = TgTableCommentedRecords(columns->table, &line);
  const TgOption *first = columns->options[0];
  if (count && (!first || !strcmp(first->name, "name")))
    TgRunWarn(run,
              "%s: %zu row%s, from line %zu on, start%s with # and so %s taken as comments; to run such a "
              "case, put its first cell in quotes",
              TgTablePath(columns->table), count, count == 1 ? "" : "s", line, count == 1 ? "s" : "",
              count == 1 ? "was" : "were");
}

static TgStatus ReadCell(const Columns *columns, size_t row, int column, TgOptions *entry)
{
  const TgTable *table = columns->table;
  const char *name = TgTableName(table, column);
  if (columns->options[column]) return TgBatchSetCell(table, row, column, columns->options[column], entry);
  return *name ? TgOptionsAddLabel(entry, name, TgBatchCellText(table, row, column)) : TG_OK;
}

static TgStatus VisitRow(const Columns *columns, size_t row, TgEntryVisitor visit, void *context)
{
  TgOptions *entry;
  TgStatus status = TgOptionsCreate(&tg_entry_grammar, &entry);
  for (int i = 0; i < TgTableColumns(columns->table) && !status; i++)
    status = ReadCell(columns, row, i, entry);
  if (!status) status = visit(context, entry, NULL);
  TgOptionsDestroy(entry);
  return TgTableBlame(status, columns->table, row);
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
  if (!status) status = CheckNumbers(&columns);
  if (!status && run) WarnOfComments(&columns, run);
  for (size_t row = 0; row < TgTableRows(columns.table) && !status; row++)
    status = VisitRow(&columns, row, visit, context);
  TgTableDestroy(columns.table);
  return status;
}
