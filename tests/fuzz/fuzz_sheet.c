/* Any text is either refused, or makes a wall in x and z that can be sampled, sharp and rounded. */
#include <string.h>

#include "fuzz.h"
#include "geometry/map/sheet.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  char *const text = strndup((const char *)data, size);
  TgSheet *sheet;
  const TgStatus status = TgSheetCreate(text, 0, NULL, &sheet);
  RequireOf(!status || status == TG_BAD_INPUT, text);
  static const double places[] = {0.1234, 0.4321, 0.8765};
  for (int rounded = 0; !status && rounded < 2; rounded++) {
    TgJet jets[9];
    TgSheetSample(sheet, (size_t[]){3, 3}, (const double *[]){places, places}, 0.01 * rounded, jets);
    for (int i = 0; i < 9; i++) RequireOf(isfinite(jets[i].y), text);
  }
  TgSheetDestroy(sheet);
  free(text);
  return 0;
}
