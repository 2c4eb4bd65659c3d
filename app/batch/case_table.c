#include "app/batch/case_table.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "text/number.h"
#include "text/table.h"

static TgStatus GatherLabels(int count, const TgCase *cases, json_t *names)
{
  for (int i = 0; i < count; i++) {
    if (i && cases[i].labels == cases[i - 1].labels) continue;
    const char *name;
    json_t *text;
    json_object_foreach((json_t *)cases[i].labels, name, text)
    {
      if (json_object_size(names) < TG_TABLE_MOST_CARRIED && json_object_set_new(names, name, json_true()))
        return TgOutOfMemory();
    }
  }
  return TG_OK;
}

/* As the reader of tables sees it: in any letter case, and perhaps before a unit in brackets. */
static bool IsColumn(const char *name, const char *columns)
{
  for (size_t length; *columns; columns += length + (columns[length] == ',')) {
    length = strcspn(columns, ",");
    if (!strncasecmp(name, columns, length) && strchr(" ([", name[length])) return true;
  }
  return false;
}

/* A name stays text, and one cell. */
static void PrintLabel(FILE *header, const char *name, const char *columns)
{
  const bool is_taken = IsColumn(name, columns) || IsColumn(name, "case");
  (void)fprintf(header, ",%s", is_taken ? "given_" : strchr("=+-@ ", *name) ? "'" : "");
  for (const char *c = name; *c; c++)
    (void)fputc(strchr(",;\"", *c) || (unsigned char)*c < ' ' ? '_' : *c, header);
}

TgStatus TgCaseTableCreate(const char *folder, const char *name, const char *columns, bool named, int count,
                           const TgCase *cases, TgCaseTable *table)
{
  *table = (TgCaseTable){.named = named, .labels = json_object()};
  TgStatus status = GatherLabels(count, cases, table->labels);
  char *text = NULL;
  size_t size;
  FILE *header = status ? NULL : open_memstream(&text, &size);
  if (!header) return TgOutOfMemory();
  (void)fprintf(header, "%s%s", named ? "case," : "", columns);
  const char *label;
  json_t *unused;
  json_object_foreach(table->labels, label, unused) PrintLabel(header, label, columns);
  status = fclose(header) ? TgOutOfMemory() : TgCsvCreate(folder, name, text, &table->csv);
  free(text);
  return status;
}

TgStatus TgCaseTableFinish(TgCaseTable *table, TgStatus status)
{
  json_decref(table->labels);
  return TgCsvFinish(table->csv, status);
}

void TgCaseTableStartRow(TgCaseTable table, const TgCase *item)
{
  if (table.named) TgCsvText(table.csv, item->name ? item->name : "");
}

/* A number keeps its minus, which as text would get an apostrophe. */
static void WriteLabel(TgCsv *csv, const char *text)
{
  double number;
  if (text && *text == '-' && !TgParseNumber(text, &number)) TgCsvNumber(csv, number);
  else TgCsvText(csv, text ? text : "");
}

void TgCaseTableEndRow(TgCaseTable table, const TgCase *item)
{
  const char *label;
  json_t *unused;
  json_object_foreach(table.labels, label, unused)
      WriteLabel(table.csv, json_string_value(json_object_get(item->labels, label)));
}
