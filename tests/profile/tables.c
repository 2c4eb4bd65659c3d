#include "profile/tables.h"

#include <stdio.h>
#include <unistd.h>

double Scatter(int i)
{
  uint64_t bits = ((uint64_t)i + 1) * 0x9E3779B97F4A7C15U;
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
  return (double)(bits >> 11) / 0x1p53 - 0.5;
}

static const char *Store(const char *text, char *path)
{
  if (!text) return NULL;
  FILE *file = fdopen(mkstemp(path), "w");
  assert_true(file && fputs(text, file) >= 0 && !fclose(file));
  return path;
}

TgStatus FitTexts(const char *top, const char *bottom, TgMeasuredInput input, TgMeasured **measured)
{
  char top_path[] = "top-XXXXXX", bottom_path[] = "bottom-XXXXXX";
  input.top.path = Store(top, top_path);
  input.bottom.path = Store(bottom, bottom_path);
  const TgStatus status = TgMeasuredCreate(&input, measured);
  unlink(top_path);
  unlink(bottom_path);
  return status;
}

char *Sampled(const char *header, const char *format, double (*wall)(double), double first, double step,
              int count)
{
  char *text = NULL;
  size_t size = 0;
  FILE *stream = open_memstream(&text, &size);
  (void)fputs(header, stream);
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
  for (int i = 0; i < count; i++) (void)fprintf(stream, format, first + i * step, wall(first + i * step));
  (void)fclose(stream);
  return text;
}
