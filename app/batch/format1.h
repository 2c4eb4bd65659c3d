/* The stored cases of release 1: four lines of key, one number to a line, a message, and a checksum. */
#ifndef TG_APP_BATCH_FORMAT1_H
#define TG_APP_BATCH_FORMAT1_H

#include "app/batch/stored_case.h"

/* As TgStoredCaseDecode. The key has no solver's options: release 1 mixed them into one digest with its
 * libraries' versions. */
bool TgFormat1Decode(const char *bytes, size_t size, TgStoredCase *stored);

#endif
