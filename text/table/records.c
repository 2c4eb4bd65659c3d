/* The layout of a table of records: the delimiter and the header are those that show the most known names. */
#include <stdio.h>
#include <string.h>

#include "text/table/table.h"

enum { HEADER_WITHIN_ROWS = 1000 };

typedef struct {
  char delimiter;
  size_t row;
  int score;
} Header;

/* Any plain row with a name beats a comment. Spaces must do better than the others, since titles have them.
 */
static int Score(const TgRow *row, char delimiter, const char *const *names)
{
  const int found = TgRowCountNames(row, names);
  if (!found || (row->comment && found < row->filled)) return 0;
  return row->comment ? 1 : 4 * found + 2 * (delimiter != ' ') + (row->filled > 1 || delimiter == ',');
}

static TgStatus FindHeader(const char *text, const char *const *names, Header *best)
{
  TgStatus status = TG_OK;
  for (const char *delimiter = TG_DELIMITERS; !status && *delimiter; delimiter++) {
    TgRows rows;
    status = TgRowsSplit(text, (TgDialect){.delimiter = *delimiter}, HEADER_WITHIN_ROWS, &rows);
    for (size_t i = 0; !status && i < rows.count; i++) {
      const int score = Score(&rows.row[i], *delimiter, names);
      if (score > best->score) *best = (Header){*delimiter, i, score};
    }
    TgRowsFree(&rows);
  }
  return status;
}

static TgStatus NoHeader(const TgTable *table, const char *const *names)
{
  char list[TG_MESSAGE_SIZE / 2] = "";
  for (size_t used = 0; *names; names++, used = strlen(list))
    (void)snprintf(list + used, sizeof list - used, "%s%s", used ? ", " : "", *names);
  return TgFail(TG_BAD_INPUT,
                "%s, line 1: no header here or below; name the columns in a row above them (%s)", table->path,
                list);
}

static TgStatus CheckNamesDiffer(const TgTable *table)
{
  for (int column = 0; column < table->columns; column++) {
    const char *name = TgTableName(table, column);
    if (*name && TgTableFind(table, name) != column)
      return TgFail(TG_BAD_INPUT, "%s, line %u: two columns are named \"%.60s\"", table->path,
                    table->names.line, name);
  }
  return TG_OK;
}

/* A spreadsheet's row of sums would pass for a record that takes the defaults. */
static TgStatus CheckNoTotals(const TgTable *table)
{
  const size_t rows = table->rows.count;
  if (rows < 2 || !TgCellIsName(TgTableCell(table, rows - 1, 0), "total")) return TG_OK;
  for (int column = 1; column < table->columns; column++)
    if (!*TgTableCell(table, rows - 1, column) && *TgTableCell(table, rows - 2, column))
      return TgTableBlame(
          TgFail(TG_BAD_INPUT, "this looks like a row of totals; delete it, or give it another name"), table,
          rows - 1);
  return TG_OK;
}

static void CountCommented(TgTable *table, size_t first)
{
  for (const TgRow *row = table->rows.row + first; row < table->rows.row + table->rows.count; row++) {
    if (!row->comment || row->count < table->columns || row->filled > table->columns) continue;
    bool has_digits = false;
    for (int column = 1; column < row->filled; column++)
      has_digits = has_digits || strpbrk(TgRowCell(row, column), "0123456789");
    if (has_digits && table->commented++ == 0) table->first_commented = row->line;
  }
}

static TgStatus LayOut(TgTableSource source, TgTable *table)
{
  Header header = {0};
  TgStatus status = FindHeader(table->text, source.names, &header);
  if (!status && !header.score) status = NoHeader(table, source.names);
  table->dialect = (TgDialect){.delimiter = header.delimiter};
  if (!status) status = TgRowsSplit(table->text, table->dialect, TG_TABLE_MAX_ROWS + 1, &table->rows);
  if (status) return status;

  table->names = table->rows.row[header.row];
  table->columns = table->names.filled;
  size_t first = header.row + 1;
  if (first < table->rows.count && TgRowIsUnits(&table->rows.row[first]))
    table->units = table->rows.row[first++];
  table->least = table->columns;
  CountCommented(table, first);
  status = TgTableKeepRows(table, first, table->rows.count);
  for (size_t row = 0; !status && row < table->rows.count; row++) status = TgTableCheckRow(table, row, 0);
  if (!status) status = CheckNoTotals(table);
  return status ? status : CheckNamesDiffer(table);
}

TgStatus TgReadRecords(TgTableSource source, TgTable **table)
{
  return TgTableRead(source, LayOut, table);
}
