/* Writes a CSV file cell by cell, as atomically as text/file.h. A row ends when it has all its cells. */
#ifndef TG_TEXT_CSV_H
#define TG_TEXT_CSV_H

#include "thingap.h"

typedef struct TgCsv TgCsv;

/* header is line 1, such as "x,s,u". Every TgCsv must be passed to TgCsvFinish. */
TgStatus TgCsvCreate(const char *folder, const char *name, const char *header, TgCsv **csv);

/* Round-trips; infinity is "inf". A NaN makes TgCsvFinish fail. */
void TgCsvNumber(TgCsv *csv, double value);
void TgCsvNumbers(TgCsv *csv, size_t count, const double *values);
/* As TgCsvNumber, but a NaN stands for no value, and leaves the cell empty. */
void TgCsvNumberOrEmpty(TgCsv *csv, double value);
void TgCsvInteger(TgCsv *csv, int64_t value);
/* Quoted where needed. Text that a spreadsheet would run as a formula gets an apostrophe before it. */
void TgCsvText(TgCsv *csv, const char *text);

/* As TgFileFinish. */
TgStatus TgCsvFinish(TgCsv *csv, TgStatus status);

#endif
