/* Any bytes are either refused with a message that names the file, or make a table and a positive wall. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz.h"
#include "geometry/profile/measured.h"
#include "text/table/table.h"

static void Require(bool promise)
{
  if (promise) return;
  (void)fprintf(stderr, "a promise is broken; the last error was: %s\n", TgLastError());
  abort();
}

static bool Succeeded(TgStatus status, const char *path)
{
  Require(!status || (status == TG_BAD_INPUT && !strncmp(TgLastError(), path, strlen(path))));
  return !status;
}

static void CheckTable(TgStatus status, TgTable *table, const char *path)
{
  if (!Succeeded(status, path)) return;
  size_t line = table->names.line;
  for (size_t row = 0; row < table->rows.count; row++) {
    Require(table->rows.row[row].line > line);
    line = table->rows.row[row].line;
    for (int column = 0; column < table->columns; column++) {
      double value;
      if (Succeeded(TgTableNumber(table, row, column, &value), path)) Require(isfinite(value));
    }
  }
  TgTableDestroy(table);
}

/* A curve may still be refused for its size, with no word of the file. */
static void CheckProfile(const char *path, size_t choice)
{
  const TgMeasuredInput input = {.top.path = path,
                                 .bottom.path = choice % 7 ? NULL : path,
                                 .settings = {.clearance = {choice % 2 ? 1 : 0},
                                              .period = {choice % 5 ? 0 : 1},
                                              .fit = (TgFitKind)(choice / 2 % 3)}};
  TgMeasured *measured;
  const TgStatus status = TgMeasuredCreate(&input, &measured);
  Require(!status || status == TG_BAD_INPUT);
  if (status) return;
  Require(measured->scaled.smallest > 0 && isfinite(measured->scaled.eps) &&
          isfinite(measured->top->rms_residual));
  Require(fabs(TgCurveMaximum(measured->scaled.channel.gap).value - 1) < 1e-9);
  TgMeasuredDestroy(measured);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  static const char *const names[] = {"x", "s", "gap", "eps", NULL};
  FILE *file = tmpfile();
  Require(file && fwrite(data, 1, size, file) == size && !fflush(file));
  char path[32];
  (void)snprintf(path, sizeof path, "/dev/fd/%d", fileno(file));
  TgTable *table;
  const TgTableSource source = {.path = path, .names = names};
  TgStatus status = TgReadRecords(source, &table);
  CheckTable(status, table, path);
  status = TgReadBlock(source, &table);
  CheckTable(status, table, path);
  CheckProfile(path, size);
  (void)fclose(file);
  return 0;
}
