/* The file in which a finished case is stored, in format 2: a JSON object, and a line with its checksum.
 *
 * Every number has a name. A reader passes over names that it does not know, and takes a missing number as
 * NaN, so a new result needs no new format. */
#ifndef TG_APP_BATCH_STORED_CASE_H
#define TG_APP_BATCH_STORED_CASE_H

#include "app/batch/case.h"
#include "app/batch/case_key.h"

enum { TG_MOST_STORED_BYTES = 1 << 20 };

typedef struct {
  TgKeyText key;
  double eps;
  int digits; /* as asked for; 0 for a fixed mesh, or for the default */
  bool has_probe;
  double probe_x, probe_s;
  TgOutcome outcome; /* with at least one row */
} TgStoredCase;

/* The caller frees the text, which is NULL if memory ran out. */
char *TgStoredCaseEncode(const TgStoredCase *stored);

/* False unless the bytes are a whole case. */
bool TgStoredCaseDecode(const char *bytes, size_t size, TgStoredCase *stored);

/* Whether the last line is the checksum of the others. Takes that line off *size. */
bool TgChecksumHolds(const char *bytes, size_t *size);

#endif
