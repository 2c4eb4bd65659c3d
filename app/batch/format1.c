#include "app/batch/format1.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "text/number.h"

typedef struct {
  const char *next, *end;
  bool broken;
} Cursor;

static TgNumberText Word(Cursor *cursor)
{
  TgNumberText word = {{0}};
  size_t length = 0;
  while (cursor->next < cursor->end && *cursor->next != ' ' && *cursor->next != '\n' &&
         length + 1 < sizeof word.text)
    word.text[length++] = *cursor->next++;
  if (cursor->next < cursor->end) cursor->next++;
  else cursor->broken = true;
  return word;
}

static Cursor *After(Cursor *cursor, const char *word)
{
  if (strcmp(Word(cursor).text, word) != 0) cursor->broken = true;
  return cursor;
}

static uint64_t Hexadecimal(Cursor *cursor)
{
  return strtoull(Word(cursor).text, NULL, 16);
}

static double Number(Cursor *cursor)
{
  const TgNumberText word = Word(cursor);
  const bool negative = word.text[0] == '-';
  double value = NAN;
  if (!strcmp(word.text + negative, "inf")) return negative ? -INFINITY : INFINITY;
  if (strcmp(word.text + negative, "nan") != 0 && TgParseNumber(word.text, &value)) cursor->broken = true;
  return value;
}

static int64_t Whole(Cursor *cursor, int64_t low, int64_t high)
{
  const double number = Number(cursor);
  if (number >= (double)low && number <= (double)high && number == floor(number)) return (int64_t)number;
  cursor->broken = true;
  return low;
}

static void ReadKey(Cursor *cursor, TgStoredCase *stored)
{
  static const char *const title[] = {"thingap", "stored", "case,", "format", "1"};
  for (size_t i = 0; i < sizeof title / sizeof *title; i++) After(cursor, title[i]);
  Word(After(cursor, "version"));
  Word(After(cursor, "solver"));
  TgCaseKey key = {.gap = Hexadecimal(After(cursor, "gap"))};
  key.drive.speeds.bottom = Number(After(cursor, "v0"));
  key.drive.speeds.top = Number(After(cursor, "v1"));
  key.eps = stored->eps = Number(After(cursor, "eps"));
  Word(After(cursor, "orders"));
  key.method = (TgMethod)Whole(After(cursor, "method"), TG_METHOD_AUTO, TG_METHOD_DEFECT);
  stored->digits = (int)Whole(After(cursor, "digits"), 0, INT32_MAX);
  key.across = (int)Whole(After(cursor, "across"), 0, INT32_MAX);
  key.along = (int)Whole(After(cursor, "along"), 0, INT32_MAX);
  key.mesh = Hexadecimal(After(cursor, "mesh"));
  stored->has_probe = Whole(After(cursor, "probe"), 0, 1);
  stored->probe_x = Number(cursor);
  stored->probe_s = Number(cursor);
  stored->key = TgCaseKeyText(&key);
}

static void ReadSummary(Cursor *cursor, TgFlowSummary *s)
{
  double *const numbers[] = {&s->Q,           &s->omega_norm, &s->p_norm, &s->shear_bottom,
                             &s->flux_spread, &s->fe_error,   &s->seconds};
  for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) *numbers[i] = Number(cursor);
  s->series_order = (int)Whole(cursor, -1, INT32_MAX);
  int *const counts[] = {&s->across, &s->along, &s->iterations};
  for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) *counts[i] = (int)Whole(cursor, 0, INT32_MAX);
  s->method = (TgMethod)Whole(cursor, TG_METHOD_AUTO, TG_METHOD_SERIES);
  s->unknowns = Whole(cursor, 0, INT64_C(1) << 53);
}

static void ReadRow(Cursor *cursor, TgOrderErrors *e, TgBounds *b)
{
  e->order = (int)Whole(cursor, 0, TG_MAX_ORDER);
  double *const numbers[] = {&e->u,        &e->omega, &e->p,           &e->Q,
                             &e->fe_error, &b->bound, &b->bound_sharp, &b->bound_p};
  for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) *numbers[i] = Number(cursor);
  b->within_theorem = Whole(cursor, 0, 1);
}

bool TgFormat1Decode(const char *bytes, size_t size, TgStoredCase *stored)
{
  *stored = (TgStoredCase){.outcome.build = TG_RELEASE_1};
  if (!TgChecksumHolds(bytes, &size)) return false;
  Cursor cursor = {bytes, bytes + size, false};
  TgOutcome *outcome = &stored->outcome;
  ReadKey(&cursor, stored);
  outcome->state = (TgCaseState)Whole(&cursor, TG_CASE_DONE, TG_CASE_INACCURATE);
  ReadSummary(&cursor, &outcome->summary);
  double *const probe[] = {&outcome->probe.u, &outcome->probe.v, &outcome->probe.omega, &outcome->probe.p};
  for (size_t i = 0; i < sizeof probe / sizeof *probe; i++) *probe[i] = Number(&cursor);
  outcome->row_count = (int)Whole(&cursor, 1, TG_MAX_ORDER / 2 + 1);
  for (int i = 0; i < outcome->row_count; i++)
    ReadRow(&cursor, &outcome->rows[i].errors, &outcome->rows[i].bounds);
  if (cursor.broken || cursor.end - cursor.next >= TG_MESSAGE_SIZE) return false;
  memcpy(outcome->message, cursor.next, (size_t)(cursor.end - cursor.next));
  return true;
}
