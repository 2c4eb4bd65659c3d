/* For the callers that still read thingap's own tables by the reader of users' tables. */
#ifndef TG_TEXT_TABLE_H
#define TG_TEXT_TABLE_H

#include "text/table/table.h"

/* A table that we write carries this many of a user's columns, so that it can be read back. */
enum { TG_TABLE_MOST_CARRIED = 150 };

static inline TgStatus TgTableReadRecords(const char *path, const char *const *names, TgTable **table)
{
  return TgReadRecords((TgTableSource){.path = path, .names = names}, table);
}

static inline const char *TgTableNamedCell(const TgTable *table, size_t row, const char *name)
{
  return TgTableCell(table, row, TgTableFind(table, name));
}

#endif
