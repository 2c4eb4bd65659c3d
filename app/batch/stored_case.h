/* The text in which a finished case is stored: its key, its numbers, its message, and a checksum. */
#ifndef TG_APP_BATCH_STORED_CASE_H
#define TG_APP_BATCH_STORED_CASE_H

#include "app/batch/case.h"

enum { TG_KEY_SIZE = 1024, TG_STORED_CASE_SIZE = 16384 };

typedef struct {
  char text[TG_STORED_CASE_SIZE];
  size_t size;
} TgStoredCase;

/* FNV-1a. It guards against accidents, not against forgery. */
uint64_t TgDigest(const void *bytes, size_t size);

/* key is shorter than TG_KEY_SIZE. */
void TgStoredCaseEncode(const char *key, const TgOutcome *outcome, TgStoredCase *stored);

/* False, with *outcome missing, unless the bytes are a whole case of this key. */
bool TgStoredCaseDecode(const char *key, const char *bytes, size_t size, TgOutcome *outcome);

#endif
