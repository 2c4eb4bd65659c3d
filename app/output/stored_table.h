/* Reads back the tables that thingap wrote. A missing or damaged one is TG_BAD_INPUT. */
#ifndef TG_APP_OUTPUT_STORED_TABLE_H
#define TG_APP_OUTPUT_STORED_TABLE_H

#include "text/table.h"

bool TgIsStored(const char *folder, const char *name);

/* column is any one that the table must have. */
TgStatus TgStoredTableRead(const char *folder, const char *name, const char *column, TgTable **table);

/* One number. "inf" is infinity, and an empty cell is NaN. */
TgStatus TgStoredNumber(const TgTable *table, size_t row, const char *column, double *value);

/* A column of finite numbers. The caller frees *values, which is NULL after a failure. */
TgStatus TgStoredColumn(const TgTable *table, const char *column, double **values);

/* The same for a column that older folders lack: it is then all zero. */
TgStatus TgStoredColumnOrZeros(const TgTable *table, const char *column, double **values);

#endif
