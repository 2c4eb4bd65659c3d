/* Any bytes are either not a stored case, or one that can be written and read again. The target also appends
 * the right checksum, which mutations would never find. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "app/batch/stored_case.h"
#include "fuzz.h"

static const char key[] = "key\n";

static void Decode(const char *bytes, size_t size)
{
  TgOutcome outcome;
  if (!TgStoredCaseDecode(key, bytes, size, &outcome)) return;
  TgStoredCase once, twice;
  TgStoredCaseEncode(key, &outcome, &once);
  if (!TgStoredCaseDecode(key, once.text, once.size, &outcome)) abort();
  TgStoredCaseEncode(key, &outcome, &twice);
  if (strcmp(once.text, twice.text) != 0) abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  enum { ROOM = 28 };
  Decode((const char *)data, size);
  char *sealed = malloc(size + ROOM);
  if (!sealed) return 0;
  memcpy(sealed, data, size);
  Decode(sealed,
         size + (size_t)snprintf(sealed + size, ROOM, "\nchecksum %016" PRIx64 "\n", TgDigest(data, size)));
  free(sealed);
  return 0;
}
