#include "geometry/profile/column_names.h"

#include <stdio.h>
#include <string.h>

const char *const tg_profile_names[] = {TG_X_NAMES, TG_GAP_NAMES, TG_HEIGHT_NAMES, "y", NULL};

int TgSplitPair(const char *text, char words[2][TG_WORD_SIZE])
{
  const size_t length = strcspn(text, ",");
  (void)snprintf(words[0], TG_WORD_SIZE, "%.*s", (int)length, text);
  if (!text[length]) return 1;
  (void)snprintf(words[1], TG_WORD_SIZE, "%s", text + length + 1 + strspn(text + length + 1, " "));
  return 2;
}
