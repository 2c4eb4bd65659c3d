#include "text/csv.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/status.h"
#include "text/file.h"
#include "text/number.h"

struct TgCsv {
  TgFile *file;
  TgPath path;
  int64_t columns, cells, first_nan; /* first_nan counts cells from 1, and is 0 if there is none */
};

TgStatus TgCsvCreate(const char *folder, const char *name, const char *header, TgCsv **csv)
{
  *csv = NULL;
  TgFile *file;
  const TgStatus status = TgFileCreate(folder, name, &file);
  if (status) return status;
  *csv = malloc(sizeof **csv);
  if (!*csv) {
    TgFileFinish(file, TG_FAILED);
    return TgOutOfMemory();
  }
  **csv = (TgCsv){.file = file, .path = TgPathJoin(folder, name), .columns = 1};
  for (const char *c = header; *c; c++) (*csv)->columns += *c == ',';
  TgFilePrint(file, "%s\n", header);
  return TG_OK;
}

static void EndCell(TgCsv *csv)
{
  TgFileWrite(csv->file, ++csv->cells % csv->columns ? "," : "\n", 1);
}

void TgCsvNumberOrEmpty(TgCsv *csv, double value)
{
  if (!isnan(value)) TgFilePrint(csv->file, "%s", TgFormatNumber(value == 0 ? 0 : value).text);
  EndCell(csv);
}

void TgCsvNumber(TgCsv *csv, double value)
{
  TgCsvNumberOrEmpty(csv, value);
  if (isnan(value) && !csv->first_nan) csv->first_nan = csv->cells;
}

void TgCsvNumbers(TgCsv *csv, size_t count, const double *values)
{
  for (size_t i = 0; i < count; i++) TgCsvNumber(csv, values[i]);
}

void TgCsvInteger(TgCsv *csv, int64_t value)
{
  TgFilePrint(csv->file, "%" PRId64, value);
  EndCell(csv);
}

static bool LooksLikeFormula(const char *text)
{
  const char first = text[strspn(text, " \t\r\n")];
  return first != '\0' && strchr("=+-@", first);
}

void TgCsvText(TgCsv *csv, const char *text)
{
  const bool quoted = strpbrk(text, ",;\"\t\r\n") || text[0] == '#';
  if (quoted) TgFileWrite(csv->file, "\"", 1);
  if (LooksLikeFormula(text)) TgFileWrite(csv->file, "'", 1);
  for (const char *c = text; *c; c++) {
    if (*c == '"') TgFileWrite(csv->file, c, 1);
    TgFileWrite(csv->file, c, 1);
  }
  if (quoted) TgFileWrite(csv->file, "\"", 1);
  EndCell(csv);
}

TgStatus TgCsvFinish(TgCsv *csv, TgStatus status)
{
  if (!csv) return status;
  if (!status && csv->first_nan)
    status = TgFail(TG_FAILED, "%.400s: the result for row %" PRId64 ", column %" PRId64 " is not a number",
                    csv->path.text, (csv->first_nan - 1) / csv->columns + 1,
                    (csv->first_nan - 1) % csv->columns + 1);
  if (!status && csv->cells % csv->columns)
    status = TgFail(TG_FAILED, "%.400s: the last row is incomplete", csv->path.text);
  status = TgFileFinish(csv->file, status);
  free(csv);
  return status;
}
