#include "app/batch/stored_case.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "text/number.h"

#define CHECKSUM_FORMAT "\nchecksum %016" PRIx64 "\n"
enum { CHECKSUM_SIZE = 27 };

/* Walks over an outcome's numbers, one to a line, and either writes them or reads them. */
typedef struct {
  TgStoredCase *written; /* NULL when reading */
  const char *next, *end;
  bool broken;
} Cursor;

uint64_t TgDigest(const void *bytes, size_t size)
{
  uint64_t digest = 0xcbf29ce484222325;
  for (size_t i = 0; i < size; i++) digest = (digest ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3;
  return digest;
}

static void Append(TgStoredCase *stored, const char *text)
{
  const size_t length = strlen(text);
  memcpy(stored->text + stored->size, text, length + 1);
  stored->size += length;
}

static bool ReadLine(Cursor *cursor, double *value)
{
  TgNumberText line = {{0}};
  const char *end = memchr(cursor->next, '\n', (size_t)(cursor->end - cursor->next));
  if (!end || end - cursor->next >= (ptrdiff_t)sizeof line.text) return false;
  memcpy(line.text, cursor->next, (size_t)(end - cursor->next));
  cursor->next = end + 1;
  const bool negative = line.text[0] == '-';
  if (!strcmp(line.text + negative, "nan")) *value = NAN;
  else if (!strcmp(line.text + negative, "inf")) *value = negative ? -INFINITY : INFINITY;
  else return !TgParseNumber(line.text, value);
  return true;
}

static void Number(Cursor *cursor, double *value)
{
  if (cursor->written) {
    Append(cursor->written, TgFormatNumber(*value).text);
    Append(cursor->written, "\n");
  } else if (!ReadLine(cursor, value)) cursor->broken = true;
}

static int64_t Whole(Cursor *cursor, int64_t value, int64_t low, int64_t high)
{
  double number = (double)value;
  Number(cursor, &number);
  if (number >= (double)low && number <= (double)high && number == floor(number)) return (int64_t)number;
  cursor->broken = true;
  return low;
}

static void WalkSummary(Cursor *cursor, TgSummary *s)
{
  double *const numbers[] = {&s->Q,           &s->omega_norm, &s->p_norm, &s->shear_bottom,
                             &s->flux_spread, &s->fe_error,   &s->seconds};
  for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) Number(cursor, numbers[i]);
  int *const counts[] = {&s->series_order, &s->across, &s->along, &s->iterations};
  for (size_t i = 0; i < sizeof counts / sizeof *counts; i++)
    *counts[i] = (int)Whole(cursor, *counts[i], -1, INT32_MAX);
  s->method = (TgMethod)Whole(cursor, s->method, TG_METHOD_AUTO, TG_METHOD_SERIES);
  s->unknowns = Whole(cursor, s->unknowns, 0, INT64_C(1) << 53);
}

static void WalkRow(Cursor *cursor, TgErrors *e, TgBounds *b)
{
  e->order = (int)Whole(cursor, e->order, 0, TG_MAX_ORDER);
  double *const numbers[] = {&e->u,        &e->omega, &e->p,           &e->Q,
                             &e->fe_error, &b->bound, &b->bound_sharp, &b->bound_p};
  for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) Number(cursor, numbers[i]);
  b->within_theorem = Whole(cursor, b->within_theorem, 0, 1);
}

static void WalkOutcome(Cursor *cursor, TgOutcome *outcome)
{
  outcome->state = (TgCaseState)Whole(cursor, outcome->state, TG_CASE_DONE, TG_CASE_INACCURATE);
  WalkSummary(cursor, &outcome->summary);
  double *const probe[] = {&outcome->probe.u, &outcome->probe.v, &outcome->probe.omega, &outcome->probe.p};
  for (size_t i = 0; i < sizeof probe / sizeof *probe; i++) Number(cursor, probe[i]);
  outcome->row_count = (int)Whole(cursor, outcome->row_count, 1, TG_MAX_ORDER / 2 + 1);
  for (int i = 0; i < outcome->row_count; i++)
    WalkRow(cursor, &outcome->rows[i].errors, &outcome->rows[i].bounds);
}

void TgStoredCaseEncode(const char *key, const TgOutcome *outcome, TgStoredCase *stored)
{
  TgOutcome copy = *outcome;
  stored->size = 0;
  Append(stored, key);
  WalkOutcome(&(Cursor){.written = stored}, &copy);
  Append(stored, outcome->message);
  char checksum[CHECKSUM_SIZE + 1];
  snprintf(checksum, sizeof checksum, CHECKSUM_FORMAT, TgDigest(stored->text, stored->size));
  Append(stored, checksum);
}

bool TgStoredCaseDecode(const char *key, const char *bytes, size_t size, TgOutcome *outcome)
{
  *outcome = (TgOutcome){0};
  const size_t key_size = strlen(key);
  if (size < key_size + CHECKSUM_SIZE || memcmp(bytes, key, key_size) != 0) return false;
  Cursor cursor = {.next = bytes + key_size, .end = bytes + size - CHECKSUM_SIZE};
  char checksum[CHECKSUM_SIZE + 1];
  snprintf(checksum, sizeof checksum, CHECKSUM_FORMAT, TgDigest(bytes, size - CHECKSUM_SIZE));
  if (memcmp(cursor.end, checksum, CHECKSUM_SIZE) != 0) return false;
  TgOutcome read = {0};
  WalkOutcome(&cursor, &read);
  if (cursor.broken || cursor.end - cursor.next >= TG_MESSAGE_SIZE) return false;
  memcpy(read.message, cursor.next, (size_t)(cursor.end - cursor.next));
  *outcome = read;
  return true;
}
