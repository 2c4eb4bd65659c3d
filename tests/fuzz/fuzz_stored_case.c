/* Any bytes are either not a stored case, or one that can be written and read again. The target also appends
 * the right checksum, which mutations would never find. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "app/batch/store.h"
#include "fuzz.h"

static void Decode(const char *bytes, size_t size)
{
  TgResult *const numbers = TgDecodeCase(bytes, size);
  if (!numbers) return;
  char *const text = TgEncodeCase(numbers);
  TgResult *const again = text ? TgDecodeCase(text, strlen(text)) : NULL;
  if (!again || TgRowCount(TgPart(again, "errors")) != TgRowCount(TgPart(numbers, "errors"))) abort();
  TgResultDestroy(numbers);
  TgResultDestroy(again);
  free(text);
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
