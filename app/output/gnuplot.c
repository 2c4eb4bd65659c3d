#include "app/output/gnuplot.h"

#include "base/status.h"
#include "text/json.h"
#include "text/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

TgStatus TgPlotCreate(TgPage page, TgPlot **plot)
{
  *plot = calloc(1, sizeof **plot);
  if (!*plot) return TgOutOfMemory();
  (*plot)->stream = open_memstream(&(*plot)->script, &(*plot)->size);
  if (!(*plot)->stream) {
    free(*plot);
    *plot = NULL;
    return TgOutOfMemory();
  }
  (*plot)->page = page;
  TgPlotPrint(*plot, "width = %d.0\nheight = %d.0\n", page.width, page.height);
  TgPlotPrint(
      *plot,
      "set border lw 0.8\nset tics scale 0.7, 0.35\nset style line 100 lc rgb '#e4e4e4' lw 0.6\n"
      "set grid back ls 100\nset key Left reverse samplen 2.5 spacing (GPVAL_TERM eq 'svg' ? 1 : 1.15)\n");
  return TG_OK;
}

void TgPlotDestroy(TgPlot *plot)
{
  if (!plot) return;
  (void)fclose(plot->stream);
  free(plot->script);
  free(plot);
}

void TgPlotPrint(TgPlot *plot, const char *format, ...)
{
  /* Inside a multiplot, gnuplot 6 cuts lines at 2047 bytes. So each further curve continues on a new line. */
  if (format[0] == ',') (void)fputs("\\\n", plot->stream);
  va_list arguments;
  va_start(arguments, format);
  (void)TgPrintPlain(plot->stream, format, arguments);
  va_end(arguments);
}

void TgPlotRow(TgPlot *plot, int count, const double *values)
{
  for (int i = 0; i < count; i++) {
    if (isfinite(values[i])) TgPlotPrint(plot, "%.8g ", values[i]);
    else TgPlotPrint(plot, "NaN ");
  }
  TgPlotPrint(plot, "\n");
}

static char *AppendOctal(char *end, const char *bytes, size_t size)
{
  for (size_t i = 0; i < size; i++) end += sprintf(end, "\\%03o", (unsigned char)bytes[i]);
  return end;
}

/* Every byte is written as an octal escape, so gnuplot finds no quote, backtick or macro. */
TgQuoted TgPlotQuote(const char *text)
{
  TgQuoted quoted = {"\""};
  char *end = quoted.text + 1;
  json_t *utf8 = TgJsonText(text);
  const char *rest = utf8 ? json_string_value(utf8) : "";
  for (int count = 0; *rest && count < TG_QUOTE_CHARACTERS; count++) {
    size_t size = 1;
    while ((rest[size] & 0xc0) == 0x80) size++;
    if ((unsigned char)*rest < ' ' || !strncmp(rest, "\xef\xbf\xbe", 3) || !strncmp(rest, "\xef\xbf\xbf", 3))
      end = AppendOctal(end, " ", 1); /* XML cannot hold these */
    else end = AppendOctal(end, rest, size);
    /* The SVG terminal would copy "&#x" as the start of an entity: break it with a zero-width space. */
    if (rest[0] == '&' && rest[1] == '#') end = AppendOctal(end, "\u200b", 3);
    rest += size;
  }
  (void)sprintf(end, "%s\" noenhanced", *rest ? "…" : "");
  json_decref(utf8);
  return quoted;
}
